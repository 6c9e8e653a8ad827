"""Measures speed and memory, as ratios within one run, and prints each beside its target."""

import argparse
import tempfile
from pathlib import Path

from machine import Machine
from page import replace_table
from results import table
from rows import ATHENA_SECONDS, GROUPS, ROOT, Bench

NAMED = {group.__name__: group for group in GROUPS}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("groups", nargs="*", metavar="GROUP",
                        help=f"by default all of: {', '.join(NAMED)}")
    parser.add_argument("--repeats", type=int, default=3, metavar="N",
                        help="each figure is the median of this many (default 3)")
    parser.add_argument("--athena", type=float, nargs=len(ATHENA_SECONDS),
                        metavar=tuple(name.upper() for name in ATHENA_SECONDS),
                        help="seconds that Athena++ takes on this machine")
    parser.add_argument("--athena-rate", type=float, metavar="MILLIONS",
                        help="Athena++'s updates a second on the 3-D blast, on this machine")
    parser.add_argument("--reference", type=Path, metavar="FILE",
                        help="Lax-Liu 3's density on 256² cells, as .npy")
    parser.add_argument("--write", action="store_true",
                        help="put the tables into docs/performance.md")
    arguments = parser.parse_intermixed_args()
    for name in arguments.groups:
        if name not in NAMED:
            parser.error(f"there is no group {name}: choose from {', '.join(NAMED)}")
    if arguments.repeats < 1:
        parser.error(f"--repeats is {arguments.repeats}, but must be at least 1")
    if arguments.athena_rate is not None and not arguments.athena_rate > 0:
        parser.error(f"--athena-rate is {arguments.athena_rate}, but must be above 0")
    if arguments.reference and not arguments.reference.is_file():
        parser.error(f"there is no file {arguments.reference}")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Machine(arguments.build.resolve(), Path(scratch), arguments.repeats),
                      dict(zip(ATHENA_SECONDS, arguments.athena or ())), arguments.athena_rate,
                      arguments.reference)
        for name in arguments.groups or NAMED:
            print(f"\n{name}", flush=True)
            results = NAMED[name](bench)
            print(table(results), end="", flush=True)
            if arguments.write and results:
                replace_table(ROOT / "docs" / "performance.md", name, table(results))


if __name__ == "__main__":
    main()
