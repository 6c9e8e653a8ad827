"""Runs clang-tidy on the bundles of cmake/bundle.cmake. Takes the clang build folder."""

import json
import shlex
import sys
from pathlib import Path

from checking import ROOT, check_all, run


def check_unit(entry: dict[str, str]) -> None:
    # The flags are passed along since the database has a second entry for some files.
    arguments = shlex.split(entry["command"])
    flags = arguments[1:arguments.index("-o")]
    run("clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", entry["file"], "--",
        *flags, cwd=Path(entry["directory"]))


if __name__ == "__main__":
    database = json.loads((Path(sys.argv[1]) / "compile_commands.json").read_text())
    units = [entry for entry in database if "CMakeFiles/tidy_" in entry["command"]]
    # The longest bundle starts first, so that the others fit beside it.
    units.sort(key=lambda entry: "tidy_tests.cpp" not in entry["file"])
    check_all("translation units", check_unit, units)
