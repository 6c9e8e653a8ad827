"""Shock tubes in gases that are not ideal, on adaptive levels."""

from drawing import OURS, panels, save
from results import Result, at_most, within
from study import Case, Study

# Each tube's title, and its exact state between the two outer waves.
MIDDLE_STATES = {
    "vapour1": ("a fan that ends in an expansion shock", {"pressure": 1.0105, "velocity": 1.0117}),
    "vapour2": ("expansion shock, compression fan", {"pressure": 0.9827, "velocity": 0.2201}),
    "vapour3": ("an expansion shock, then a fan", {"pressure": 0.8077, "velocity": 0.5766}),
    "water": ("a fan and a shock", {"pressure": 4.5576e8, "velocity": 231.60,
                                    "left_density": 909.84, "right_density": 1133.43}),
}


def dense_gases(study: Study) -> list[Result]:
    figure, axes = panels(2, 2, 5.4)
    results = []
    for panel, (tube, (waves, middle)) in zip(axes, MIDDLE_STATES.items()):
        run = study.run(f"dense_gas --tube {tube}")
        profile = run.table("profile")
        panel.plot(profile["x"], profile["pressure"], color=OURS, label="ours")
        panel.axhline(middle["pressure"], color="k", linewidth=0.7, label="exact middle state")
        panel.set(xlabel="x", ylabel="pressure", title=f"{tube}: {waves}")
        results += [Result(f"{tube}: {name.replace('_', ' ')}", run[f"middle_{name}"],
                           within(1, exact), digits=5) for name, exact in middle.items()]
        results.append(Result(f"{tube}: drift", run["drift"], at_most(1e-14)))
    axes[0].legend()
    save(figure, study.figures / "dense_gases.png")
    return results


CASES: list[Case] = [dense_gases]
