"""Builds and runs one threaded program as hosts do: with other flags and another standard library."""

import tempfile
from pathlib import Path

from checking import INCLUDE, ROOT, check_all, run

PROGRAM = ROOT / "tests" / "packaging" / "threads_and_files.cpp"

WAYS = {
    "plain g++": "g++ -O3 -Werror -fopenmp -lfmt",
    "libc++": "clang++ -stdlib=libc++ -Werror -DFMT_HEADER_ONLY",
    "ThreadSanitizer": "clang++ -O1 -fsanitize=thread -fopenmp -lfmt",
}


def check_way(way: str) -> None:
    compiler, *flags = WAYS[way].split()
    with tempfile.TemporaryDirectory(prefix="vlbm-toolchain-") as folder:
        run(compiler, "-std=c++20", "-I", INCLUDE, "-isystem", "/usr/include/eigen3", PROGRAM,
            *flags, cwd=Path(folder))
        # This sanitizer needs fixed addresses, and cannot see into OpenMP's own library.
        run("env", "TSAN_OPTIONS=ignore_noninstrumented_modules=1", "setarch", "-R", "./a.out",
            cwd=Path(folder))


if __name__ == "__main__":
    check_all("toolchains", check_way, list(WAYS))
