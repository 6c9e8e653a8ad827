"""Puts a case's table into the manual, between the comments that mark its place."""

from pathlib import Path

CLOSING = "<!-- end of table -->"


def opening(case: str) -> str:
    return f"<!-- table: {case} -->\n"


def page_of(docs: Path, case: str) -> Path | None:
    """The validation page that has a place for the case's table."""
    for page in sorted(docs.glob("validation*.md")):
        if CLOSING in page.read_text(encoding="utf-8").partition(opening(case))[2]:
            return page
    return None


def replace_table(page: Path, case: str, table: str) -> None:
    before, _, rest = page.read_text(encoding="utf-8").partition(opening(case))
    after = rest.partition(CLOSING)[2]
    page.write_text(f"{before}{opening(case)}\n{table}\n{CLOSING}{after}", encoding="utf-8")
