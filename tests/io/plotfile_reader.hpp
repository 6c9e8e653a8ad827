// Reads a plotfile by its level headers, as readers do, into cells that tests can look up.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "io/files.hpp"
#include "vlbm/geometry/cells/box.hpp"

namespace vlbm::test {

class Plotfile {
 public:
  using Level = std::map<std::array<int, 3>, std::vector<double>>;

  explicit Plotfile(const std::filesystem::path& path) {
    const std::vector<std::string> header = split_at('\n', contents(path / "Header"));
    names.assign(header.begin() + 2, header.begin() + 2 + std::stoi(header.at(1)));
    const int dimension = std::stoi(header.at(2 + names.size()));
    levels.resize(std::stoi(header.at(4 + names.size())) + 1);
    for (std::size_t level = 0; level < levels.size(); ++level) {
      const auto folder = path / ("Level_" + std::to_string(level));
      const auto files = files_in(folder);
      for (const std::string& line : split_at('\n', files.at("Cell_H"))) {
        if (const auto words = split_at(' ', line); line.starts_with("FabOnDisk:")) {
          read_box(files.at(words.at(1)), std::stoul(words.at(2)), dimension, levels[level]);
        }
      }
    }
  }

  [[nodiscard]] double value(int level, const std::array<int, 3>& cell,
                             const std::string& name) const {
    return levels.at(level).at(cell).at(std::find(names.begin(), names.end(), name) -
                                        names.begin());
  }

  std::vector<std::string> names;
  std::vector<Level> levels;

 private:
  void read_box(const std::string& file, std::size_t offset, int dimension, Level& level) const {
    const std::size_t corners = file.find(")))((", offset);
    std::size_t next = file.find('\n', corners) + 1;
    std::string text = file.substr(corners, next - corners);
    std::replace_if(
        text.begin(), text.end(), [](char c) { return c < '0'; }, ' ');
    std::istringstream numbers(text);
    Box<3> box;
    for (Index<3>* corner : {&box.lower, &box.upper}) {
      for (int axis = 0; axis < dimension; ++axis) {
        numbers >> (*corner)[axis];
      }
    }
    box.upper += Index<3>::filled(1);
    for (std::size_t k = 0; k < names.size(); ++k) {
      for_each_index(box, [&](const Index<3>& cell) {
        std::memcpy(&level[cell.elements].emplace_back(), &file.at(next), sizeof(double));
        next += sizeof(double);
      });
    }
  }
};

}  // namespace vlbm::test
