"""OpenDocument spreadsheets, in which each cell carries the text that it shows."""

import re
from datetime import timedelta

from bot.sheets.cells import NO_VALUE, shown
from bot.sheets.containers import Attributes, XmlWalker
from bot.sheets.limits import check_width
from bot.sheets.tabs import Grid, Tab

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_RESULT = "office:string-value"
_THOUSANDS = r"[1-9]\d{0,2}([., ]\d{3})+"


def read_ods(xml: bytes | str) -> list[Tab]:
    walker = _OdsWalker()
    walker.walk(xml)
    return walker.grid.tabs


class _OdsWalker(XmlWalker):
    def __init__(self) -> None:
        super().__init__()
        self.grid = Grid()
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._table: Attributes = {}
        self._is_row_hidden = False
        self._texts: dict[int, str] = {}
        self._number, self._repeats, self._column = 1, 1, 0
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._open: list[str] = []  # the cell, and the tags that are open inside it

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._open:
            self._open.append(tag)
            self.text("\n" if tag == "text:p" else _SPACES.get(tag, ""))
        elif tag in _CELLS:
            self._open, self._cell, self._pieces = [tag], attributes, []
        elif tag == "table:table-row":
            self._texts, self._column = {}, 0
            self._repeats = max(1, int(attributes.get("table:number-rows-repeated", 1)))
            self._is_row_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "table:table":
            self._table, self._number = attributes, 1
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def text(self, text: str) -> None:
        if self._open[1:2] == ["text:p"]:  # and not a comment or a drawing
            self._pieces.append(text)

    def end(self, tag: str) -> None:
        if self._open:
            self._open.pop()
            if not self._open:
                self._end_cell()
        elif tag == "table:table-row":
            hidden = self._is_row_hidden
            self.grid.add(self._number, self._texts, hidden=hidden, repeats=self._repeats)
            self._number += self._repeats
        elif tag == "table:table":
            hidden = self._table.get("table:style-name") in self._hidden_styles
            self.grid.end_tab(self._table.get("table:name", ""), hidden=hidden)

    def _end_cell(self) -> None:
        first = self._column
        self._column += max(1, int(self._cell.get("table:number-columns-repeated", 1)))
        down = int(self._cell.get("table:number-rows-spanned", 1))
        self.grid.merge(first, self._number, self._number + down - 1)
        if text := _value(self._cell, "".join(self._pieces).strip()):
            check_width(self._number, self._column)
            self._texts |= dict.fromkeys(range(first, self._column), text)
        elif "table:formula" in self._cell and not self._pieces and _RESULT not in self._cell:
            self._texts[first] = NO_VALUE


def _value(cell: Attributes, text: str) -> str:
    if cell.get("calcext:value-type") == "error" or re.match("#[^#]|Err", text):
        return text
    if day := cell.get("office:date-value"):
        return day.removesuffix("T00:00:00")
    if found := re.match(r"PT(\d+)H(\d+)M", cell.get("office:time-value", "")):
        return shown(timedelta(hours=int(found[1]), minutes=int(found[2])))
    if "office:value" in cell:
        number = shown(float(cell["office:value"]))
        is_code = re.fullmatch(r"[-\d./() ]+", text) and not re.fullmatch(_THOUSANDS, text)
        return text if is_code and re.sub(r"\D", "", text).lstrip("0") == number else number
    return cell.get("office:boolean-value") or cell.get(_RESULT) or text
