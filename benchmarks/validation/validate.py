"""Reruns the validation cases, and redraws the tables and figures of docs/validation.md.

Exits with status 1 if a figure misses its target or a run fails.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import adaptive_cases
import flow_cases
import paper_cases
import tube_cases
from page import replace_table
from results import table
from runs import RunFailed, Runner
from study import Study

ROOT = Path(__file__).resolve().parents[2]
CASES = {case.__name__: case
         for module in (paper_cases, tube_cases, flow_cases, adaptive_cases)
         for case in module.CASES}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev validate", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE",
                        help=f"by default all of: {', '.join(CASES)}")
    parser.add_argument("--reference", type=Path, metavar="DIR",
                        help="outside data; without it, our own fine runs stand in")
    parser.add_argument("--cache", type=Path, metavar="DIR",
                        help="keep the runs here, and reuse them until the examples are rebuilt")
    parser.add_argument("--docs", type=Path, metavar="DIR", default=ROOT / "docs",
                        help="the folder with validation.md")
    parser.add_argument("--threads", type=int, metavar="N", help="for each run; by default all")
    arguments = parser.parse_args()
    for name in arguments.cases:
        if name not in CASES:
            parser.error(f"there is no case {name}: choose from {', '.join(CASES)}")
    if arguments.reference and not arguments.reference.is_dir():
        parser.error(f"there is no folder {arguments.reference}")
    if not (arguments.docs / "validation.md").is_file():
        parser.error(f"there is no validation.md in {arguments.docs}")
    return arguments


def misses_of(name: str, study: Study, page: Path) -> list[str]:
    print(f"\n{name}", flush=True)
    try:
        results = CASES[name](study)
    except RunFailed as failure:
        return [f"{name}: {failure}"]
    print(table(results), end="", flush=True)
    replace_table(page, name, table(results))
    return [f"{name}: {result.name}" for result in results if result.missed]


def main() -> int:
    arguments = parse_arguments()
    examples = Path(os.environ.get("VLBM_EXAMPLES_DIR", ROOT / "build" / "examples"))
    figures = arguments.docs / "figures"
    figures.mkdir(exist_ok=True)
    if not arguments.reference:
        print("No --reference: where outside data is wanted, our own fine runs stand in.")
    with tempfile.TemporaryDirectory() as scratch:
        study = Study(Runner(examples, arguments.cache or Path(scratch), arguments.threads),
                      figures, arguments.reference)
        misses = [miss for name in arguments.cases or CASES
                  for miss in misses_of(name, study, arguments.docs / "validation.md")]
    print("\nMissed:" if misses else "\nAll targets are met.", *misses, sep="\n  ")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
