"""The limited collision beside BGK and Athena++, on equal uniform grids."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np

from plotfile import Array, resampled
from results import Result, at_most, number
from runs import Run, Table, read_density
from study import Case, Study

BGK = "--relaxation curvature"


@dataclass(frozen=True)
class Problem:
    name: str
    command: str
    error_of: Callable[[Run], float]
    prototype: float  # the error of a plain scalar program of the same scheme
    athena: float

    def error(self, study: Study, options: str = "") -> float:
        return self.error_of(study.run(f"{self.command} {options}".strip()))

    def result(self, study: Study) -> Result:
        return Result(self.name, self.error(study), at_most(1.1 * self.prototype),
                      beside={"BGK": number(self.error(study, BGK)),
                              "Athena++": number(self.athena)})


def tube(name: str, options: str, prototype: float, athena: float) -> Problem:
    return Problem(name, f"planar --cells 400 --frames 0 {options}", lambda run: run["l1_error"],
                   prototype, athena)


def vortex(name: str, options: str, prototype: float, athena: float) -> Problem:
    return Problem(name, f"vortex {options}", lambda run: run["l2_speed_error"], prototype, athena)


SOLVED = [
    tube("Sod", "--end 0.2", 1.40e-3, 1.30e-3),
    tube("Lax", "--left 0.445,0.698,3.528 --right 0.5,0,0.571 --end 0.13", 3.71e-3, 5.04e-3),
    tube("strong tube", "--left 1,0,1000 --right 1,0,0.01 --end 0.012", 2.95e-2, 3.94e-2),
    tube("double rarefaction", "--left 1,-2,0.4 --right 1,2,0.4 --end 0.15", 2.99e-3, 2.48e-3),
    tube("slow shock", "--left 3.857143,-0.810631,10.33333 --right 1,-3.44,1 --end 1", 5.88e-3,
         1.17e-2),
    vortex("resting vortex, 128²", "--end 0.5 --frames 0 --cells 128", 3.85e-4, 8.9e-4),
    vortex("resting vortex, 256²", "--end 0.5 --frames 0 --cells 256", 6.9e-5, 1.45e-4),
    vortex("moving vortex, 128²", "--drift 1 --end 1 --levels 1 --frames 0 --cells 128", 2.09e-3,
           3.53e-3)]


def against_profile(fine: Table) -> Callable[[Run], float]:
    """L1 against the means of a fine profile over our cells, each from ten samples."""
    def centres(count: int) -> Array:
        return (np.arange(count) + 0.5) / count

    def error(run: Run) -> float:
        ours = run.field().density
        samples = np.interp(centres(10 * ours.shape[1]), centres(len(fine["x"])), fine["density"])
        return float(np.abs(ours - samples.reshape(-1, 10).mean(axis=1)).mean())

    return error


def against_field(fine: Array) -> Callable[[Run], float]:
    return lambda run: float(np.abs(resampled(run.field().density, len(fine)) - fine).mean())


def exact_errors(study: Study) -> list[Result]:
    return [problem.result(study) for problem in SOLVED]


def reference_errors(study: Study) -> list[Result]:
    shu_osher, blast = (against_profile(read_density(study.reference(f"tenkai_{name}.dat")))
                        for name in ("shuosher", "blast"))
    quadrants = against_field(np.load(study.reference("lax_liu_3_density.npy")))
    problems = [
        Problem("Shu-Osher, 400", "planar --case shu_osher --cells 400 --end 1.8", shu_osher,
                4.28e-2, 5.73e-2),
        Problem("Woodward-Colella, 800", "planar --case blast --cells 800 --end 0.038", blast,
                4.44e-2, 5.45e-2),
        Problem("Lax-Liu 3, 256²", "lax_liu --config 3 --cells 256", quadrants, 6.70e-3, 6.71e-3)]
    limited, bgk = (geometric_mean(problem.error(study, options) / problem.athena
                                   for problem in SOLVED + problems) for options in ("", BGK))
    return [*(problem.result(study) for problem in problems),
            Result("all eleven, over Athena++: geometric mean", limited, at_most(0.71),
                   beside={"BGK": number(bgk), "Athena++": "1"})]


def overshoot(run: Run) -> float:
    """Of the pressure behind a weak shock that runs into a pressure of 1, in % of its jump."""
    profile = run.table("profile")
    exact = np.interp(0.1, run.table("exact")["x"], run.table("exact")["pressure"])
    return float(100 * (profile["pressure"][profile["x"] > 0.05].max() - exact) / (exact - 1))


def weak_waves(study: Study) -> list[Result]:
    rows: list[tuple[str, str, Callable[[Run], float]]] = [
        ("a 1% shock: overshoot, % of its jump", "sod --left 1,0,1.02 --right 1,0,1 --end 0.3",
         overshoot),
        ("a contact at rest: L1", "planar --left 10,0,1 --right 1,0,1 --end 1 --frames 0",
         lambda run: run["l1_error"])]
    return [Result(name, measure(study.run(command)), digits=2,
                   beside={"BGK": number(measure(study.run(f"{command} {BGK}")), 2)})
            for name, command, measure in rows]


CASES: list[Case] = [exact_errors, reference_errors, weak_waves]
