"""A measured figure beside its target, and the tables made of them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Target:
    """State what must hold, so that a NaN misses."""

    text: str
    holds: Callable[[float], bool]


def at_most(limit: float) -> Target:
    return Target(f"≤ {number(limit)}", lambda value: value <= limit)


def at_least(limit: float) -> Target:
    return Target(f"≥ {number(limit)}", lambda value: value >= limit)


def above(limit: float) -> Target:
    return Target(f"> {number(limit)}", lambda value: value > limit)


def near(centre: float, distance: float) -> Target:
    return Target(f"{centre:g} ± {distance:g}", lambda value: abs(value - centre) <= distance)


def within(percent: float, centre: float) -> Target:
    return Target(f"{number(centre, 6)} ± {percent:g}%",
                  near(centre, abs(centre) * percent / 100).holds)


def beside(percent: float, least: float, most: float) -> Target:
    """For a figure that is published as a range."""
    return Target(f"{least:g} to {most:g}, ± {percent:g}%",
                  lambda value: least * (1 - percent / 100) <= value <= most * (1 + percent / 100))


@dataclass(frozen=True)
class Result:
    name: str
    value: float
    target: Target | None = None
    published: str = ""
    digits: int = 3
    beside: Mapping[str, str] = field(default_factory=dict)  # other schemes' figures, by name

    @property
    def missed(self) -> bool:
        return self.target is not None and not self.target.holds(self.value)


def number(value: float, digits: int = 3) -> str:
    if isinstance(value, int) or value == 0:
        return f"{value:g}"
    if 0.01 <= abs(value) < 10**digits:
        return f"{value:.{digits}g}"
    return re.sub(r"\.?0*e\+?(-?)0?", r"e\1", f"{value:.{digits - 1}e}")


def fitted_order(cells: Sequence[int], errors: Sequence[float]) -> float:
    return -float(np.polyfit(np.log(cells), np.log(errors), 1)[0])


def table(results: Sequence[Result]) -> str:
    """In Markdown, with its columns lined up for a terminal. Empty columns are left out."""
    others = list(dict.fromkeys(name for result in results for name in result.beside))
    rows = [("figure", "ours", "paper", *others, "target", "met")]
    for result in results:
        target = result.target
        verdict = ("", "") if target is None else (target.text, "NO" if result.missed else "yes")
        rows.append((result.name, number(result.value, result.digits), result.published,
                     *(result.beside.get(name, "") for name in others), *verdict))
    columns = []
    for heading, *cells in zip(*rows):
        if any(cells):
            width = max(map(len, [heading, *cells]))
            columns.append([cell.ljust(width) for cell in (heading, "-" * width, *cells)])
    return "".join(f"| {' | '.join(row)} |\n" for row in zip(*columns))
