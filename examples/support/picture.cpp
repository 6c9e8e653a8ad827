#include "support/picture.hpp"

#include <fmt/format.h>
#include <png.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>

#include "support/files.hpp"
#include "support/ranks.hpp"

namespace examples {
namespace {

using Colour = vlbm::Vec<double, 3>;

constexpr Colour solid_colour{96, 98, 104};
constexpr std::array<Colour, 3> outline_colours{{{255, 255, 255}, {90, 235, 255}, {150, 255, 130}}};

/// From 0 to 1, ever lighter, so that it also reads in grey.
Colour colour_of(double share) {
  constexpr std::array<Colour, 7> stops{{{18, 28, 74},
                                         {40, 72, 150},
                                         {112, 84, 176},
                                         {190, 84, 146},
                                         {240, 118, 92},
                                         {252, 184, 84},
                                         {254, 246, 190}}};
  const double place = share * (stops.size() - 1);
  const auto below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  return stops[below] + (place - static_cast<double>(below)) * (stops[below + 1] - stops[below]);
}

/// A whole number of pixels for each finest cell, unless the picture would be huge.
double choose_pixel_width(const vlbm::Point<2>& extent, double finest_width) {
  constexpr double fewest_pixels = 900;
  constexpr double most_pixels = 3200;
  const double longest = std::max(extent[0], extent[1]);
  return std::max(finest_width / std::ceil(fewest_pixels * finest_width / longest),
                  longest / most_pixels);
}

std::string encode_png(const vlbm::Index<2>& size, const std::vector<unsigned char>& rgb) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = size[0];
  image.height = size[1];
  image.format = PNG_FORMAT_RGB;
  png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(length, '\0');
  const int bottom_row_first = -3 * size[0];
  if (png_image_write_to_memory(&image, bytes.data(), &length, 0, rgb.data(), bottom_row_first,
                                nullptr) == 0) {
    throw std::runtime_error(fmt::format("cannot encode the picture: {}", image.message));
  }
  bytes.resize(length);
  return bytes;
}

}  // namespace

Picture::Picture(const vlbm::Point<2>& lower, const vlbm::Point<2>& upper, double finest_width)
    : lower_(lower), pixel_width_(choose_pixel_width(upper - lower, finest_width)) {
  for (int axis = 0; axis < 2; ++axis) {
    size_[axis] =
        std::max(1, static_cast<int>(std::lround((upper[axis] - lower[axis]) / pixel_width_)));
  }
  values_.assign(size_[0] * size_[1], std::numeric_limits<float>::lowest());
  levels_.assign(values_.size(), -1);
  widths_.assign(values_.size(), 0);
}

void Picture::paint(const vlbm::Point<2>& centre, double width, int level, double value) {
  const auto edge = [&](int axis, double side) {
    // Not a half, so that rounding cannot open a gap where a face meets a pixel's centre.
    constexpr double threshold = 0.499;
    const double pixels = (centre[axis] + side * width / 2 - lower_[axis]) / pixel_width_;
    return std::clamp(static_cast<int>(pixels + threshold), 0, size_[axis]);
  };
  for (int y = edge(1, -1); y < edge(1, 1); ++y) {
    for (int x = edge(0, -1); x < edge(0, 1); ++x) {
      values_[pixel(x, y)] = static_cast<float>(value);
      levels_[pixel(x, y)] = static_cast<float>(level);
      widths_[pixel(x, y)] = static_cast<float>(width / pixel_width_);
    }
  }
}

void Picture::write_png(const std::filesystem::path& path) {
  for (std::vector<float>* layer : {&values_, &levels_, &widths_}) {
    keep_largest_over_ranks(*layer);
  }
  on_first_rank([&] { write_file(path, encode_png(size_, render())); });
}

/// The nearest one, for a place outside the picture.
int Picture::pixel(int x, int y) const {
  return std::clamp(y, 0, size_[1] - 1) * size_[0] + std::clamp(x, 0, size_[0] - 1);
}

/// The size of the gradient, for a picture whose shorter side is 1.
double Picture::steepness(int x, int y) const {
  const int reach = std::max(1, static_cast<int>(std::lround(widths_[pixel(x, y)])));
  const auto value = [&](int dx, int dy) -> double {
    const int other = pixel(x + dx, y + dy);
    return values_[levels_[other] < 0 ? pixel(x, y) : other];
  };
  return std::hypot(value(reach, 0) - value(-reach, 0), value(0, reach) - value(0, -reach)) *
         std::min(size_[0], size_[1]) / (2 * reach);
}

/// The pixel's level if a coarser one lies beside it, or else 0.
int Picture::outlined_level(int x, int y) const {
  const float level = levels_[pixel(x, y)];
  const bool on_edge = std::ranges::any_of(
      std::array{pixel(x - 1, y), pixel(x + 1, y), pixel(x, y - 1), pixel(x, y + 1)},
      [&](int other) { return levels_[other] >= 0 && levels_[other] < level; });
  return on_edge ? static_cast<int>(level) : 0;
}

std::vector<unsigned char> Picture::render() const {
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -lowest;
  for (std::size_t i = 0; i < values_.size(); ++i) {
    if (levels_[i] >= 0) {
      lowest = std::min<double>(lowest, values_[i]);
      highest = std::max<double>(highest, values_[i]);
    }
  }
  const double range = highest > lowest ? highest - lowest : 1;
  const auto colour_at = [&](int x, int y) {
    if (levels_[pixel(x, y)] < 0) {
      return solid_colour;
    }
    // Darker where the field is steep, as in a schlieren photograph, so that weak waves show.
    const double shade = 0.45 + 0.55 * std::exp(-steepness(x, y) / (12 * range));
    const Colour colour = shade * colour_of((values_[pixel(x, y)] - lowest) / range);
    const int level = outlined_level(x, y);
    return level == 0
               ? colour
               : 0.35 * colour + 0.65 * outline_colours[(level - 1) % outline_colours.size()];
  };
  std::vector<unsigned char> rgb;
  rgb.reserve(3 * values_.size());
  for (int y = 0; y < size_[1]; ++y) {
    for (int x = 0; x < size_[0]; ++x) {
      for (const double channel : colour_at(x, y)) {
        rgb.push_back(static_cast<unsigned char>(std::lround(channel)));
      }
    }
  }
  return rgb;
}

}  // namespace examples
