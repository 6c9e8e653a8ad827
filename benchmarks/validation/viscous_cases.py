"""The Navier-Stokes equations."""

from drawing import OURS, draw_contours, draw_convergence, panels, save
from results import Result, at_least, at_most, fitted_order, near, within
from study import Case, Study


def viscous_orders(study: Study) -> list[Result]:
    run = study.run("viscous")
    flows = (("couette", "Couette flow", 8), ("becker", "Becker's shock", 100),
             ("wave", "manufactured wave", 16))
    figure, axes = panels(1, 3, 3.2)
    results = []
    for panel, (name, title, fewest) in zip(axes, flows):
        cells = (fewest, 2 * fewest, 4 * fewest)
        errors = {mesh: [run[f"{name}_{levels}_{n}"] for n in cells]
                  for levels, mesh in ((1, "uniform"), (2, "through a level's edge"))}
        draw_convergence(panel, cells, errors, title)
        results += [Result(f"{title}, {mesh}: order", fitted_order(cells, series), at_least(1.8))
                    for mesh, series in errors.items()]
    save(figure, study.figures / "viscous_orders.png")
    return results


def slow_vortex(study: Study) -> list[Result]:
    run = study.run("viscous")
    return [Result(f"Mach {mach}, {cells} cells: decay too fast by, %",
                   100 * run[f"decay_{mach}_{cells}"])
            for mach in (0.05, 0.2) for cells in (16, 32, 64, 128)]


def viscous_tube(study: Study) -> list[Result]:
    run = study.run("viscous_shock_tube --cells 125")
    figure, (plane,) = panels(1, 1, 4.4)
    draw_contours(plane, run.field(), 22, 121, "density at t = 1", (0.4, 1, 0, 0.25))
    plane.plot(0.58, 0.137, "o", color=OURS, fillstyle="none")
    save(figure, study.figures / "viscous_tube.png")
    results = []
    for name, density, x in (("minimum", 36.96, 0.6577), ("maximum", 117.65, 0.8617)):
        results += [Result(f"{name} on the floor", run[f"floor_{name}"], within(3, density),
                           digits=4),
                    Result("its place", run[f"floor_{name}_x"], near(x, 0.01), digits=4)]
    return results


def taylor_green(study: Study) -> list[Result]:
    figure, (panel,) = panels(1, 1, 3.4)
    results = []
    for cells in (32, 64):
        run = study.run(f"taylor_green --cells {cells} --frames 0")
        history = run.table("dissipation")
        panel.plot(history["time"], history["dissipation"], label=f"effective {2 * cells}³")
        results += [Result(f"effective {2 * cells}³: peak of -dE/dt", run["peak_dissipation"],
                           published="0.01286", digits=4),
                    Result("its time", run["peak_time"], published="8.97")]
    panel.plot(8.97, 0.01286, "ko", label="spectral, 512³")
    panel.set(xlabel="t", ylabel="-dE/dt")
    panel.legend()
    save(figure, study.figures / "taylor_green.png")
    return results


def driven_cavity(study: Study) -> list[Result]:
    return [Result(f"{cells} cells: largest difference, over the lid's speed",
                   study.run(f"driven_cavity --cells {cells} --frames 0")["largest_difference"],
                   at_most(0.01))
            for cells in (40, 64)]


CASES: list[Case] = [viscous_orders, slow_vortex, viscous_tube, taylor_green, driven_cavity]
