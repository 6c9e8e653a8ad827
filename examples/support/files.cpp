#include "support/files.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <stdexcept>

#include "support/ranks.hpp"

namespace examples {

std::filesystem::path numbered_path(const std::filesystem::path& folder, std::string_view stem,
                                    std::int64_t step) {
  return folder / fmt::format("{}{:05}", stem, step);
}

void prepare_folder(const std::filesystem::path& folder) {
  on_first_rank([&] {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error || access(folder.c_str(), W_OK) != 0) {
      throw std::runtime_error(fmt::format("cannot write to {} ({}): choose another --output",
                                           folder.string(),
                                           error ? error.message() : std::strerror(errno)));
    }
  });
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  const std::filesystem::path partial = path.string() + ".partial";
  std::ofstream file(partial, std::ios::binary);
  file << bytes;
  file.close();
  if (!file) {
    throw std::runtime_error(
        fmt::format("cannot write {}: {}", path.string(), std::strerror(errno)));
  }
  std::filesystem::rename(partial, path);
}

}  // namespace examples
