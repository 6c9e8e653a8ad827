// The small files that the examples write themselves.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace examples {

/// Such as folder/plt00042.
std::filesystem::path numbered_path(const std::filesystem::path& folder, std::string_view stem,
                                    std::int64_t step);

/// Collective. Makes the folder if it is missing, and throws if it cannot be written to.
void prepare_folder(const std::filesystem::path& folder);

/// Replaces the file only once all of it is written.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace examples
