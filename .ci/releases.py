"""Builds and runs programs of released versions against today's headers. Takes the clang folder.

Each tests/data/release_<version>.tar.gz has that release's README, manual and examples as they
were, and headers.txt, which lists the headers that declared a public name. A folder of the same
name may hold more programs that were written for it.
"""

import sys
import tarfile
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from checking import INCLUDE, ROOT, CheckFailed, check_all, flags_in, run
from docs import blocks_of

DATA = ROOT / "tests" / "data"

# Between them: the operators alone, a law of one's own, and the examples' frame with all output.
LONE_EXAMPLES = ["by_hand"]
FRAMED_EXAMPLES = ["shallow_water"]
FRAME = ["command_line", "files", "profile_plot", "ranks", "summary", "time_loop"]


@dataclass(frozen=True)
class Release:
    folder: Path
    flags: list[str]

    def file(self, name: str, code: str) -> Path:
        path = self.folder / f"{name}.cpp"
        path.write_text(code)
        return path

    def code_of(self, page: str) -> list[str]:
        path = self.folder / page
        blocks = blocks_of(path, self.folder) if path.is_file() else []
        return [block.code for block in blocks if not block.excerpt_of]

    def build(self, sources: list[Path], *flags: str) -> Path:
        program = self.folder / sources[0].stem
        run("clang++", *self.flags, "-Wno-unused", "-Wno-unused-parameter", *flags,
            "-I", self.folder / "examples", *sources, "-o", program,
            *([] if "-c" in flags else ["-lfmt"]))
        return program

    def run_program(self, sources: list[Path], *flags: str) -> None:
        run(self.build(sources, *flags), cwd=self.folder)

    def check_block(self, name: str, code: str) -> None:
        self.build([self.file(name, code)], *([] if "int main" in code else ["-c"]))

    def check_paths(self) -> None:
        paths = (self.folder / "headers.txt").read_text().split()
        if missing := [path for path in paths if not (INCLUDE / path).is_file()]:
            raise CheckFailed(f"{self.folder.name} had these headers, which are gone: {missing}")
        self.check_block("paths", "".join(f"#include <{path}>\n" for path in paths))

    def readme_sources(self) -> list[Path]:
        """Where the manual says how to compile a solver in a file of its own, that is done."""
        program = self.code_of("README.md")[0]
        for code in self.code_of("docs/embedding.md"):
            if "extern template" in code:
                return [self.file("readme", code + program),
                        self.file("solver", code + code.replace("extern ", ""))]
        return [self.file("readme", program)]

    def checks(self) -> list[Callable[[], None]]:
        examples = self.folder / "examples"
        frame = [examples / "support" / f"{name}.cpp" for name in FRAME]
        programs = [*([examples / f"{name}.cpp", *frame] for name in FRAMED_EXAMPLES),
                    *([examples / f"{name}.cpp"] for name in LONE_EXAMPLES),
                    *([path] for path in sorted((DATA / self.folder.name).glob("*.cpp")))]
        # The others take longer to optimise than to run. Two pages may use one name.
        return [partial(self.run_program, self.readme_sources(), "-O1", "-Wno-shadow"),
                *(partial(self.run_program, sources) for sources in programs),
                *(partial(self.check_block, f"{page}_{number}", code)
                  for page in ("composing", "embedding", "extending")
                  for number, code in enumerate(self.code_of(f"docs/{page}.md"))),
                self.check_paths]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        checks = []
        for archive in sorted(DATA.glob("release_*.tar.gz")):
            folder = Path(scratch) / archive.name.removesuffix(".tar.gz")
            with tarfile.open(archive) as files:
                files.extractall(folder)
            checks += Release(folder, flags_in(Path(sys.argv[1]))).checks()
        check_all("released programs", lambda check: check(), checks)
