"""The rows of the benchmark, in groups that can be run alone."""

import platform
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from machine import Figures, Machine, rate
from plotfile import read_plotfile, resampled
from results import Result, at_least, at_most

ROOT = Path(__file__).resolve().parents[2]

GRID_2D = "--cells 2048"
GRID_3D = "--law 3d --cells 192"
BGK = "--relaxation curvature"
SQUARE = f"{GRID_2D} --steps 60"
CUBE = f"{GRID_3D} --steps 40"
DOUBLE_MACH = f"double_mach --cells 100 --levels 3 --frames 0 {BGK}"

# The limited collision has a cheap path for uniform gas, of which the wave leaves none.
FLOWS = {"blast": "", "blast and wave": "--wave 0.1"}

# Seconds of tuned Athena++ on a machine with this roof; docs/performance.md has the method.
ATHENA_ROOF = 53e9
ATHENA_SECONDS = {"double_mach": 118.0, "vortex": 2.0, "lax_liu": 15.7}


@dataclass(frozen=True)
class Bench:
    machine: Machine
    athena: dict[str, float]
    athena_rate: float | None
    reference: Path | None

    def sooner(self, case: str, seconds: float, must: float) -> Result:
        if case in self.athena:
            return Result("times sooner than Athena++, timed beside it",
                          self.athena[case] / seconds, at_least(must))
        scaled = ATHENA_SECONDS[case] * ATHENA_ROOF / self.machine.roof()
        return Result("times sooner than Athena++, scaled by the roof", scaled / seconds,
                      at_least(must))


def least_bytes(dimension: int) -> int:
    """That an update of BGK reads and writes."""
    return 2 * 8 * 2 * dimension * (dimension + 2)


def roof_rows(machine: Machine, name: str, options: str, must: float | None,
              program: Path | None = None) -> list[Result]:
    def measure() -> tuple[float, float]:
        updates = rate(machine.blasts(options, program))
        return updates, updates * least_bytes(3 if "3d" in options else 2) / machine.roof()

    updates, share = machine.medians(measure)
    return [Result(f"{name} ({updates / 1e6:.0f} million a second)", share,
                   at_least(must) if must else None, digits=2)]


def limited(bench: Bench) -> list[Result]:
    machine = bench.machine
    rows = [Result("the roof, GB/s", machine.roof() / 1e9)]
    for flow, wave in FLOWS.items():
        rows += roof_rows(machine, f"2048², {flow}: share of the roof",
                          f"{GRID_2D} --steps 24 {wave}", 0.33)
    for flow, wave in FLOWS.items():
        options = f"{GRID_3D} --steps 12 {wave}"
        millions, = machine.medians(lambda: [rate(machine.blasts(options)) / 1e6])
        rows.append(Result(f"192³, {flow}: million updates a second", millions))
        if bench.athena_rate:
            rows.append(Result("the same over Athena++'s", millions / bench.athena_rate,
                               at_least(3.5)))
    if not bench.athena_rate:
        print("Without --athena-rate, the rate in 3-D is not checked.")
    return rows


def viscous(bench: Bench) -> list[Result]:
    def shares() -> list[float]:
        rates = bench.machine.example("../benchmarks/viscous --measure speed")
        return [rates[name] / rates["inviscid"] for name in ("constant", "sutherland")]

    return [Result(f"1024², {name}: share of the inviscid rate", share, at_least(0.65))
            for name, share in zip(("constant viscosity", "Sutherland's law"),
                                   bench.machine.medians(shares))]


def bodies(bench: Bench) -> list[Result]:
    def measure() -> list[float]:
        run = bench.machine.example("../benchmarks/bodies --measure speed")
        return [run["cut"] / run["staircase"], run["cut"] / run["empty"], run["load_seconds"],
                run["cut_seconds"]]

    staircase, empty, load, cut = bench.machine.medians(measure)
    return [Result("the ramp: rate over that with a staircase", staircase, at_least(0.7)),
            Result("the same over that of the undisturbed wind", empty, at_least(0.7)),
            Result("seconds to read a million facets", load),
            Result("seconds to cut the equal of 256³ cells with them, and start", cut)]


