"""The seven cases of Hosseini, Strässle and Karlin, with their settings."""

import numpy as np

from drawing import (LEVEL_COLOURS, OURS, draw_contours, draw_convergence, draw_drift,
                     draw_profile, panels, relative_change, save, save_mach_stems)
from plotfile import Array, Window, mean_difference
from results import Result, above, at_least, at_most, fitted_order, near, within
from runs import Run, Table
from study import Case, Study


def largest_drift(run: Run) -> float:
    """Of all components at the end, and of mass and energy on the way. None may flow in or out."""
    history = run.table("history")
    return max(run["drift"], *(np.abs(relative_change(history, name)).max()
                               for name in ("density", "eden")))


def peak_speeds(peak: Table, window: float) -> tuple[Array, Array]:
    """The middles of a sliding window of time, and the slopes of lines fitted in it."""
    time = peak["time"]
    middles = time[(time > time[0] + window / 2) & (time < time[-1] - window / 2)]
    return middles, np.array([np.polyfit(time[inside], peak["position"][inside], 1)[0]
                              for inside in np.abs(time - middles[:, None]) <= window / 2])


def acoustic_pulse(study: Study) -> list[Result]:
    run = study.run("acoustic_pulse --paper")
    peak = run.table("peak")
    time, position = peak["time"], peak["position"]
    window = 0.2  # the time that the pulse takes to pass a point
    middles, speeds = peak_speeds(peak, window)
    crossing = run["crossing_time"]

    figure, (left, middle, right) = panels(1, 3, 3)
    left.plot(time, position, color=OURS)
    left.axhspan(0, position.max(), color="0.9")
    left.set(xlabel="t", ylabel="position of the peak", title="fine cells shaded")
    middle.plot(middles, speeds, color=OURS)
    middle.axhline(1, color="k", linestyle="--", linewidth=0.7)
    middle.axvspan(crossing, time[-1], color="0.9")
    middle.set(xlabel="t", ylabel="speed of the peak", ylim=(0.95, 1.05))
    draw_profile(right, run.table("profile"), run.table("exact"), reference_label="weak wave")
    right.set(title="t = 1.2")
    right.legend()
    save(figure, study.figures / "acoustic_pulse.png")

    weak = study.run("acoustic_pulse --paper --amplitude 1e-6")
    return [
        Result("time at which the peak crosses 0", crossing, near(0.6034, 0.001), "0.6034", 5),
        Result("mean speed in coarse cells", speeds[middles < crossing - window].mean(),
               within(1.2, 1), "0.993", 4),
        Result("mean speed in fine cells", speeds[middles > crossing + window].mean(),
               within(1.2, 1), "1.007", 4),
        Result("largest error of the speed in windows of 0.2, %", 100 * np.abs(speeds - 1).max(),
               at_most(1.2), "< 1.2"),
        Result("the same in windows of 0.1, %", 100 * np.abs(peak_speeds(peak, 0.1)[1] - 1).max()),
        Result("reflected share of a pulse of 1e-6", weak["reflection"], at_most(1e-4))]


def sod(study: Study) -> list[Result]:
    run = study.run("sod --paper")
    figure, axes = panels(2, 2, 5)
    for panel, name in zip(axes, ("density", "velocity", "pressure")):
        draw_profile(panel, run.table("profile"), run.table("exact"), name)
        panel.axvline(0, color="k", linestyle=":", linewidth=0.7)
    axes[0].legend()
    draw_drift(axes[3], run.table("history"))
    save(figure, study.figures / "sod.png")
    return [Result("drift", largest_drift(run), at_most(5e-15), "1e-15"),
            Result("L1 error", run["l1_error"], at_most(3e-3))]


def vortex(study: Study) -> list[Result]:
    cells = (32, 64, 128, 256)
    runs = {label: [study.run(f"vortex --paper --cells {n} --levels {levels} --frames 0")
                    for n in cells] for label, levels in (("uniform", 1), ("patch", 2))}
    errors = {label: [run["l2_speed_error"] for run in series] for label, series in runs.items()}

    figure, (left, middle, right) = panels(1, 3, 3.4)
    draw_convergence(left, cells, errors, "")
    draw_contours(middle, study.run("vortex --paper").field(), 0.9, 0.998, "64 cells and the patch",
                  (0.2, 0.8, 0.2, 0.8))
    draw_drift(right, runs["patch"][-1].table("history"))
    right.set(title="256 cells and the patch")
    save(figure, study.figures / "vortex.png")

    results = []
    for label, series in errors.items():
        results += [Result(f"{label}: error at 256 cells", series[-1]),
                    Result(f"{label}: order", fitted_order(cells, series), at_least(1.75),
                           "near 2"),
                    Result(f"{label}: drift", max(map(largest_drift, runs[label])), at_most(1e-14),
                           "1e-14")]
    return results


