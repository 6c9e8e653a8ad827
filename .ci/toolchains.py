"""Builds and runs one threaded program with other flags, and with another standard library."""

import platform
import tempfile
from collections.abc import Callable
from functools import partial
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

MIXING = ["g++", "clang++"] if platform.machine() == "x86_64" else []


def build_and_run(command: str) -> None:
    compiler, *flags = command.split()
    with tempfile.TemporaryDirectory(prefix="vlbm-toolchain-") as folder:
        run(compiler, "-std=c++20", "-I", INCLUDE, "-isystem", "/usr/include/eigen3", PROGRAM,
            *flags, cwd=Path(folder))
        # This sanitizer needs fixed addresses, and cannot see into OpenMP's own library.
        run("env", "TSAN_OPTIONS=ignore_noninstrumented_modules=1", "setarch", "-R", "./a.out",
            cwd=Path(folder))


def check_mixing(compiler: str) -> None:
    """Two files link if their instruction sets agree, and a shared library notices if not."""
    with tempfile.TemporaryDirectory(prefix="vlbm-toolchain-") as folder:
        def build(march: str, code: str, *flags: str) -> None:
            run(compiler, "-std=c++20", "-O2", f"-march={march}", "-I", INCLUDE, "-x", "c++", "-",
                "-x", "none", *flags, stdin=f"#include <vlbm/core/pack.hpp>\n{code}",
                cwd=Path(folder))

        def link(march: str, *flags: str) -> None:
            build(march, "bool differ() { return vlbm::detail::instruction_sets_differ; }", *flags,
                  "-o", "other")
            build("x86-64", "bool differ(); int main() { return differ(); }", "./other")
            run("./a.out", cwd=Path(folder))

        for flags, symptom in ((["-c"], "same_march"), (["-shared", "-fPIC"], "$ ./a.out")):
            link("x86-64", *flags)
            expect_refusal(f"a mix, with {flags},", symptom, partial(link, "sandybridge", *flags))
        expect_refusal("a mix with AVX-512", "same_march", partial(link, "skylake-avx512", "-c"))


def expect_refusal(what: str, remedy: str, build: Callable[[], None]) -> None:
    try:
        build()
    except CheckFailed as failure:
        if remedy in str(failure):
            return
        raise
    raise CheckFailed(f"{what} was not refused")


def check_way(way: str) -> None:
    if way in WAYS:
        build_and_run(WAYS[way])
    elif way in REORDERING:
        expect_refusal(way, "-fno-unsafe-math-optimizations",
                       partial(build_and_run, REORDERING[way]))
    else:
        check_mixing(way)


if __name__ == "__main__":
    check_all("toolchains", check_way, [*WAYS, *REORDERING, *MIXING])
