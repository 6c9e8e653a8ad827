"""Puts a case's table into the manual, between the comments that mark its place."""

from pathlib import Path


def replace_table(page: Path, case: str, table: str) -> None:
    opening, closing = f"<!-- table: {case} -->\n", "<!-- end of table -->"
    before, found, rest = page.read_text(encoding="utf-8").partition(opening)
    _, closed, after = rest.partition(closing)
    if not (found and closed):
        raise SystemExit(f"{page} needs the lines {opening.strip()} and {closing}")
    page.write_text(f"{before}{opening}\n{table}\n{closing}{after}", encoding="utf-8")
