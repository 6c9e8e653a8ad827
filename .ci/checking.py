"""What the checks in this folder share: running commands side by side, and reporting."""

import os
import re
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NoReturn, TypeVar

ROOT = Path(__file__).resolve().parent.parent
INCLUDE = ROOT / "include"

Item = TypeVar("Item")


class CheckFailed(Exception):
    """Carries the message to show."""


# All that stands at the old path of a header that has moved.
FORWARDER = re.compile(r'// A path that programs written for .*\n#pragma once\n\n'
                       r'#include "vlbm/vlbm.hpp"\n')


def library_headers() -> list[Path]:
    return sorted(path for path in INCLUDE.rglob("*.hpp")
                  if not FORWARDER.fullmatch(path.read_text()))


def run(*command: str | Path, cwd: Path = ROOT, stdin: str = "") -> str:
    """Runs a command and gives its output, which is shown only if it fails."""
    result = subprocess.run(command, cwd=cwd, input=stdin, text=True, errors="replace",
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if result.returncode != 0:
        raise CheckFailed(f"$ {shlex.join(map(str, command))}\n{result.stdout}")
    return result.stdout


def flags_in(build_dir: Path) -> list[str]:
    """The flags, warnings included, that CMake left in the build folder."""
    flags = shlex.split((build_dir / "syntax_only.rsp").read_text())
    return [flag for flag in flags if flag != "-fsyntax-only"]


def precompile(build_dir: Path, code: str, target: Path) -> list[str]:
    """Gives the flags with which clang starts a file from a precompiled copy of the code."""
    source = target.with_suffix(".hpp")
    source.write_text(code)
    run("clang++", *flags_in(build_dir), "-fpch-instantiate-templates", "-x", "c++-header", source,
        "-o", target)
    return ["-include-pch", str(target)]


def check_syntax(build_dir: Path, code: str, *flags: str) -> None:
    """Compiles code with the flags, warnings included, that CMake left in the build folder."""
    run("clang++", f"@{build_dir / 'syntax_only.rsp'}", *flags, "-x", "c++", "-", stdin=code)


def check_all(what: str, check: Callable[[Item], None], items: Iterable[Item]) -> NoReturn:
    """Checks the items side by side and exits. Finding nothing to check is a failure."""
    def passes(item: Item) -> bool:
        try:
            check(item)
        except CheckFailed as failure:
            print(failure, flush=True)
            return False
        return True

    with ThreadPoolExecutor(int(os.environ.get("VLBM_JOBS", os.cpu_count() or 1))) as pool:
        verdicts = list(pool.map(passes, items))
    if not verdicts:
        sys.exit(f"Found no {what} to check.")
    print(f"{sum(verdicts)} of {len(verdicts)} {what} are in order.")
    sys.exit(0 if all(verdicts) else 1)