def bytes_for_each_cell(machine: Machine, options: str, limits: tuple[int, int]) -> list[Result]:
    rows = []
    for name, grid, must in zip(("2048²", "192³"), (GRID_2D, GRID_3D), limits):
        run = machine.blasts(f"{grid} --steps 1 {options}")
        rows.append(Result(f"{name}: peak bytes for each cell", run["peak_bytes"] / run["leaves"],
                           at_most(must)))
    return rows


def limited_memory(bench: Bench) -> list[Result]:
    return bytes_for_each_cell(bench.machine, "", (135, 220))


def composed(bench: Bench) -> list[Result]:
    def measure() -> list[float]:
        own, solver = (bench.machine.example(f"{name} --cells 64 --adaptive --end 0.25 --frames 0")
                       for name in ("composed", "explosion"))
        return [rate(own) / rate(solver)]

    share, = bench.machine.medians(measure)
    return [Result("`composed`: rate over that of `explosion`", share, at_least(0.95))]


def uniform(bench: Bench) -> list[Result]:
    rows = (("fixed beta, 2048²", f"{SQUARE} --relaxation 0.9", 0.7),
            ("fixed beta, 192³", f"{CUBE} --relaxation 0.9", 0.7),
            ("curvature sensor, 2048²", f"{SQUARE} {BGK}", 0.5),
            ("curvature sensor, 192³", f"{CUBE} {BGK}", 0.5),
            ("flux sensor, 2048²", f"{SQUARE} --relaxation flux", 0.3))
    return [Result("the roof, GB/s", bench.machine.roof() / 1e9),
            *(result for row in rows for result in roof_rows(bench.machine, *row))]


def double_mach(bench: Bench) -> list[Result]:
    def measure() -> tuple[float, ...]:
        run = bench.machine.example(DOUBLE_MACH)
        return (run["seconds"], rate(run) / rate(bench.machine.blasts(f"{SQUARE} {BGK}")),
                run["regrid_seconds"] / run["seconds"])

    seconds, share, regridding = bench.machine.medians(measure)
    return [Result("seconds", seconds),
            Result("leaf updates a second, over the uniform rate", share, at_least(0.6), digits=2),
            Result("regridding, % of the time", 100 * regridding, at_most(15)),
            bench.sooner("double_mach", seconds, 15)]


def vortex(bench: Bench) -> list[Result]:
    def measure() -> tuple[float, float]:
        run = bench.machine.example(f"vortex --cells 176 --frames 0 {BGK}")
        return run["seconds"], run["l2_speed_error"]

    seconds, error = bench.machine.medians(measure)
    return [Result("error on 176² cells", error, at_most(1.45e-4)), Result("seconds", seconds),
            bench.sooner("vortex", seconds, 7)]


def lax_liu(bench: Bench) -> list[Result]:
    command = f"lax_liu --config 3 --cells 256 --levels 3 --adaptive --tolerance 0.04 {BGK}"
    seconds, = bench.machine.medians(lambda: [bench.machine.example(command)["seconds"]])
    rows = [Result("seconds", seconds), bench.sooner("lax_liu", seconds, 2)]
    if bench.reference is None:
        print("Without --reference, the error of this run is not checked.")
        return rows
    last = max((bench.machine.scratch / "run").glob("plt*"))
    error = np.abs(resampled(read_plotfile(last).density, 256) - np.load(bench.reference)).mean()
    return [Result("error", error, at_most(2.9e-3)), *rows]


def side_by_side(run: Callable[[str], Figures]) -> float:
    """The rate that two independent runs achieve together."""
    with ThreadPoolExecutor(2) as pool:
        return sum(map(rate, pool.map(run, ("first", "second"))))


