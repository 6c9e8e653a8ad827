// How much memory the processes on this machine may use.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <limits>
#include <locale>
#include <string>

namespace vlbm::detail {

/// Gives the lowest limit of this process's control groups and those above them, in either version
/// of Linux's layout; infinity if there is none. Containers and batch systems set these.
[[gnu::cold]] inline double control_group_bytes(const std::string& root = "") {
  double least = std::numeric_limits<double>::infinity();
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find("memory") >= line.find(":/")) {
      continue;
    }
    const std::string mount = root + (unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory");
    std::string folder = mount + line.substr(line.find(':', line.find(':') + 1) + 1);
    for (; folder.size() >= mount.size(); folder.resize(folder.rfind('/'))) {
      std::ifstream limit(folder + (unified ? "/memory.max" : "/memory.limit_in_bytes"));
      limit.imbue(std::locale::classic());
      if (std::uint64_t bytes = 0; limit >> bytes) {
        least = std::min(least, static_cast<double>(bytes));
      }
    }
  }
  return least;
}

inline double usable_bytes() {
  const auto pages = static_cast<double>(sysconf(_SC_PHYS_PAGES));
  return pages > 0
             ? std::min(pages * static_cast<double>(sysconf(_SC_PAGESIZE)), control_group_bytes())
             : control_group_bytes();
}

}  // namespace vlbm::detail
