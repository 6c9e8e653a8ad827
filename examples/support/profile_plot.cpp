#include "support/profile_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/files.hpp"
#include "support/ranks.hpp"

namespace examples {
namespace {

constexpr int page_width = 760;
constexpr int left_margin = 90;
constexpr int right_margin = 30;
constexpr int top_margin = 44;
constexpr int panel_height = 170;
constexpr int panel_gap = 32;
constexpr const char* computed_style = R"(stroke="#c8372d" stroke-width="1.8")";
constexpr const char* exact_style = R"(stroke="#111111" stroke-width="0.9")";

/// Maps values to places on the page.
class Axis {
 public:
  /// Spans both sets of values, and the share `padding` of their range beyond each end.
  Axis(std::vector<double> values, const std::vector<double>& more, double padding, int from,
       int to)
      : from_(from), to_(to) {
    values.insert(values.end(), more.begin(), more.end());
    std::erase_if(values, [](double value) { return !std::isfinite(value); });
    const auto [lowest, highest] = std::ranges::minmax(values);
    const double size = std::max(std::abs(lowest), std::abs(highest));
    const bool flat = highest - lowest <= 1e-9 * size;
    const double margin = flat ? (size > 0 ? 0.1 * size : 1) : padding * (highest - lowest);
    lowest_ = lowest - margin;
    highest_ = highest + margin;
  }

  [[nodiscard]] double place(double value) const {
    return from_ + (value - lowest_) / (highest_ - lowest_) * (to_ - from_);
  }

  /// A few multiples of 1, 2 or 5 times a power of ten.
  [[nodiscard]] std::vector<double> ticks() const {
    const double least_step = (highest_ - lowest_) / 7;
    const double decade = std::pow(10, std::floor(std::log10(least_step)));
    double step = 10 * decade;
    for (const double factor : {5, 2, 1}) {
      step = factor * decade >= least_step ? factor * decade : step;
    }
    std::vector<double> values;
    for (auto i = std::llround(std::ceil(lowest_ / step));
         static_cast<double>(i) * step <= highest_; ++i) {
      values.push_back(static_cast<double>(i) * step);
    }
    return values;
  }

 private:
  int from_;
  int to_;
  double lowest_;
  double highest_;
};

std::string label(double x, double y, const char* anchor, const std::string& text) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\">{}</text>\n", x, y, anchor,
                     text);
}

std::string line(double x1, double y1, double x2, double y2,
                 const char* style = R"(stroke="#e2e2e2")") {
  return fmt::format("<path d=\"M{:.1f} {:.1f}L{:.1f} {:.1f}\" {}/>\n", x1, y1, x2, y2, style);
}

std::string polyline(const Curve& curve, const Axis& x, const Axis& y, const char* style) {
  std::vector<std::pair<double, double>> points;
  for (std::size_t i = 0; i < curve.x.size(); ++i) {
    if (std::isfinite(curve.y[i])) {  // a vacuum has no velocity
      points.emplace_back(curve.x[i], curve.y[i]);
    }
  }
  std::ranges::sort(points);
  std::string places;
  for (const auto& point : points) {
    places += fmt::format("{:.2f},{:.2f} ", x.place(point.first), y.place(point.second));
  }
  return points.empty()
             ? ""
             : fmt::format("<polyline fill=\"none\" {} points=\"{}\"/>\n", style, places);
}

std::string draw_panel(const Panel& panel, int top) {
  const int bottom = top + panel_height;
  const int right = page_width - right_margin;
  const Axis x(panel.computed.x, panel.exact.x, 0.01, left_margin, right);
  const Axis y(panel.computed.y, panel.exact.y, 0.06, bottom, top);
  std::string svg;
  for (const double tick : x.ticks()) {
    svg += line(x.place(tick), top, x.place(tick), bottom) +
           label(x.place(tick), bottom + 16, "middle", fmt::format("{:.6g}", tick));
  }
  for (const double tick : y.ticks()) {
    svg += line(left_margin, y.place(tick), right, y.place(tick)) +
           label(left_margin - 6, y.place(tick) + 4, "end", fmt::format("{:.8g}", tick));
  }
  svg += fmt::format(
      "<rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" fill=\"none\" stroke=\"#555555\"/>\n",
      left_margin, top, right - left_margin, panel_height);
  svg += fmt::format("<g transform=\"rotate(-90)\">{}</g>\n",
                     label(-(top + bottom) / 2.0, 18, "middle", panel.name));
  return svg + polyline(panel.computed, x, y, computed_style) +
         polyline(panel.exact, x, y, exact_style);
}

std::string legend_entry(int x, const char* style, const std::string& name) {
  return line(x, 22, x + 24, 22, style) + label(x + 30, 26, "start", name);
}

}  // namespace

void write_exact_table(const std::filesystem::path& path, const std::vector<Panel>& panels) {
  std::string table = "x";
  for (const Panel& panel : panels) {
    table += "," + panel.name;
  }
  const std::vector<double>& x = panels.front().exact.x;
  for (std::size_t i = 0; i < x.size(); ++i) {
    table += fmt::format("\n{}", x[i]);
    for (const Panel& panel : panels) {
      table += fmt::format(",{}", panel.exact.y[i]);
    }
  }
  on_first_rank([&] { write_file(path, table + "\n"); });
}

void write_profile_plot(const std::filesystem::path& path, const std::string& title,
                        const std::vector<Panel>& panels) {
  std::string body = label(left_margin, 26, "start", title) +
                     legend_entry(page_width - 230, computed_style, "computed");
  if (!panels.front().exact.x.empty()) {
    body += legend_entry(page_width - 110, exact_style, "exact");
  }
  int top = top_margin;
  for (Panel panel : panels) {
    panel.computed = {joined_over_ranks(panel.computed.x), joined_over_ranks(panel.computed.y)};
    body += draw_panel(panel, top);
    top += panel_height + panel_gap;
  }
  body += label((left_margin + page_width - right_margin) / 2.0, top + 4, "middle", "x");
  on_first_rank([&] {
    write_file(path,
               fmt::format("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" "
                           "height=\"{}\" font-family=\"sans-serif\" font-size=\"13\">\n"
                           "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
                           page_width, top + 16, body));
  });
}

}  // namespace examples
