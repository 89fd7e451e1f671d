"""The HTML that payroll systems save as `.xls`. As in Excel, all its tables make one tab."""

import email
from html import unescape
from html.parser import HTMLParser

from bot.sheets.limits import MAX_CELLS, MAX_COLUMNS, Allowance, SheetError
from bot.sheets.tabs import Line, Tab, filled
from bot.sheets.text import decode

_MAX_TAGS = 1_500_000  # Python's parser is slow
_LONGEST_TAG = 2_000_000  # and takes a hundred bytes for each in a tag
_DAMAGED = "The web page is damaged: export it again."


def read_html(text: str, name: str = "") -> Tab:
    Allowance(_MAX_TAGS, "HTML tags").use(text.count("<"))
    page = _PageParser()
    try:
        for start in range(0, len(text), _LONGEST_TAG):
            if len(page.rawdata) > _LONGEST_TAG:
                raise SheetError("The web page has a tag over the limit of 2 MB.")
            page.feed(text[start : start + _LONGEST_TAG])
    except AssertionError:  # how the parser refuses a bad declaration
        raise SheetError(_DAMAGED) from None
    if "<" in page.rawdata[1:]:  # an open quote or comment has swallowed the rest
        raise SheetError(_DAMAGED)
    page.handle_data(unescape(page.rawdata.partition("<")[0]))
    page.end_row()
    return Tab(name, page.lines)


def read_web_archive(data: bytes) -> list[Tab]:
    """A "single file web page", which has a page for each tab."""
    pages = (
        it for it in email.message_from_bytes(data).walk() if it.get_content_subtype() == "html"
    )
    return [
        read_html(decode(content), f"Page {number}")
        for number, page in enumerate(pages, start=1)
        if isinstance(content := page.get_payload(decode=True), bytes)
    ]


class _PageParser(HTMLParser):
    """Closing tags are optional in HTML, so a cell or a row also ends where the next begins."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []
        self._cells = Allowance(MAX_CELLS, "cells")
        self._number = self._column = 0
        self._row: dict[int, list[str]] = {}
        self._cell: list[str] | None = None
        self._covered_until: dict[int, int] = {}  # by column, the last row of a cell from above
        self._is_unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        is_note = tag == "comment" or ("class", "msocomanchor") in attrs  # Calc's, and Excel's
        self._is_unseen = is_note or tag in ("script", "style")
        if tag in ("td", "th"):
            self._start_cell(dict(attrs))
        elif tag == "tr":
            self.end_row()
            self._number += 1
        elif tag == "table":
            self._covered_until = {}
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._is_unseen = False
        if tag in ("td", "th"):
            self._cell = None
        elif tag in ("tr", "table"):
            self.end_row()

    def handle_data(self, data: str) -> None:
        if self._cell is not None and not self._is_unseen:
            self._cell.append(data)

    def end_row(self) -> None:
        texts = {at: " ".join("".join(pieces).split()) for at, pieces in self._row.items()}
        self.lines += filled(self._number, texts)
        self._row, self._cell, self._column = {}, None, 0

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        first = self._column
        while self._covered_until.get(self._column, -1) >= self._number:
            self._column += 1
        self._cell = self._row[self._column] = []
        across, down = (_span(attributes.get(name)) for name in ("colspan", "rowspan"))
        if down > 1:
            columns = range(self._column, self._column + across)
            self._covered_until |= dict.fromkeys(columns, self._number + down - 1)
        self._column += across
        self._cells.use(self._column - first)


def _span(given: str | None) -> int:
    digits = (given or "").strip()[:6]
    return min(max(int(digits), 1), MAX_COLUMNS) if digits.isdecimal() else 1
