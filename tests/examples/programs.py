"""Runs the example programs in scratch folders, and reads what they write."""

import csv
import json
import os
import shlex
import subprocess
import tempfile
import unittest
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

EXAMPLES = Path(os.environ["VLBM_EXAMPLES_DIR"]).resolve()
MPI_LAUNCHER = shlex.split(os.environ.get("VLBM_MPI_LAUNCHER", ""))
PATIENCE = 300  # seconds; only a program that hangs needs that many


def command_line(command: str, folder: Path) -> list[str]:
    """The command on one thread and writing to the folder, unless it says otherwise."""
    program, *options = shlex.split(command)
    defaults = {"--threads": "1", "--output": folder}
    return [str(EXAMPLES / program), *options,
            *(f"{name}={value}" for name, value in defaults.items() if name not in options)]


def execute(arguments: Sequence[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(arguments, capture_output=True, text=True, timeout=PATIENCE)


def columns(table: str) -> dict[str, list[float]]:
    header, *rows = csv.reader(table.splitlines())
    return {name: [float(row[i]) for row in rows] for i, name in enumerate(header)}


@dataclass
class Run:
    folder: Path
    printed: str

    @property
    def summary(self) -> dict[str, Any]:
        return json.loads((self.folder / "summary.json").read_text())

    def table(self, name: str = "profile.csv") -> dict[str, list[float]]:
        return columns((self.folder / name).read_text())

    def names(self, pattern: str) -> list[str]:
        return sorted(path.name for path in self.folder.glob(pattern))


class ExampleTest(unittest.TestCase):
    def new_folder(self) -> Path:
        """A path that does not exist yet."""
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        return Path(scratch.name) / "output"

    def run_example(self, command: str, folder: Path | None = None, ranks: int = 1) -> Run:
        folder = folder or self.new_folder()
        launcher = [*MPI_LAUNCHER, str(ranks)] if ranks > 1 else []
        result = execute([*launcher, *command_line(command, folder)])
        self.assertEqual(result.returncode, 0, result.stderr)
        if not launcher:  # which may have warnings of its own
            self.assertEqual(result.stderr, "")
        return Run(folder, result.stdout)
