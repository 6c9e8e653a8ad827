// A plot of 1-D fields against x, one above the other, with the exact solution.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace examples {

struct Curve {
  std::vector<double> x;  ///< in any order
  std::vector<double> y;
};

struct Panel {
  std::string name;
  Curve computed{};  ///< this rank's part
  Curve exact{};     ///< all of it, or empty
};

/// Collective. The exact curves, which must share their points, as columns.
void write_exact_table(const std::filesystem::path& path, const std::vector<Panel>& panels);

/// Collective.
void write_profile_plot(const std::filesystem::path& path, const std::string& title,
                        const std::vector<Panel>& panels);

}  // namespace examples
