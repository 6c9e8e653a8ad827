"""Builds and runs programs of released versions against today's headers. Takes the clang folder.

Each tests/data/release_<version>.tar.gz has that release's README, manual and examples as they
were, and headers.txt, which lists its include paths.
"""

import sys
import tarfile
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from checking import INCLUDE, ROOT, CheckFailed, check_all, check_syntax, run
from docs import blocks_of

# Between them: the operators alone, a law of one's own, and the examples' frame with all output.
LONE_EXAMPLES = ["by_hand"]
FRAMED_EXAMPLES = ["shallow_water"]
FRAME = ["command_line", "files", "profile_plot", "ranks", "summary", "time_loop"]


def check_paths(build_dir: Path, release: Path) -> None:
    paths = (release / "headers.txt").read_text().split()
    if missing := [path for path in paths if not (INCLUDE / path).is_file()]:
        raise CheckFailed(f"{release.name} had these headers, which are gone: {missing}")
    check_syntax(build_dir, "".join(f"#include <{path}>\n" for path in paths))


def check_program(build_dir: Path, release: Path, sources: list[Path]) -> None:
    flags = (build_dir / "syntax_only.rsp").read_text().replace("-fsyntax-only", "")
    program = release / sources[0].stem
    flags_file = program.with_suffix(".rsp")
    flags_file.write_text(flags)
    # The others take longer to optimise than to run.
    optimisation = "-O1" if program.name == "readme" else "-O0"
    run("clang++", f"@{flags_file}", optimisation, "-DFMT_HEADER_ONLY", "-UFMT_SHARED",
        "-I", release / "examples", *sources, "-o", program)
    run(program, cwd=release)


def checks_of(build_dir: Path, release: Path) -> list[Callable[[], None]]:
    examples = release / "examples"
    readme = release / "readme.cpp"
    readme.write_text(blocks_of(release / "README.md", release)[0].code)
    frame = [examples / "support" / f"{name}.cpp" for name in FRAME]
    programs = [*([examples / f"{name}.cpp", *frame] for name in FRAMED_EXAMPLES), [readme],
                *([examples / f"{name}.cpp"] for name in LONE_EXAMPLES)]
    own_policies = [block.code for block in blocks_of(release / "docs" / "extending.md", release)
                    if not block.excerpt_of]
    return [*(partial(check_program, build_dir, release, sources) for sources in programs),
            *(partial(check_syntax, build_dir, code, "-Wno-unused") for code in own_policies),
            partial(check_paths, build_dir, release)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        checks = []
        for archive in sorted((ROOT / "tests" / "data").glob("release_*.tar.gz")):
            folder = Path(scratch) / archive.name.removesuffix(".tar.gz")
            with tarfile.open(archive) as files:
                files.extractall(folder)
            checks += checks_of(Path(sys.argv[1]).resolve(), folder)
        check_all("released programs", lambda check: check(), checks)
