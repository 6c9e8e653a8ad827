"""Memory, and the time to compile."""

import io
import re
import subprocess
import tarfile
from pathlib import Path

from group import BGK, CUBE, ROOT, SQUARE, Bench, ratios, row
from results import Result, at_most

FIRST_RELEASE = "0b2e2ca"


def memory(bench: Bench) -> list[Result]:
    runs = {"2048²": (SQUARE, 135), "192³": (CUBE, 220), "2048², BGK": (f"{SQUARE} {BGK}", 200),
            "192³, BGK": (f"{CUBE} {BGK}", 360)}
    rows = []
    for name, (options, must) in runs.items():
        run = bench.machine.blasts(f"{options} --steps 2")
        rows.append(Result(f"{name}: peak bytes for each cell", run["peak_bytes"] / run["leaves"],
                           at_most(must)))
    if bench.machine.has_mpi():
        serial, shared = (bench.machine.blasts(f"{SQUARE} --steps 2", ranks=ranks)["peak_bytes"]
                          for ranks in (1, 2))
        rows.append(Result("2048²: one of two ranks over the serial run", shared / serial,
                           at_most(0.6), digits=2))
    return rows


def code_in(page: Path, holding: str) -> str:
    blocks: list[str] = re.findall(r"```cpp\n(.*?)```", page.read_text(), re.DOTALL)
    return next(block for block in blocks if holding in block)


def compiling(bench: Bench) -> list[Result]:
    machine = bench.machine
    archive = subprocess.run(["git", "-C", str(ROOT), "archive", FIRST_RELEASE, "include"],
                             capture_output=True, check=False)
    if archive.returncode != 0:
        print("This group needs the project's git history, for the headers of 0.1.0.")
        return []
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as headers:
        headers.extractall(machine.scratch)
    program = code_in(ROOT / "README.md", "int main")
    declared = code_in(ROOT / "docs" / "embedding.md", "extern template")
    spared = f"#include <vlbm/vlbm.hpp>\n{declared}{program}"
    first, whole, apart = machine.repeat(lambda: [
        machine.compile_seconds(program, machine.scratch / "include"),
        *(machine.compile_seconds(code, ROOT / "include") for code in (program, spared))])
    return [row("seconds", whole),
            row("over 0.1.0's", ratios(whole, first), at_most(0.6), 2),
            row("with the solver compiled once: seconds", apart),
            row("with the solver compiled once: over 0.1.0's", ratios(apart, first), None, 2)]


GROUPS = [memory, compiling]
