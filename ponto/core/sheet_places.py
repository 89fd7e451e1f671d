"""Where a row is in a file that somebody handed us."""

from typing import NamedTuple


class SheetPlace(NamedTuple):
    tab: str  # blank where the file has only one
    line: int

    def __str__(self) -> str:
        return f"{self.tab}, line {self.line}" if self.tab else f"Line {self.line}"
