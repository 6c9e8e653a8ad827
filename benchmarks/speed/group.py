"""What a group of rows is given, and how it reports a figure."""

import shlex
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from machine import Machine, Samples, timed
from results import Result, Target, number

ROOT = Path(__file__).resolve().parents[2]

# The limited collision has a short cut for uniform gas, of which the wave leaves none.
WAVE = "--wave 0.1"
SQUARE = "--cells 2048"
CUBE = "--law 3d --cells 192"
BGK = "--relaxation curvature"
DOUBLE_MACH = "double_mach --cells 100 --levels 3"


@dataclass(frozen=True)
class Bench:
    machine: Machine
    peer: str | None
    reference: Path | None

    def peer_seconds(self, case: str) -> float:
        """NaN without a peer, which leaves out every row that follows from it."""
        return timed([*shlex.split(self.peer), case])[1] if self.peer else float("nan")


def row(name: str, samples: Samples, target: Target | None = None, digits: int = 3) -> Result:
    spread = f"{number(min(samples), digits)} to {number(max(samples), digits)}"
    return Result(name, median(samples), target, digits=digits, beside={"range": spread})


def ratios(above: Samples, below: Samples) -> Samples:
    return [first / second for first, second in zip(above, below)]
