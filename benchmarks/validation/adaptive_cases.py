"""Adaptive runs with the default tagger, against uniform ones at their finest resolution."""

from drawing import draw_contours, panels, save
from plotfile import mean_difference
from problems import QUADRANTS, TUBES
from results import Result, at_most
from runs import Run
from study import Case, Study


def compared(name: str, error_ratio: float, adaptive: Run, uniform: Run) -> list[Result]:
    return [Result(f"{name}: error", error_ratio, at_most(1.15)),
            Result(f"{name}: cell updates", adaptive["cell_updates"] / uniform["cell_updates"],
                   digits=2)]


def adaptive_tubes(study: Study) -> list[Result]:
    results = []
    for name, command in TUBES.items():
        adaptive = study.run(f"{command} --cells 100 --levels 5 --adaptive")
        uniform = study.run(f"{command} --cells 1600")
        results += compared(name, adaptive["l1_error"] / uniform["l1_error"], adaptive, uniform)
    return results


def adaptive_quadrants(study: Study) -> list[Result]:
    figure, axes = panels(1, len(QUADRANTS), 2.8, sharey=True)
    results = []
    for panel, (name, command) in zip(axes, QUADRANTS.items()):
        adaptive = study.run(f"{command} --cells 64 --levels 3 --adaptive")
        uniform = study.run(f"{command} --cells 256")
        fine = study.run(f"{command} --cells 512").field()
        ratio = mean_difference(adaptive.field(), fine) / mean_difference(uniform.field(), fine)
        results += compared(name, ratio, adaptive, uniform)
        draw_contours(panel, adaptive.field(), 1.03 * fine.density.min(), fine.density.max(),
                      name.split(" (")[0])
    save(figure, study.figures / "adaptive_quadrants.png")
    return results


CASES: list[Case] = [adaptive_tubes, adaptive_quadrants]
