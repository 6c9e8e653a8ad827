// A picture of one field in a plane, with the levels outlined.
#pragma once

#include <filesystem>
#include <vector>

#include "vlbm/core/vector.hpp"

namespace examples {

class Picture {
 public:
  Picture(const vlbm::Point<2>& lower, const vlbm::Point<2>& upper, double finest_width);

  /// Each rank paints its own leaves. What none paints is drawn as solid.
  void paint(const vlbm::Point<2>& centre, double width, int level, double value);

  /// Collective.
  void write_png(const std::filesystem::path& path);

 private:
  [[nodiscard]] int pixel(int x, int y) const;
  [[nodiscard]] double steepness(int x, int y) const;
  [[nodiscard]] int outlined_level(int x, int y) const;
  [[nodiscard]] std::vector<unsigned char> render() const;

  vlbm::Point<2> lower_;
  double pixel_width_;
  vlbm::Index<2> size_{};
  std::vector<float> values_;
  std::vector<float> levels_;  ///< negative in solids
  std::vector<float> widths_;  ///< of the leaves, in pixels
};

}  // namespace examples
