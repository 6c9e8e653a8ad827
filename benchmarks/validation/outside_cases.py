"""Comparisons with other codes' results, which are not part of this project."""

import numpy as np

from drawing import draw_profile, panels, save
from flow_cases import SEDOV_DISC, four_shock_error
from problems import TUBES
from results import Result, at_most
from runs import Table, read_density
from study import Case, Study
from tube_cases import INTERACTIONS, interaction_error


def exact_solution_error(study: Study, name: str, theirs: Table) -> Result:
    ours = study.run(f"{TUBES[name]} --cells 400").table("exact")
    difference = np.interp(theirs["x"] - 0.5, ours["x"], ours["density"]) - theirs["density"]
    return Result(f"{name}: L1 of our exact solution against Castro's", np.abs(difference).mean(),
                  at_most(1e-5))


def outside_data(study: Study) -> list[Result]:
    sod, rarefaction, blast, shu_osher = (read_density(study.reference(name)) for name in (
        "castro_sod-exact.out", "castro_test2-exact.out", "tenkai_blast.dat",
        "tenkai_shuosher.dat"))
    sedov = read_density(study.reference("castro_cylindrical_sedov.dat"), first_column=1)
    athena = np.load(study.reference("lax_liu_3_density.npy"))

    results = [exact_solution_error(study, "Sod", sod),
               exact_solution_error(study, "double rarefaction", rarefaction)]
    figure, axes = panels(1, 3, 3.2)
    for panel, problem, fine in zip(axes, INTERACTIONS, (blast, shu_osher)):
        results.append(interaction_error(study, panel, problem, fine, "Tenkai.jl"))
    disc = study.run(SEDOV_DISC).field()
    along_axis = {"x": disc.centres()[0], "density": disc.density[len(disc.density) // 2]}
    draw_profile(axes[2], along_axis, sedov, reference_label="exact, from Castro")
    axes[2].set(xlim=(0.15, 0.35), title="Sedov, 2-D")
    axes[2].legend()
    save(figure, study.figures / "outside_data.png")
    return [*results, four_shock_error(study, 512, athena, "Athena++")]


CASES: list[Case] = [outside_data]
