"""What every format is read into: tabs of numbered lines of text."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from bot.sheets.cells import cell_text
from bot.sheets.limits import (
    MAX_CELLS,
    MAX_CHARACTERS,
    MAX_TABS,
    Allowance,
    SheetError,
    check_width,
)

Line = tuple[int, list[str]]
"""The number that the person's editor or spreadsheet gives it, and its cells. Never all blank."""


@dataclass(frozen=True)
class Tab:
    name: str
    lines: Iterable[Line]
    hidden: bool = False
    delimited: bool = False
    """Only separators tell a cell's column, so a short line may lack a cell in its middle."""
    hidden_lines: Collection[int] = ()
    remarks: Sequence[str] = ()
    """Sentences about what the tab holds besides its lines."""


class Grid:
    """Gathers a workbook's cells into tabs, within the limits. Lines count from 1, columns 0."""

    def __init__(self) -> None:
        self.tabs: list[Tab] = []
        self._tabs = Allowance(MAX_TABS, "tabs")
        self._cells = Allowance(MAX_CELLS, "cells")
        self._characters = Allowance(MAX_CHARACTERS, "characters")
        self._lines: dict[int, list[str]] = {}
        self._hidden: set[int] = set()
        self._merges: list[tuple[int, int, int]] = []

    def add(
        self, number: int, texts: Mapping[int, str], *, hidden: bool = False, repeats: int = 1
    ) -> None:
        self._characters.use(sum(map(len, texts.values())) * repeats)
        cells = {at: cell for at, text in texts.items() if text and (cell := cell_text(text))}
        if not cells:
            return
        check_width(number, width := max(cells) + 1)
        self._cells.use(width * repeats)
        for each in range(number, number + repeats):
            if each not in self._lines:
                self._lines[each] = [cells.get(at, "") for at in range(width)]
            elif not all(self._fill(each, at, cell) == cell for at, cell in cells.items()):
                raise SheetError(f"The workbook is damaged: it has line {each} twice.")
            if hidden:
                self._hidden.add(each)

    def merge(self, column: int, first: int, last: int) -> None:
        """A cell that is merged down these lines gives its value to each."""
        if last > first:
            self._merges.append((column, first, last))

    def end_tab(self, name: str, *, hidden: bool = False, remarks: Sequence[str] = ()) -> None:
        self._tabs.use()
        if any(tab.name == name for tab in self.tabs):  # no spreadsheet allows it, but exports do
            name = f"{name} ({len(self.tabs) + 1})"
        numbers = sorted(self._lines)
        for column, first, last in self._merges:
            if text := "".join(self._lines.get(first, [])[column : column + 1]):
                below = numbers[bisect_right(numbers, first) : bisect_right(numbers, last)]
                self._characters.use(len(below) * len(text))
                for number in below:
                    self._cells.use(max(1, column + 1 - len(self._lines[number])))
                    self._fill(number, column, text)
        lines = [(number, self._lines[number]) for number in numbers]
        self.tabs.append(Tab(name, lines, hidden, hidden_lines=self._hidden, remarks=remarks))
        self._lines, self._hidden, self._merges = {}, set(), []

    def _fill(self, number: int, column: int, text: str) -> str:
        """Put the text in the cell if it is blank, and return what the cell holds."""
        line = self._lines[number]
        line += [""] * (column + 1 - len(line))
        line[column] = line[column] or text
        return line[column]
