"""What each case is handed, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from results import Result
from runs import CaseFailed, Runner


class Skipped(Exception):
    """The case cannot be run as asked. Its table and figure stay as they are."""


@dataclass(frozen=True)
class Study:
    run: Runner
    figures: Path
    reference_folder: Path | None

    def reference(self, name: str) -> Path:
        """A file of outside data. Ask for it before drawing, so that a skip changes nothing."""
        if self.reference_folder is None:
            raise Skipped("it needs --reference")
        if not (self.reference_folder / name).is_file():
            raise CaseFailed(f"there is no {name} in {self.reference_folder}")
        return self.reference_folder / name


Case = Callable[[Study], list[Result]]
