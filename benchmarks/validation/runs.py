"""Runs the examples, each command once, and reads what they wrote."""

import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from plotfile import Array, Field, read_plotfile

Table = dict[str, Array]


class CaseFailed(Exception):
    pass


def read_density(path: Path, first_column: int = 0) -> Table:
    """Of another code: a column of positions, and the next."""
    columns = np.loadtxt(path, usecols=(first_column, first_column + 1), unpack=True)
    return dict(zip(("x", "density"), columns))


@dataclass(frozen=True)
class Run:
    folder: Path
    summary: dict[str, Any]

    def __getitem__(self, name: str) -> float:
        """An entry of the summary; NaN if the run could not measure it."""
        value = self.summary[name]
        return np.nan if value is None else value

    def table(self, name: str) -> Table:
        with open(self.folder / f"{name}.csv") as file:
            names = file.readline().strip().split(",")
            return dict(zip(names, np.loadtxt(file, delimiter=",", ndmin=2).T))

    def frames(self) -> list[Path]:
        return sorted((header.parent for header in self.folder.glob("plt*/Header")),
                      key=lambda folder: int(folder.name.removeprefix("plt")))

    def field(self, frame: int = -1) -> Field:
        return read_plotfile(self.frames()[frame])


@dataclass(frozen=True)
class Runner:
    examples: Path
    cache: Path
    threads: int | None

    def program(self, name: str) -> Path:
        """An example, or else a benchmark of the same build."""
        for folder in (self.examples, self.examples.parent / "benchmarks"):
            if (folder / name).is_file():
                return folder / name
        raise CaseFailed(f"there is no {name} in {self.examples}, or in the benchmarks beside it: "
                         "./dev validate builds it")

    def __call__(self, command: str) -> Run:
        """Takes a program's name and options. A finished run of the same build is reused."""
        name, *options = command.split()
        program = self.program(name)
        folder = self.cache / re.sub(r"[^\w.,-]+", "_", command)
        summary = folder / "summary.json"
        if not is_current(summary, program):
            for stale in folder.glob("plt*/Header"):
                stale.unlink()
            threads = [] if self.threads is None else ["--threads", str(self.threads)]
            result = subprocess.run([str(program), *options, *threads, "--output", str(folder)],
                                    stdout=subprocess.DEVNULL)
            if result.returncode != 0 or not is_current(summary, program):
                raise CaseFailed(f"`{command}` did not finish")
        return Run(folder, json.loads(summary.read_text()))


def is_current(summary: Path, program: Path) -> bool:
    return (summary.is_file() and summary.stat().st_mtime >= program.stat().st_mtime
            and json.loads(summary.read_text())["finished"])
