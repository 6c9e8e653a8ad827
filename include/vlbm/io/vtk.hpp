// VTK's overlapping AMR format: a .vthb index, and a .vti image for each box.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "vlbm/core/language/lazy.hpp"
#include "vlbm/core/text.hpp"
#include "vlbm/io/files/publish.hpp"
#include "vlbm/io/plot/average_down.hpp"
#include "vlbm/io/plot/contents.hpp"
#include "vlbm/solver/snapshot/snapshot.hpp"
#include "vlbm/solver/solver.hpp"

namespace vlbm {
namespace detail {

inline constexpr std::string_view vthb_signature = R"(<VTKFile type="vtkOverlappingAMR")";

template <Lazy = void>
std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    const bool special = std::string_view("&<>\"").find(letter) != std::string_view::npos;
    escaped += special ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return escaped;
}

template <Lazy = void>
std::string vti_name(int level, int index) {
  return fmt::format("level{}_box{}.vti", level, index);
}

template <int D>
std::string vtk_point(const Point<D>& x) {
  return fmt::format("{}{}", joined(x, " "), D == 2 ? " 0" : "");
}

/// An extent runs from the first to the last cell, or point, along each axis. A flat axis has one
/// point and no cells; with one cell, VTK would count covered cells twice.
template <int D>
std::string vtk_extent(const Box<D>& box, bool of_points) {
  std::string extent;
  for (int axis = 0; axis < 3; ++axis) {
    extent += fmt::format("{}{} {}", axis == 0 ? "" : " ", axis < D ? box.lower[axis] : 0,
                          (axis < D ? box.upper[axis] : 0) - (of_points ? 0 : 1));
  }
  return extent;
}

/// Gives three numbers for each cell, as glyphs and streamlines need. There are none if the law has
/// no velocity, or a user's field has that name.
template <int D>
std::vector<double> velocity_vectors(const Plot<D>& plot, std::span<const double> values,
                                     std::size_t cells) {
  const auto place = [&](const std::string& name) -> std::size_t {
    return std::find(plot.names.begin(), plot.names.end(), name) - plot.names.begin();
  };
  if (place("velocity") < plot.names.size()) {
    return {};
  }
  std::vector<double> vectors(3 * cells);
  for (int axis = 0; axis < D; ++axis) {
    const std::size_t k = place(fmt::format("{}_velocity", "xyz"[axis]));
    if (k == plot.names.size()) {
      return {};
    }
    for (std::size_t cell = 0; cell < cells; ++cell) {
      vectors[3 * cell + axis] = values[k * cells + cell];
    }
  }
  return vectors;
}

template <int D>
void write_vti(const Plot<D>& plot, int level, const Box<D>& box, std::span<const double> values,
               const Path& path) {
  const std::size_t cells = box.size();
  const std::uint64_t length = cells * sizeof(double);
  std::string arrays;
  for (std::size_t k = 0; k < plot.names.size(); ++k) {
    arrays += fmt::format(R"(    <DataArray type="Float64" Name="{}" format="appended" offset="{}"/>
)",
                          plot.names[k], k * (sizeof(length) + length));
  }
  const std::vector<double> vectors = velocity_vectors(plot, values, cells);
  if (!vectors.empty()) {
    arrays += fmt::format(
        R"(    <DataArray type="Float64" Name="velocity" NumberOfComponents="3" format="appended" offset="{}"/>
)",
        plot.names.size() * (sizeof(length) + length));
  }
  const Geometry<D> geometry = plot.geometry(level);
  File file(path, File::Mode::create);
  file.append(bytes_of(fmt::format(
      R"(<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
 <ImageData WholeExtent="{0}" Origin="{1}" Spacing="{2} {2} {2}">
  <Piece Extent="{0}">
   <CellData>
{3}   </CellData>
  </Piece>
 </ImageData>
 <AppendedData encoding="raw">
_)",
      vtk_extent<D>({{}, box.extent()}, true), vtk_point(geometry.corner(box.lower)),
      geometry.width, arrays)));
  const auto append_array = [&](Bytes bytes) {
    const std::uint64_t size = bytes.size();
    file.append(std::as_bytes(std::span(&size, 1)));
    file.append(bytes);
  };
  for (std::size_t k = 0; k < plot.names.size(); ++k) {
    append_array(std::as_bytes(values.subspan(k * cells, cells)));
  }
  if (!vectors.empty()) {
    append_array(std::as_bytes(std::span(vectors)));
  }
  file.append(bytes_of("\n </AppendedData>\n</VTKFile>\n"));
  file.close();
}

template <int D>
std::string vthb_index(const Plot<D>& plot, const std::string& folder) {
  std::string levels;
  for (int level = 0; level < plot.depth(); ++level) {
    levels += fmt::format("  <Block level=\"{0}\" spacing=\"{1} {1} {1}\">\n", level,
                          plot.geometry(level).width);
    const auto& boxes = plot.levels[level].boxes();
    for (int index = 0; index < std::ssize(boxes); ++index) {
      levels += fmt::format("   <DataSet index=\"{}\" amr_box=\"{}\" file=\"{}/{}\"/>\n", index,
                            vtk_extent(boxes[index].cells, false), xml_escaped(folder),
                            vti_name(level, index));
    }
    levels += "  </Block>\n";
  }
  return fmt::format(R"({} version="1.1" byte_order="LittleEndian" header_type="UInt64">
 <vtkOverlappingAMR origin="{}" grid_description="{}">
{} </vtkOverlappingAMR>
</VTKFile>
)",
                     vthb_signature, vtk_point(plot.geometry(0).corner({})), D == 2 ? "XY" : "XYZ",
                     levels);
}

/// This is collective. The index gets its name last, so that it never lists images that are not
/// there.
template <int D>
void write_vthb(const Plot<D>& plot, const Path& path) {
  require(path.extension() == ".vthb",
          "the path is \"{}\", but VTK knows its files by their ending: end it in .vthb",
          path.string());
  // The bare stem is often a plotfile's name.
  const std::string folder = fmt::format("vtk_{}", path.stem().string());
  publish_file(plot.team, path, vthb_signature, [&](const Path& index_file) {
    on_first_rank(plot.team, [&] { write_text(index_file, vthb_index(plot, folder)); });
    publish_folder(plot.team, path.parent_path() / folder, {"level#_box#.vti"},
                   [&](const Path& to) {
                     write_boxes(plot, [&](int level, int index, std::span<const double> values) {
                       write_vti(plot, level, plot.levels[level].boxes()[index].cells, values,
                                 to / vti_name(level, index));
                     });
                   });
  });
}

}  // namespace detail

/// Writes `path`, which is some name.vthb, and the folder vtk_name beside it.
template <ConservationLaw Law, int Ratio>
[[gnu::noinline]] void write_vtk(const Hierarchy<Law, Ratio>& levels,
                                 const std::filesystem::path& path,
                                 const DerivedFields<Law>& fields = {}) {
  static_assert(Law::dimension > 1, "VTK cannot read a 1-D mesh: use write_csv");
  detail::write_vthb(detail::plot_of(detail::snapshot_of(levels), fields), path);
}

}  // namespace vlbm
