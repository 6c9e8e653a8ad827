"""The kinds of plot that the cases share."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image  # type: ignore[import]

from plotfile import Array, Field, Window
from results import fitted_order
from runs import Table

Axes = Any  # matplotlib comes without type information

OURS = "#c8372d"
LEVEL_COLOURS = ("#1f77d0", "#f08a1c", "#2ca02c")


def panels(rows: int, columns: int, height: float, **layout: Any) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(10, height), dpi=100, constrained_layout=True)
    return figure, list(figure.subplots(rows, columns, squeeze=False, **layout).flat)


def save(figure: Figure, path: Path) -> None:
    """With a small palette, because the files are kept in the repository."""
    full_colour = io.BytesIO()
    figure.savefig(full_colour, format="png")
    Image.open(full_colour).convert("RGB").quantize(32, Image.FASTOCTREE).save(path, optimize=True)


def draw_profile(axes: Axes, ours: Table, reference: Table, name: str = "density",
                 reference_label: str = "exact") -> None:
    axes.plot(ours["x"], ours[name], color=OURS, linewidth=1.6, label="ours")
    axes.plot(reference["x"], reference[name], "k", linewidth=0.7, label=reference_label)
    axes.set(xlabel="x", ylabel=name)


def draw_outlines(axes: Axes, field: Field) -> None:
    for level, colour in zip(range(int(field.level.max())), LEVEL_COLOURS):
        axes.contour(*field.centres(), field.level, [level + 0.5], colors=colour, linewidths=1)


def draw_contours(axes: Axes, field: Field, lowest: float, highest: float, title: str,
                  window: Window | None = None) -> None:
    """Thirty evenly spaced lines of density, as in the paper, and the levels' outlines."""
    axes.contour(*field.centres(), field.density, np.linspace(lowest, highest, 30), colors="k",
                 linewidths=0.4)
    draw_outlines(axes, field)
    x0, x1, y0, y1 = window or field.extent
    axes.set(xlim=(x0, x1), ylim=(y0, y1), aspect="equal", title=title)


def draw_convergence(axes: Axes, cells: Sequence[int], series: Mapping[str, Sequence[float]],
                     title: str) -> None:
    for label, errors in series.items():
        axes.loglog(cells, errors, "o-", label=f"{label}: order {fitted_order(cells, errors):.2f}")
    start = 2 * max(errors[0] for errors in series.values())
    axes.loglog(cells, [start * (cells[0] / n)**2 for n in cells], "k:", label="order 2")
    axes.set_xticks(cells, map(str, cells))
    axes.set_xticks([], minor=True)
    axes.set(xlabel="base cells", ylabel="L2 error of speed", title=title)
    axes.legend()


def relative_change(history: Table, name: str) -> Array:
    return history[name] / history[name][0] - 1


def draw_drift(axes: Axes, history: Table) -> None:
    for name, label, style in (("density", "mass", "-"), ("eden", "energy", "--")):
        axes.plot(history["time"], 1e15 * relative_change(history, name), style, label=label)
    axes.set(xlabel="t", ylabel="relative change / 1e-15")
    lowest, highest = axes.get_ylim()
    axes.set_ylim(min(lowest, -1), max(highest, 1))
    axes.legend()


def save_mach_stems(field: Field, path: Path) -> None:
    """The double Mach reflection, whole and around its stems."""
    figure, (whole, stems) = panels(2, 1, 9.6, gridspec_kw={"height_ratios": (1, 1.85)})
    draw_contours(whole, field, 1.5, 22.9705, "t = 0.2", (0, 3, 0, 1))
    draw_contours(stems, field, 1.5, 22.9705, "", (2.05, 2.9, 0, 0.52))
    save(figure, path)
