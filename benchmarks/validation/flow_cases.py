"""The default scheme in 2-D and 3-D."""

import numpy as np

from drawing import draw_contours, draw_convergence, panels, save
from plotfile import Array, resampled
from results import Result, at_least, at_most, fitted_order, within
from study import Case, Study

SEDOV_DISC = "sedov --dimension 2"


def vortices(study: Study) -> list[Result]:
    cells = (64, 128, 256)

    def error(options: str, n: int) -> float:
        return study.run(f"vortex {options} --frames 0 --cells {n}")["l2_speed_error"]

    drifting = "--drift 1 --end 1"
    adaptive = f"{drifting} --levels 2 --adaptive"
    resting = [error("--end 0.5", n) for n in cells]
    moving = {
        "uniform": [error(f"{drifting} --levels 1", n) for n in cells],
        "through the patch": [error(f"{drifting} --levels 2", n) for n in cells],
        # Second differences shrink as dx², so this tolerance tags the same area on every grid.
        "followed": [error(f"{adaptive} --tolerance {0.015 * (64 / n)**2}", n) for n in cells]}
    fixed_tolerance = [error(adaptive, n) for n in cells]
    figure, (left, right) = panels(1, 2, 3.6)
    draw_convergence(left, cells, {"uniform": resting}, "at rest")
    draw_convergence(right, cells, moving, "moving")
    save(figure, study.figures / "vortices.png")
    return [*(Result(f"at rest: error at {n} cells", value, at_most(1.1 * limit))
              for n, value, limit in zip(cells, resting, (4.3e-3, 7.0e-4, 1.55e-4))),
            *(Result(f"moving, {label}: order", fitted_order(cells, series), at_least(1.9))
              for label, series in moving.items()),
            Result("the same with the default tolerance", fitted_order(cells, fixed_tolerance))]


def four_shock_errors(study: Study, reference: Array, source: str) -> list[Result]:
    """Of Lax-Liu 3 on two grids, with both sides averaged to 256 cells."""
    results = []
    for cells, limit in ((256, 1.14e-2), (512, 6.6e-3)):
        density = study.run(f"lax_liu --config 3 --cells {cells}").field().density
        error = np.abs(resampled(density, 256) - resampled(reference, 256)).mean()
        results.append(Result(f"Lax-Liu 3, {cells} cells: L1 against {source}", error,
                              at_most(limit)))
    return results


def four_shocks(study: Study) -> list[Result]:
    fields = {n: study.run(f"lax_liu --config 3 --cells {n}").field() for n in (256, 512, 1024)}
    figure, axes = panels(1, 3, 3.5, sharey=True)
    for panel, (cells, field) in zip(axes, fields.items()):
        draw_contours(panel, field, 0.15, 1.6, f"{cells} cells", (0.15, 0.6, 0.15, 0.6))
    save(figure, study.figures / "four_shocks.png")
    return four_shock_errors(study, fields[1024].density, "our own 1024 cells")


def sedov(study: Study) -> list[Result]:
    disc = study.run(SEDOV_DISC)
    ball = study.run("sedov --frames 0")
    field = disc.field()
    figure, (left, right) = panels(1, 2, 4.2)
    draw_contours(left, field, 0.1, 6, "2-D, t = 0.1")
    x, _ = field.centres()
    middle = len(x) // 2
    right.plot(x[middle:], field.density[middle, middle:], label="along an axis")
    right.plot(np.sqrt(2) * x[middle:], field.density.diagonal()[middle:], label="along a diagonal")
    right.axvline(disc["exact_radius"], color="k", linewidth=0.7, label="exact radius")
    right.set(xlim=(0.15, 0.4), xlabel="radius", ylabel="density")
    right.legend()
    save(figure, study.figures / "sedov.png")
    results = []
    for label, run, exact in (("2-D", disc, 0.3175), ("3-D", ball, 0.16368)):
        for line in ("axis", "diagonal"):
            results += [Result(f"{label}, {line}: radius of the peak", run[f"{line}_radius"],
                               within(2, exact), digits=4),
                        Result(f"{label}, {line}: radius half way up the front",
                               run[f"{line}_front"], digits=4)]
    return results


CASES: list[Case] = [vortices, four_shocks, sedov]
