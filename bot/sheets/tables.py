"""Splits a tab into tables: their headers, their rows, and the lines that are neither."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from bot.sheets.cells import holds_identifier
from bot.sheets.headers import Header, Layout, first_header, later_header
from bot.sheets.limits import SheetError
from bot.sheets.tabs import Line, Tab

_TOTAL = re.compile(r"(?i)(sub-?)?tota(l|is)( geral| d[aeo] \w+)?[\s:=]*(?P<sum>[\d\s.,]*)")


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    """As the person's editor or spreadsheet numbers it."""
    cells: dict[str, str]
    """Trimmed text under each of the table's `columns`."""
    written: list[str]
    """All its cells, up to the last that is filled."""
    overflows: bool = False
    """It has text past the header's end: a note, or a sign that its cells have shifted."""
    last_may_be: tuple[str | None, ...] = ()
    """Of a short line, the columns where its last cell belongs if one before it was left out."""


@dataclass(frozen=True)
class Table:
    tab: Tab
    label: str
    """The tab's name, or blank where the file has only one."""
    header_lines: list[int]
    columns: list[str]
    other_headings: list[str]
    unheaded: list[int]
    """The places of the columns that have no heading, between those that do."""
    rows: list[Row] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=dict)
    """Lines, by the reason that they are not rows."""

    def skip(self, line: int, reason: str) -> None:
        self.skipped.setdefault(reason, []).append(line)

    def lines(self) -> list[int]:
        skipped = (line for lines in self.skipped.values() for line in lines)
        return [*self.header_lines, *(row.line for row in self.rows), *skipped]

    def has_unheaded_text(self, row: Row) -> bool:
        return any(any(row.written[at : at + 1]) for at in self.unheaded)


def find_tables(tab: Tab, lines: Sequence[Line], layout: Layout, label: str) -> list[Table]:
    """Every line goes to one of the tables, unless there is no header at all."""
    tables, at = [], 0
    header = first_header(lines, layout)
    while header:
        reader = _TableReader(tab, lines, header, layout, label)
        for line, _ in lines[at : header.start]:
            reader.table.skip(line, "above the header")
        tables.append(reader.table)
        at, header = reader.read()
    return tables


class _TableReader:
    def __init__(
        self, tab: Tab, lines: Sequence[Line], header: Header, layout: Layout, label: str
    ) -> None:
        self._lines, self._layout, self._first = lines, layout, header.end
        own = lines[header.start : header.end]
        self._repeats = [_trimmed(cells) for _, cells in own]
        headings = _trimmed(header.headings)
        self._names = _names(headings, layout, f"{label}, line" if label else "Line", own[0][0])
        self._places = {name: at for at, name in enumerate(self._names) if name}
        self.table = Table(
            tab,
            label,
            header_lines=[line for line, _ in own],
            columns=list(self._places),
            other_headings=[it for at, it in enumerate(headings) if it and not self._names[at]],
            unheaded=[at for at, heading in enumerate(headings) if not heading],
        )

    def read(self) -> tuple[int, Header | None]:
        """Read up to the next table. Gives the place of the first line left, and its header."""
        for at in range(self._first, len(self._lines)):
            line, written = self._lines[at]
            cells = _trimmed(written)
            text = " ".join(cells)
            if cells in self._repeats:  # reports repeat it on every page
                self.table.skip(line, "the header again")
            elif holds_identifier(text):
                self._add(line, cells, len(written))
            elif header := later_header(self._lines, at, self._names, self._layout):
                return at, header
            elif self._is_total(text, at):
                self.table.skip(line, "a total")
            else:
                self._add(line, cells, len(written))
        return len(self._lines), None

    def _is_total(self, text: str, at: int) -> bool:
        found = self.table.rows and _TOTAL.fullmatch(text.strip()[:200])
        return bool(found and (found["sum"] or at == len(self._lines) - 1))

    def _add(self, line: int, cells: list[str], width: int) -> None:
        filled, names = len(cells), self._names
        named = {name: cells[at] if at < filled else "" for name, at in self._places.items()}
        is_short = width < len(names) and filled > 1 and self.table.tab.delimited
        further = tuple(names[filled:][: len(names) - width]) if is_short else ()
        self.table.rows.append(Row(line, named, cells, filled > len(names), further))


def _names(header: list[str], layout: Layout, where: str, line: int) -> list[str | None]:
    names: list[str | None] = []
    for name in map(layout.name, header):
        if name and name in names and name not in layout.hints:
            raise SheetError(f"{where} {line} has two columns for {name}: remove one.")
        names.append(None if name and name in names else name)
    return names


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells if end == len(cells) else cells[:end]
