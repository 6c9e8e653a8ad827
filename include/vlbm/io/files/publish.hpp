// Output is written under a hidden name and then renamed, so that a full disk or a kill leaves what
// was there before. It replaces only what looks like its own kind.
#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "vlbm/core/error.hpp"
#include "vlbm/core/language/lazy.hpp"
#include "vlbm/core/parallel/team.hpp"
#include "vlbm/core/text.hpp"
#include "vlbm/io/files/file.hpp"

namespace vlbm::detail {

/// This is collective. A failure on any rank is the same Error on all.
template <Lazy = void>
[[gnu::noinline]] void on_every_rank(const Team& team, FunctionRef<void()> work) {
  team.attempt([&] {
    try {
      work();
    } catch (const std::filesystem::filesystem_error& error) {
      fail("cannot use {} ({}): check the path, its permissions and the free space",
           error.path1().string(), error.code().message());
    }
  });
  team.agree();
}

/// This is collective.
template <Lazy = void>
void on_first_rank(const Team& team, FunctionRef<void()> work) {
  on_every_rank(team, [&] {
    if (team.rank() == 0) {
      work();
    }
  });
}

template <Lazy = void>
[[gnu::cold]] Path hidden_beside(const Path& path, std::string_view role) {
  return path.parent_path() / fmt::format(".{}.vlbm-{}", path.filename().string(), role);
}

/// Throws unless the path is free, or is an empty file or one that starts with the signature.
template <Lazy = void>
[[gnu::cold]] void require_replaceable(const Path& path, std::string_view signature) {
  if (!std::filesystem::exists(path)) {
    return;
  }
  require(std::filesystem::is_regular_file(path) &&
              signature.starts_with(File(path, File::Mode::read).text(std::ssize(signature))),
          "{} exists and is not output of this kind, so it is left alone: move it, or write to "
          "another path",
          path.string());
}

/// Calls write(draft) on every rank, and leaves no draft behind. It is collective.
template <Lazy = void>
[[gnu::cold]] void with_draft(const Team& team, const Path& path,
                              FunctionRef<void(const Path&)> write) {
  require(path.has_filename() && path.filename() != "." && path.filename() != "..",
          "the path \"{}\" ends in no name: add one, as in output/run", path.string());
  const Path draft = hidden_beside(path, "draft");
  on_first_rank(team, [&] {
    if (path.has_parent_path()) {
      std::filesystem::create_directories(path.parent_path());
    }
    std::filesystem::remove_all(draft);
  });
  try {
    write(draft);
  } catch (...) {
    if (std::error_code ignored; team.rank() == 0) {
      std::filesystem::remove_all(draft, ignored);
    }
    throw;
  }
}

/// This is collective, and so is `fill`, which gets the name of an empty file.
template <Lazy = void>
[[gnu::cold]] void publish_file(const Team& team, const Path& path, std::string_view signature,
                                FunctionRef<void(const Path&)> fill) {
  with_draft(team, path, [&](const Path& draft) {
    on_first_rank(team, [&] {
      require_replaceable(path, signature);
      write_text(draft, "");
    });
    fill(draft);
    on_first_rank(team, [&] { std::filesystem::rename(draft, path); });
  });
}

/// This is collective. Only the first rank calls `text`.
template <Lazy = void>
void publish_text(const Team& team, const Path& path, std::string_view signature,
                  FunctionRef<std::string()> text) {
  publish_file(team, path, signature,
               [&](const Path& draft) { on_first_rank(team, [&] { write_text(draft, text()); }); });
}

/// The names of a format's own files and folders, with # for a number.
using OwnNames = std::vector<std::string_view>;

template <Lazy = void>
[[gnu::cold]] bool is_own_name(const OwnNames& own, const std::string& name) {
  std::string pattern;
  for (const char letter : name) {
    if (letter < '0' || letter > '9') {
      pattern += letter == '#' ? '?' : letter;
    } else if (!pattern.ends_with('#')) {
      pattern += '#';
    }
  }
  return std::find(own.begin(), own.end(), pattern) != own.end();
}

/// Removes a folder of ours, and moves what others have put in it to its successor.
template <Lazy = void>
[[gnu::cold]] void retire(const Path& folder, const Path& successor, const OwnNames& own) {
  const std::vector<Path> entries(std::filesystem::directory_iterator(folder), {});
  for (const Path& entry : entries) {
    const Path moved = successor / entry.filename();
    if (!is_own_name(own, entry.filename().string())) {
      std::filesystem::create_directories(successor);
      require(!std::filesystem::exists(moved), "{} and {} both exist: move one of them",
              entry.string(), moved.string());
      std::filesystem::rename(entry, moved);
    } else if (std::filesystem::is_directory(std::filesystem::symlink_status(entry))) {
      retire(entry, moved, own);
    } else {
      std::filesystem::remove(entry);
    }
  }
  std::filesystem::remove(folder);
}

/// A folder cannot be renamed over another, so the old one steps aside first.
template <Lazy = void>
[[gnu::cold]] void replace_folder(const Path& draft, const Path& path, const OwnNames& own) {
  const Path old = hidden_beside(path, "old");
  if (std::filesystem::exists(old)) {  // left by a kill
    retire(old, path, own);
  }
  if (!std::filesystem::exists(path)) {
    std::filesystem::rename(draft, path);
    return;
  }
  std::filesystem::rename(path, old);
  std::filesystem::rename(draft, path);
  retire(old, path, own);
}

/// This is collective, and so is `fill`, which gets the name of an empty folder.
template <Lazy = void>
[[gnu::cold]] void publish_folder(const Team& team, const Path& path, const OwnNames& own,
                                  FunctionRef<void(const Path&)> fill) {
  with_draft(team, path, [&](const Path& draft) {
    on_first_rank(team, [&] {
      const auto status = std::filesystem::symlink_status(path);
      require(!std::filesystem::exists(status) || std::filesystem::is_directory(status),
              "{} exists and is not a folder, so it is left alone: move it, or write to another "
              "path",
              path.string());
      std::filesystem::create_directory(draft);
    });
    fill(draft);
    on_first_rank(team, [&] { replace_folder(draft, path, own); });
  });
}

}  // namespace vlbm::detail