def two_workers(machine: Machine, options: str, ranks: int, must: float | None) -> list[Result]:
    def measure() -> tuple[float, float]:
        square = side_by_side(lambda _: machine.blasts(f"{SQUARE} {BGK}"))
        adaptive = side_by_side(lambda name: machine.example(DOUBLE_MACH, folder=name))
        return (rate(machine.blasts(f"{SQUARE} {BGK} {options}", ranks=ranks)) / square,
                rate(machine.example(f"{DOUBLE_MACH} {options}", ranks)) / adaptive)

    square, adaptive = machine.medians(measure)
    return [Result("2048²: rate over that of two independent runs", square, at_least(0.85),
                   digits=2),
            Result("double Mach: the same", adaptive, at_least(must) if must else None, digits=2)]


def threads(bench: Bench) -> list[Result]:
    return two_workers(bench.machine, "--threads 2", 1, None)


def ranks(bench: Bench) -> list[Result]:
    if not bench.machine.has_mpi():
        print("This build has no MPI.")
        return []
    serial, shared = (bench.machine.blasts(f"--steps 1 {BGK}", ranks=n)["peak_bytes"]
                      for n in (1, 2))
    return [*two_workers(bench.machine, "", 2, 0.75),
            Result("2048²: a rank's memory over the serial run's", shared / serial, at_most(0.6),
                   digits=2)]


def single_precision(bench: Bench) -> list[Result]:
    def measure() -> tuple[float, float]:
        run = bench.machine.blasts(f"{SQUARE} {BGK} --law float")
        return rate(run) / rate(bench.machine.blasts(f"{SQUARE} {BGK}")), run["drift"]

    gain, drift = bench.machine.medians(measure)
    return [Result("float: rate over that of double", gain, at_least(1.6)),
            Result("float: drift of the energy", drift, at_most(float(np.finfo("f4").eps)),
                   digits=2)]


def memory(bench: Bench) -> list[Result]:
    return bytes_for_each_cell(bench.machine, BGK, (200, 360))


def scaling(bench: Bench) -> list[Result]:
    def measure() -> tuple[float, ...]:
        small, large = (bench.machine.blasts(f"--cells 1536 --steps 20 --copies {copies} {BGK}")
                        for copies in (1, 10))
        few, many = (bench.machine.blasts(f"--cells 512 --levels 3 --adaptive --block 32 "
                                          f"--steps 40 --copies {copies} {BGK}")
                     for copies in (1, 10))
        return (rate(small) / rate(large), rate(few) / rate(many),
                many["regrid_seconds"] / (10 * few["regrid_seconds"]))

    names = ("ten times the cells: time for each update",
             "ten times the blocks: time for each update",
             "ten times the blocks: time for each regridded block")
    return [Result(name, value, at_most(1.3))
            for name, value in zip(names, bench.machine.medians(measure))]


def compiling(bench: Bench) -> list[Result]:
    code = re.findall(r"```cpp\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[0]
    seconds, = bench.machine.medians(lambda: [bench.machine.compile_seconds(code)])
    return [Result("seconds to compile the first program", seconds, at_most(20))]


def portable(bench: Bench) -> list[Result]:
    if platform.machine() != "x86_64":
        print("These builds are for x86-64.")
        return []
    rows = []
    for name, architecture in (("AVX2", "x86-64-v3"), ("baseline", "x86-64")):
        program = bench.machine.blasts_for(architecture, ROOT)
        for scheme, options in (("fixed beta", "--relaxation 0.9"), ("curvature sensor", BGK)):
            rows += roof_rows(bench.machine, f"{name}, {scheme}", f"{SQUARE} {options}", None,
                              program)
    return rows


GROUPS = [limited, limited_memory, viscous, bodies, composed, compiling, uniform, double_mach,
          vortex, lax_liu, threads, ranks, single_precision, memory, scaling, portable]
