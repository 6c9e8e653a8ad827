"""Builds and runs one threaded program with other flags, and with another standard library."""

import tempfile
from pathlib import Path

from checking import INCLUDE, ROOT, CheckFailed, check_all, run

PROGRAM = ROOT / "tests" / "packaging" / "threads_and_files.cpp"

WAYS = {
    "plain g++": "g++ -O3 -Werror -fopenmp -lfmt",
    "libc++": "clang++ -stdlib=libc++ -Werror -DFMT_HEADER_ONLY",
    "ThreadSanitizer": "clang++ -O1 -fsanitize=thread -fopenmp -lfmt",
}

# These must be refused with a remedy: by the header, or where it cannot know, by the solver.
REORDERING = {
    "reordering g++": "g++ -ffast-math -fno-finite-math-only -Wfatal-errors -lfmt",
    "reordering clang": "clang++ -O1 -ffast-math -fno-finite-math-only -lfmt",
}


def build_and_run(command: str) -> None:
    compiler, *flags = command.split()
    with tempfile.TemporaryDirectory(prefix="vlbm-toolchain-") as folder:
        run(compiler, "-std=c++20", "-I", INCLUDE, "-isystem", "/usr/include/eigen3", PROGRAM,
            *flags, cwd=Path(folder))
        # This sanitizer needs fixed addresses, and cannot see into OpenMP's own library.
        run("env", "TSAN_OPTIONS=ignore_noninstrumented_modules=1", "setarch", "-R", "./a.out",
            cwd=Path(folder))


def check_way(way: str) -> None:
    if way in WAYS:
        build_and_run(WAYS[way])
        return
    try:
        build_and_run(REORDERING[way])
    except CheckFailed as failure:
        if "-fno-unsafe-math-optimizations" in str(failure):
            return
        raise
    raise CheckFailed(f"{way} was not refused")


if __name__ == "__main__":
    check_all("toolchains", check_way, [*WAYS, *REORDERING])
