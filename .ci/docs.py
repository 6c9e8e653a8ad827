"""Checks each ```cpp block of README.md and docs/. Takes the clang build folder.

A block is compiled as a file of its own: a whole program, or a whole set of declarations. If it has
no #include, it gets <vlbm/vlbm.hpp>. A comment on the line before the block changes that:

    <!-- continues -->
        The block is compiled after the page's last compiled block, and sees its declarations.
    <!-- excerpt: examples/sod.cpp -->
        The block must stand word for word in that file, indentation aside. A line `// ...` skips
        any number of lines.
"""

import re
import sys
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from checking import ROOT, CheckFailed, check_all, check_syntax, precompile

BLOCK = re.compile(
    r"(?:<!-- *(?:(?P<continues>continues)|excerpt: *(?P<source>\S+)) *-->\s*?)?"
    r"^ *```(?:cpp|c\+\+)\n(?P<code>.*?)^ *```", re.MULTILINE | re.DOTALL)
WHOLE_LIBRARY = "#include <vlbm/vlbm.hpp>\n"


@dataclass
class Block:
    place: str
    code: str
    excerpt_of: str | None


def blocks_of(page: Path, top: Path = ROOT) -> list[Block]:
    text = page.read_text()
    name = page.relative_to(top)
    blocks: list[Block] = []
    for match in BLOCK.finditer(text):
        line = text.count("\n", 0, match.start("code")) + 1
        if match["source"]:
            blocks.append(Block(f"{name}:{line}", match["code"], match["source"]))
            continue
        # Makes the compiler's messages point into the page.
        code = f'#line {line} "{name}"\n{match["code"]}'
        compiled = [block for block in blocks if not block.excerpt_of]
        if match["continues"] and compiled:
            compiled[-1].code += code
        else:
            prelude = "" if "#include" in code else WHOLE_LIBRARY
            blocks.append(Block(f"{name}:{line}", prelude + code, None))
    return blocks


def unindented(code: str) -> str:
    return "".join(f"\n{line.strip()}\n" for line in code.splitlines() if line.strip())


def check_excerpt(block: Block, source: Path) -> None:
    if not source.is_file():
        raise CheckFailed(f"{block.place}: there is no file {block.excerpt_of}")
    remainder = unindented(source.read_text())
    for piece in filter(None, unindented(block.code).split("\n// ...\n")):
        _, found, remainder = remainder.partition(piece)
        if not found:
            raise CheckFailed(f"{block.place}: the block is no excerpt of {block.excerpt_of}")


def check_block(build_dir: Path, precompiled: list[str], block: Block) -> None:
    if block.excerpt_of:
        check_excerpt(block, ROOT / block.excerpt_of)
    else:
        # A manual names values only to show what they are.
        check_syntax(build_dir, block.code, "-Wno-unused", "-Wno-unused-parameter",
                     *(precompiled if WHOLE_LIBRARY in block.code else []))


if __name__ == "__main__":
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    with tempfile.TemporaryDirectory() as scratch:
        library = precompile(Path(sys.argv[1]), WHOLE_LIBRARY, Path(scratch, "library.pch"))
        check_all("code blocks", partial(check_block, Path(sys.argv[1]), library),
                  [block for page in pages for block in blocks_of(page)])
