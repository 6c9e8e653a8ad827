"""Measures speed and memory, as ratios within one run, and prints each beside its target."""

import argparse
import math
import tempfile
from dataclasses import replace
from pathlib import Path

import costs
import races
import rates
from group import ROOT, Bench
from machine import Machine
from page import replace_table
from results import table

NAMED = {group.__name__: group for module in (races, rates, costs) for group in module.GROUPS}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("groups", nargs="*", metavar="GROUP",
                        help=f"by default all of: {', '.join(NAMED)}")
    parser.add_argument("--repeats", type=int, default=5, metavar="N",
                        help="each figure is the median of this many (default 5)")
    parser.add_argument("--peer", metavar="COMMAND",
                        help="runs Athena++ on the case that is named after it, as "
                             "docs/performance.md describes")
    parser.add_argument("--reference", type=Path, metavar="FILE",
                        help="Lax-Liu 3's density on 256² cells, as .npy")
    parser.add_argument("--write", action="store_true",
                        help="put the tables, without targets, into docs/performance.md")
    arguments = parser.parse_intermixed_args()
    for name in arguments.groups:
        if name not in NAMED:
            parser.error(f"there is no group {name}: choose from {', '.join(NAMED)}")
    if arguments.repeats < 1:
        parser.error(f"--repeats is {arguments.repeats}, but must be at least 1")
    if arguments.write and not (arguments.peer and arguments.reference):
        parser.error("--write needs --peer and --reference, or the tables would lose rows")
    if arguments.reference and not arguments.reference.is_file():
        parser.error(f"there is no file {arguments.reference}")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Machine(arguments.build.resolve(), Path(scratch), arguments.repeats),
                      arguments.peer, arguments.reference)
        for name in arguments.groups or NAMED:
            print(f"\n{name}", flush=True)
            results = [row for row in NAMED[name](bench) if not math.isnan(row.value)]
            print(table(results), end="", flush=True)
            if arguments.write and results:
                figures = [replace(row, target=None) for row in results]
                replace_table(ROOT / "docs" / "performance.md", name, table(figures))


if __name__ == "__main__":
    main()
