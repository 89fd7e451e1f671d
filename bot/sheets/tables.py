"""Finds the table in a tab: its header, its rows, and the lines that are neither."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest

from bot.sheets.limits import SheetError
from bot.sheets.tabs import Line, Tab
from bot.sheets.text import folded

ROWS_ABOVE_HEADER = 50
_LONGEST_HEADING = 80
_TOTAL = r"(?i)(sub)?tota(l|is)( geral| de \w+)?[\s:=]*[\d\s.,]*"


@dataclass(frozen=True)
class Layout:
    """The table that a command looks for."""

    column_named: Callable[[str], str | None]
    """Our name for the column with this `folded` heading."""
    expected: str
    """The wanted headings, for an error."""
    lacks: Callable[[Collection[str]], str | None] = lambda columns: None
    """What a table with these columns lacks to be of use."""
    hints: Collection[str] = ()
    """Columns that only help. They make no header by themselves, and of two the first counts."""

    def name(self, heading: str) -> str | None:
        return self.column_named(folded(heading)) if 0 < len(heading) <= _LONGEST_HEADING else None

    def score(self, cells: list[str]) -> int:
        names = set(map(self.name, cells)) - {None}
        return len(names) if names.difference(self.hints) else 0

    def best_score(self, lines: Iterable[Line]) -> int:
        return max((self.score(it) for _, it in islice(lines, ROWS_ABOVE_HEADER)), default=0)


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    """As the person's editor or spreadsheet numbers it."""
    cells: dict[str, str]
    """Trimmed text under each of the table's `columns`."""
    overflows: bool = False
    """It has text past the header's end: a note, or a sign that its cells have shifted."""
    last_cell: str = ""
    last_may_be: tuple[str | None, ...] = ()
    """Of a short line, the columns where `last_cell` belongs if a cell before it was left out."""


@dataclass(frozen=True)
class Table:
    tab: str
    """Blank where the file has only one."""
    columns: list[str]
    other_headings: list[str]
    rows: list[Row] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=dict)
    """Lines, by the reason that they are not rows."""

    def skip(self, line: int, reason: str) -> None:
        self.skipped.setdefault(reason, []).append(line)


@dataclass(frozen=True)
class Book:
    tables: list[Table]
    skipped_tabs: dict[str, str]
    """Why, by name."""

    def account(self) -> list[str]:
        """Sentences that name the tabs that were read, and all that was passed over."""
        told = [f"Skipped the tab {name}: {why}." for name, why in self.skipped_tabs.items()]
        for table in self.tables:
            if table.tab:
                count = len(table.rows)
                told.append(f"Read the tab {table.tab}: {count} row{'s' * (count != 1)}.")
            of_tab = table.tab and f" of {table.tab}"
            told += (f"Skipped {_runs(it)}{of_tab}: {why}." for why, it in table.skipped.items())
        return told


def find_table(tab: Tab, layout: Layout, label: str) -> Table | None:
    """The rows under the header, which is the line with the most headings that we know."""
    lines = iter(tab.lines)
    top = list(islice(lines, ROWS_ABOVE_HEADER))
    start, end, header = _header(top, layout)
    if not header:
        return None
    names = _names(header, layout, f"{label}, line" if label else "Line", top[start][0])
    places = {name: at for at, name in enumerate(names) if name}
    others = [heading for heading, name in zip(header, names, strict=True) if heading and not name]
    table = Table(label, list(places), others)
    for line, _ in top[:start]:
        table.skip(line, "above the header")
    repeats = [_trimmed(cells) for _, cells in top[start:end]]
    last: list[str] = []
    for line, written in chain(top[end:], lines):
        if (cells := _trimmed(written)) in repeats:  # reports repeat it on every page
            table.skip(line, "the header again")
            continue
        named = {name: cells[at] if at < len(cells) else "" for name, at in places.items()}
        missing = len(header) - len(written) if tab.delimited and len(cells) > 1 else 0
        further = tuple(names[len(cells) :][: max(missing, 0)])
        table.rows.append(Row(line, named, len(cells) > len(header), cells[-1], further))
        last = cells
    if len(table.rows) > 1 and re.fullmatch(_TOTAL, " ".join(last).strip()[:200]):
        table.skip(table.rows.pop().line, "a total")
    return table


def _header(top: list[Line], layout: Layout) -> tuple[int, int, list[str]]:
    """Where in `top` the header starts and ends, and its headings. It may take two lines."""
    scores = [layout.score(cells) for _, cells in top]
    if not any(scores):
        return 0, 0, []
    best = scores.index(max(scores))
    found = [(best, best + 1, top[best][1])]
    for start in (best - 1, best):
        if 0 <= start < len(top) - 1 and top[start][0] + 1 == top[start + 1][0]:
            stacked = _stacked(top[start][1], top[start + 1][1], layout)
            # On a tie, a line of headings below belongs to the header, and one above is a title.
            is_preferred = start == best and scores[start + 1] > 0
            found.insert(0 if is_preferred else len(found), (start, start + 2, stacked))
    start, end, header = max(found, key=lambda it: layout.score(it[2]))
    return start, end, _trimmed(header)


def _stacked(upper: list[str], lower: list[str], layout: Layout) -> list[str]:
    """One header of two lines, or nothing if the lower has data under a heading."""
    header = []
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if below and layout.name(above) and not layout.name(below):
            return []
        header.append(below or above)
    return header


def _names(header: list[str], layout: Layout, where: str, line: int) -> list[str | None]:
    names: list[str | None] = []
    for name in map(layout.name, header):
        if name and name in names and name not in layout.hints:
            raise SheetError(f"{where} {line} has two columns for {name}: remove one.")
        names.append(None if name in names else name)
    return names


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _runs(lines: list[int]) -> str:
    """`line 4`, or `lines 1-3, 9`."""
    runs: list[list[int]] = []
    for line in sorted(lines):
        if runs and runs[-1][1] + 1 == line:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    listed = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
    return f"line{'s' * (len(lines) > 1)} {listed}"
