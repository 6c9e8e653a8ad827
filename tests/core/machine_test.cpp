#include "vlbm/core/parallel/machine.hpp"

#include <cmath>
#include <filesystem>
#include <string>

#include "io/files.hpp"
#include "support/catch.hpp"

TEST_CASE("The memory limit is the lowest of a process's control groups", "[memory]") {
  const vlbm::test::ScratchFolder root;
  const auto limit_with = [&](const std::string& file, const std::string& text) {
    std::filesystem::create_directories((root / file).parent_path());
    vlbm::test::put(root / file, text);
    return vlbm::detail::control_group_bytes(root.path().string());
  };
  CHECK(std::isinf(limit_with("proc/self/cgroup", "5:cpu:/memory\n4:memory:/old\n0::/job/step\n")));
  CHECK(std::isinf(limit_with("sys/fs/cgroup/job/step/memory.max", "max\n")));
  CHECK(limit_with("sys/fs/cgroup/job/memory.max", "9000000000\n") == 9e9);
  CHECK(limit_with("sys/fs/cgroup/memory.max", "8000\n") == 8000);
  CHECK(limit_with("sys/fs/cgroup/memory/memory/memory.limit_in_bytes", "1\n") == 8000);
  CHECK(limit_with("sys/fs/cgroup/memory/old/memory.limit_in_bytes", "7000\n") == 7000);
}
