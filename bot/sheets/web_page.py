"""The HTML that payroll systems save as `.xls`. As in Excel, all its tables make one tab."""

import email
import re
from dataclasses import dataclass, field
from html import unescape
from html.parser import HTMLParser

from bot.sheets.cells import lost_digits
from bot.sheets.limits import (
    EXCEL_ROWS,
    LONG_TAG,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_DEPTH,
    MAX_TABS,
    MAX_TAG_BYTES,
    Allowance,
    SheetError,
)
from bot.sheets.tabs import Grid, Tab
from bot.sheets.text import decode

_MAX_TAGS = 1_500_000  # Python's parser is slow
_DAMAGED = "The web page is damaged: export it again."


def read_html(text: str) -> Tab:
    Allowance(_MAX_TAGS, "HTML tags").use(text.count("<"))
    _read_page(text, "", grid := Grid())
    return grid.tabs[0]


def read_web_archive(text: str) -> list[Tab]:
    """A "single file web page", which has a page for each tab."""
    Allowance(MAX_TABS, "parts").use(len(re.findall("(?im)^content-type:", text)))
    Allowance(EXCEL_ROWS, "lines").use(text.count("\n"))
    archive = email.message_from_bytes(text.encode())
    parts = (it for it in archive.walk() if it.get_content_subtype() == "html")
    pages = [decode(it) for part in parts if isinstance(it := part.get_payload(decode=True), bytes)]
    Allowance(_MAX_TAGS, "HTML tags").use(sum(page.count("<") for page in pages))
    grid = Grid()
    for number, page in enumerate(pages, start=1):
        _read_page(page, f"Page {number}", grid)
    return grid.tabs


def _read_page(text: str, name: str, grid: Grid) -> None:
    page = _PageParser(grid)
    try:
        for start in range(0, len(text), MAX_TAG_BYTES):
            if len(page.rawdata) > MAX_TAG_BYTES:
                raise SheetError(LONG_TAG)
            page.feed(text[start : start + MAX_TAG_BYTES])
    except AssertionError:  # how the parser refuses a bad declaration
        raise SheetError(_DAMAGED) from None
    if "<" in page.rawdata[1:]:  # an open quote or comment has swallowed the rest
        raise SheetError(_DAMAGED)
    page.handle_data(unescape(page.rawdata.partition("<")[0]))
    grid.end_tab(name, remarks=page.finish())


@dataclass
class _WebTable:
    """An open table, and the row that it has reached."""

    number: int = 0  # of the open row, or 0
    column: int = 0
    cells: dict[int, list[str]] = field(default_factory=dict)
    cell: list[str] | None = None
    exact: dict[int, str] = field(default_factory=dict)  # the numbers that Excel's cells carry
    is_row_hidden: bool = False
    covered_until: dict[int, int] = field(default_factory=dict)  # by column, from a cell above
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    rows: list[tuple[int, dict[int, str], bool]] = field(default_factory=list)


class _PageParser(HTMLParser):
    """Closing tags are optional in HTML, so a cell or a row also ends where the next begins."""

    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self._grid = grid
        self._cells = Allowance(MAX_CELLS, "cells")
        self._number = 0
        self._table = _WebTable()  # the first stands for the page
        self._outer: list[_WebTable] = []
        self._is_unseen = self._has_loose_text = self._closes_rows = self._has_ended = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        is_note = tag == "comment" or ("class", "msocomanchor") in attrs  # Calc's, and Excel's
        self._is_unseen = is_note or tag in ("script", "style", "title")
        if tag in ("td", "th"):
            self._start_cell(dict(attrs))
        elif tag == "tr":
            self._start_row(dict(attrs))
        elif tag == "table":
            self._start_table()
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._is_unseen = False
        if tag in ("td", "th"):
            self._table.cell = None
        elif tag == "tr":
            self._closes_rows = True
            self._end_row()
        elif tag == "table" and self._outer:
            self._end_table()
        elif tag in ("body", "html"):
            self._has_ended = True

    def handle_data(self, data: str) -> None:
        if self._is_unseen:
            return
        if self._table.cell is not None:
            self._table.cell.append(data)
        elif data.strip():
            self._has_loose_text = True

    def finish(self) -> list[str]:
        """Close what is open, and return remarks about the page."""
        remarks = ["Skipped the text outside the page's tables."] * self._has_loose_text
        if self._outer and not self._has_ended:
            if self._closes_rows and self._table.number:
                raise SheetError("The web page is cut short in mid-row: export it again.")
            remarks.append("The page ends inside a table: check that it was not cut short.")
        while self._outer:
            self._end_table()
        self._end_row()
        self._keep(self._table)
        return remarks

    def _start_table(self) -> None:
        if self._outer and self._table.cell is None:  # only a cell can hold a table
            self._end_table()
        if len(self._outer) >= MAX_DEPTH:
            raise SheetError(f"The page's tables are over the limit of {MAX_DEPTH} levels.")
        self._outer.append(self._table)
        self._table = _WebTable()

    def _end_table(self) -> None:
        self._end_row()
        inner, self._table = self._table, self._outer.pop()
        # Report writers wrap a lone value in a table of its own, to align it.
        is_wrapper = len(inner.rows) == 1 and len(inner.rows[0][1]) == 1
        if is_wrapper and self._table.cell is not None:
            number, texts, _ = inner.rows[0]
            self._table.cell += (f" {text} " for text in texts.values())
            self._number = number - 1
        else:
            self._keep(inner)

    def _keep(self, table: _WebTable) -> None:
        for number, texts, is_hidden in table.rows:
            self._grid.add(number, texts, hidden=is_hidden)
        for column, first, last in table.merges:  # none reaches into the next table
            self._grid.merge(column, first, min(last, self._number))

    def _start_row(self, attributes: dict[str, str | None]) -> None:
        self._end_row()
        self._table.number = self._number = self._number + 1
        style = (attributes.get("style") or "").replace(" ", "")
        self._table.is_row_hidden = "hidden" in attributes or "display:none" in style

    def _end_row(self) -> None:
        table = self._table
        texts = {
            at: table.exact[at] if at in table.exact and lost_digits(text) else text
            for at, pieces in table.cells.items()
            if (text := " ".join("".join(pieces).split()))
        }
        if texts:
            table.rows.append((table.number, texts, table.is_row_hidden))
        table.cells, table.exact, table.cell, table.number, table.column = {}, {}, None, 0, 0

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        table = self._table
        if not table.number:
            self._start_row({})
        first = table.column
        while table.covered_until.get(table.column, -1) >= table.number:
            table.column += 1
        table.cell = table.cells[table.column] = []
        across = down = 1
        if attributes:
            across, down = (_span(attributes.get(name)) for name in ("colspan", "rowspan"))
            exact = attributes.get("x:num") or attributes.get("sdval") or ""  # Excel's, and Calc's
            if re.fullmatch(r"\d{1,15}", exact):
                table.exact[table.column] = exact
        if down > 1:
            last = table.number + down - 1
            table.covered_until |= dict.fromkeys(range(table.column, table.column + across), last)
            table.merges.append((table.column, table.number, last))
        table.column += across
        self._cells.use(table.column - first)


def _span(given: str | None) -> int:
    digits = (given or "").strip()[:6]
    return min(max(int(digits), 1), MAX_COLUMNS) if digits.isdecimal() else 1
