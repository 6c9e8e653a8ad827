"""The default scheme on flows along one axis."""

from dataclasses import dataclass

import numpy as np

from drawing import Axes, draw_profile, panels, save
from problems import TUBES
from results import Result, above, at_most, fitted_order
from runs import Table
from study import Case, Study


@dataclass(frozen=True)
class Interaction:
    title: str
    command: str
    largest_error: float
    shown: tuple[float, float]


INTERACTIONS = (Interaction("Woodward-Colella", "wave_interaction --case blast", 0.13, (0.45, 0.9)),
                Interaction("Shu-Osher", "wave_interaction --case shu_osher", 0.045, (-3, 3)))


def total_variation(table: Table) -> float:
    return float(np.abs(np.diff(table["density"])).sum())


def planar_sod_error(study: Study) -> float:
    field = study.run("planar --cells 1000").field()
    exact = study.run("sod --cells 400").table("exact")  # its points include these cells' centres
    expected = np.interp(field.centres()[0], exact["x"], exact["density"])
    return float(np.abs(field.density - expected).mean())


def tubes(study: Study) -> list[Result]:
    runs = {name: study.run(f"{command} --cells 400") for name, command in TUBES.items()}
    figure, axes = panels(2, 2, 5.4)
    for panel, (name, run) in zip(axes, runs.items()):
        draw_profile(panel, run.table("profile"), run.table("exact"))
        panel.set(title=name, yscale="log" if name == "LeBlanc" else "linear")
    axes[0].legend()
    save(figure, study.figures / "tubes.png")

    sod = runs["Sod"]
    cells = (400, 800, 1600, 3200)
    leblanc = [study.run(f"{TUBES['LeBlanc']} --cells {n}") for n in cells]
    errors = [run["l1_error"] for run in leblanc]
    return [
        Result("Sod: L1", sod["l1_error"], at_most(2.8e-3)),
        Result("Sod: total variation over the exact one",
               total_variation(sod.table("profile")) / total_variation(sod.table("exact")),
               at_most(1.15)),
        Result("Sod, planar on 1000 cells: L1", planar_sod_error(study), at_most(1e-3)),
        Result("double rarefaction: L1", runs["double rarefaction"]["l1_error"], at_most(4.5e-3)),
        Result("strong tube: L1", runs["strong tube"]["l1_error"], at_most(7e-2)),
        *(Result(f"LeBlanc: least {name}", min(run.table("profile")[name].min() for run in leblanc),
                 above(0)) for name in ("density", "pressure")),
        Result("LeBlanc: least cut in L1 by doubling the cells, 400 to 3200",
               min(np.divide(errors[:-1], errors[1:])), above(1)),
        Result("LeBlanc: order", fitted_order(cells, errors))]


def interaction_error(study: Study, panel: Axes, problem: Interaction, fine: Table,
                      source: str) -> Result:
    """Of 800 cells against a fine profile. Draws both."""
    ours = study.run(f"{problem.command} --cells 800").table("profile")
    draw_profile(panel, ours, fine, reference_label=source)
    panel.set(title=problem.title, xlim=problem.shown)
    panel.legend()
    error = np.abs(ours["density"] - np.interp(ours["x"], fine["x"], fine["density"])).mean()
    return Result(f"{problem.title}, 800 cells: L1 against {source}", error,
                  at_most(problem.largest_error))


def wave_interactions(study: Study) -> list[Result]:
    figure, axes = panels(1, 2, 3.4)
    results = []
    for panel, problem in zip(axes, INTERACTIONS):
        fine = study.run(f"{problem.command} --cells 10000").table("profile")
        results.append(interaction_error(study, panel, problem, fine, "our own 10000 cells"))
    save(figure, study.figures / "wave_interactions.png")
    return results


CASES: list[Case] = [tubes, wave_interactions]
