"""Checks that each header compiles alone, and twice over. Takes the clang build folder."""

import re
import sys
import tempfile
from functools import cache, partial
from pathlib import Path

from checking import INCLUDE, check_all, check_syntax, library_headers, run

# It brings in Eigen and fmt, which take most of the time, so it is precompiled.
COMMON = INCLUDE / "vlbm/core/vec.hpp"


@cache
def includes_common(header: Path) -> bool:
    names = re.findall(r'^#include "(vlbm/.*)"', header.read_text(), re.MULTILINE)
    return any(INCLUDE / name == COMMON or includes_common(INCLUDE / name) for name in names)


def check_alone(build_dir: Path, precompiled: Path, header: Path) -> None:
    flags = ["-include-pch", str(precompiled)] if includes_common(header) else []
    check_syntax(build_dir, 2 * f"#include <{header.relative_to(INCLUDE)}>\n", *flags)


def main(build_dir: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        source, flags, precompiled = (Path(scratch, name) for name in ("all.hpp", "rsp", "pch"))
        source.write_text(f"#include <{COMMON.relative_to(INCLUDE)}>\n")
        flags.write_text((build_dir / "syntax_only.rsp").read_text().replace("-fsyntax-only", ""))
        run("clang++", f"@{flags}", "-fpch-instantiate-templates", "-x", "c++-header", source,
            "-o", precompiled)
        check_all("headers", partial(check_alone, build_dir, precompiled), library_headers())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
