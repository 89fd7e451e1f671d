"""What every format is read into: tabs of numbered lines of text."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from bot.sheets.cells import cell_text
from bot.sheets.limits import check_width

Line = tuple[int, list[str]]
"""The number that the person's editor or spreadsheet gives it, and its cells. Never all blank."""


@dataclass(frozen=True)
class Tab:
    name: str
    lines: Iterable[Line]
    hidden: bool = False
    delimited: bool = False
    """Only separators tell a cell's column, so a short line may lack a cell in its middle."""


def filled(number: int, texts: Mapping[int, str]) -> list[Line]:
    """The line that has these texts by column, or no line if they are all blank."""
    cells = {at: cell for at, text in texts.items() if (cell := cell_text(text))}
    if not cells:
        return []
    check_width(number, width := max(cells) + 1)
    return [(number, [cells.get(at, "") for at in range(width)])]
