"""What each case is handed, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from results import Result
from runs import Runner


@dataclass(frozen=True)
class Study:
    run: Runner
    figures: Path
    reference_folder: Path | None

    def reference(self, name: str) -> Path | None:
        """A file of outside data, if there is one of that name."""
        if self.reference_folder and (self.reference_folder / name).is_file():
            return self.reference_folder / name
        return None


Case = Callable[[Study], list[Result]]
