"""Checks that each header compiles alone, and twice over. Takes the clang build folder."""

import sys
from functools import partial
from pathlib import Path

from checking import INCLUDE, check_all, check_syntax, library_headers


def check_alone(build_dir: Path, header: Path) -> None:
    check_syntax(build_dir, 2 * f"#include <{header.relative_to(INCLUDE)}>\n")


if __name__ == "__main__":
    check_all("headers", partial(check_alone, Path(sys.argv[1])), library_headers())