def explosion(study: Study) -> list[Result]:
    runs = [study.run(f"explosion --paper {options}".strip())
            for options in ("--levels 1", "", "--levels 1 --cells 512")]
    coarse, refined, fine = (run.field() for run in runs)
    figure, axes = panels(2, 3, 5.4, gridspec_kw={"height_ratios": (2, 1)})
    for i, (field, title) in enumerate(((coarse, "256 cells"), (refined, "256 and the patch"),
                                        (fine, "512 cells"))):
        draw_contours(axes[i], field, 0.52, 3.8, title)
        draw_drift(axes[3 + i], runs[i].table("history"))
    save(figure, study.figures / "explosion.png")

    before, after = (mean_difference(field, fine, (0.25, 0.75, 0.25, 0.75))
                     for field in (coarse, refined))
    return [Result("uniform: least density", coarse.density.min(), within(2, 0.530), "0.530"),
            Result("uniform: greatest density", coarse.density.max(), within(2, 3.802), "3.802", 4),
            Result("L1 against 512 cells: uniform", before, None, "0.0261"),
            Result("L1 against 512 cells: patch", after, None, "0.0102"),
            Result("cut by the patch", before / after, at_least(2), "2.6"),
            Result("drift with the patch", largest_drift(runs[1]), at_most(1e-14), "5e-14")]


def compare_lax_liu(study: Study, config: int, contours: tuple[float, float],
                    window: Window) -> tuple[list[Run], float, float]:
    """The uniform, refined and fine runs, and the first two's errors in the window."""
    runs = [study.run(f"lax_liu --paper --config {config} {options}".strip())
            for options in ("--levels 1", "", "--levels 1 --cells 1024")]
    fields = [run.field() for run in runs]
    figure, axes = panels(2, 3, 6.8)
    for i, title in enumerate(("256 cells", "256 cells, refined", "1024 cells")):
        draw_contours(axes[i], fields[i], *contours, title)
        draw_contours(axes[3 + i], fields[i], *contours, "", window)
    save(figure, study.figures / f"lax_liu_{config}.png")
    before, after = (mean_difference(field, fields[2], window) for field in fields[:2])
    return runs, before, after


def lax_liu_3(study: Study) -> list[Result]:
    low, high = 0.2, 0.6
    runs, before, after = compare_lax_liu(study, 3, (0.15, 1.6), (low, high, low, high))
    at_limit = study.run("lax_liu --paper --config 3 --levels 1 --courant 0.5 --frames 0")
    return [Result("steps: uniform", runs[0]["steps"], None, "328"),
            Result("steps: uniform, at a CFL number of 0.5", at_limit["steps"], None, "328"),
            Result("steps: refined", runs[1]["steps"], None, "355"),
            Result("steps: 1024 cells", runs[2]["steps"], None, "1376"),
            Result(f"L1 against 1024 cells in [{low}, {high}]²: uniform", before, None, "0.0456"),
            Result("the same: refined", after, None, "0.0048"),
            Result("cut by refining", before / after, at_least(4), "9.6")]


def lax_liu_12(study: Study) -> list[Result]:
    low, high = 0.375, 0.6875
    runs, before, after = compare_lax_liu(study, 12, (0.54, 1.7), (low, high, low, high))
    steps = [Result(f"steps: {label}", run["steps"], within(5, published), str(published))
             for run, label, published in zip(runs, ("uniform", "refined", "1024 cells"),
                                              (305, 323, 1303))]
    return [*steps,
            Result(f"L1 against 1024 cells in [{low}, {high}]²: uniform", before),
            Result("the same: refined", after),
            Result("cut by refining", before / after, above(1))]


def double_mach(study: Study) -> list[Result]:
    run = study.run("double_mach --paper --frames 4")
    final = run.field()
    save_mach_stems(final, study.figures / "double_mach.png")

    figure, axes = panels(2, 2, 3.2, sharex=True, sharey=True)
    for frame, panel in enumerate(axes, start=1):
        field = run.field(frame)
        panel.contourf(*field.centres(), field.level, [0.5, 1.5, 2.5], colors=LEVEL_COLOURS)
        panel.set(aspect="equal", title=f"t = {field.time:.2f}")
    save(figure, study.figures / "double_mach_levels.png")

    return [Result("share of the domain on level 1 or finer", (final.level >= 1).mean(), None,
                   "about 0.25"),
            Result("share on level 2", (final.level >= 2).mean()),
            Result("drift", run["drift"], at_most(1e-14))]


CASES: list[Case] = [acoustic_pulse, sod, vortex, explosion, lax_liu_3, lax_liu_12, double_mach]
