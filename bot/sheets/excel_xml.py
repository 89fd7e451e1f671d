"""Excel 2003's XML, which payroll systems save as `.xls`."""

from contextlib import suppress
from datetime import datetime

from bot.sheets.cells import NO_VALUE, shown
from bot.sheets.containers import Attributes, XmlWalker
from bot.sheets.limits import MAX_CELLS, MAX_TABS, Allowance
from bot.sheets.tabs import Line, Tab, filled


def read_excel_xml(xml: str) -> list[Tab]:
    walker = _ExcelXmlWalker()
    walker.walk(xml)
    return walker.tabs


class _ExcelXmlWalker(XmlWalker):
    def __init__(self) -> None:
        super().__init__()
        self.tabs: list[Tab] = []
        self._cells, self._tabs = Allowance(MAX_CELLS, "cells"), Allowance(MAX_TABS, "tabs")
        self._formats: dict[str, str] = {}
        self._column_styles: dict[int, str] = {}
        self._latest: dict[str, Attributes] = {}  # by tag
        self._lines: list[Line] = []
        self._texts: dict[int, str] = {}
        self._number = self._column = 0  # both count from 1
        self._pieces: list[str] = []
        self._in_comment = self._is_hidden = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = _local(tag)
        self._latest[tag] = given = {_local(name): value for name, value in attributes.items()}
        match tag:
            case "NumberFormat":
                self._formats[self._latest["Style"].get("ID", "")] = given.get("Format", "")
            case "Worksheet":
                self._tabs.use()
                self._lines, self._column_styles, self._is_hidden = [], {}, False
                self._number = self._column = 0
            case "Column":
                self._column = int(given.get("Index", self._column + 1))
                self._column_styles[self._column] = given.get("StyleID", "")
                self._column += int(given.get("Span", 0))
            case "Row":
                self._number = int(given.get("Index", self._number + 1))
                self._texts, self._column = {}, 0
            case "Cell":
                self._column = max(1, int(given.get("Index", self._column + 1)))
                if "Formula" in given:
                    self._texts[self._column - 1] = NO_VALUE
            case "Comment":
                self._in_comment = True
            case "Data" | "Visible":
                self._pieces = []

    def text(self, text: str) -> None:
        self._pieces.append(text)

    def end(self, tag: str) -> None:
        match _local(tag):
            case "Data" if not self._in_comment:
                self._texts[self._column - 1] = self._value("".join(self._pieces))
            case "Comment":
                self._in_comment = False
            case "Cell":
                self._column += int(self._latest["Cell"].get("MergeAcross", 0))
            case "Row":
                for line in filled(self._number, self._texts):
                    self._cells.use(len(line[1]))
                    self._lines.append(line)
                self._number += int(self._latest["Row"].get("Span", 0))
            case "Visible":
                self._is_hidden = "Hidden" in "".join(self._pieces)
            case "Worksheet":
                name = self._latest["Worksheet"].get("Name", f"Sheet{len(self.tabs) + 1}")
                self.tabs.append(Tab(name, self._lines, self._is_hidden))

    def _value(self, text: str) -> str:
        with suppress(ValueError):  # some programs call every cell a number
            match self._latest["Data"].get("Type"):
                case "Number":
                    style = self._latest["Cell"].get("StyleID")
                    style = style or self._column_styles.get(self._column, "")
                    return shown(float(text), self._formats.get(style, ""))
                case "DateTime":
                    moment = datetime.fromisoformat(text.strip())
                    return shown(moment.time() if moment.year < 1900 else moment)
        return text


def _local(name: str) -> str:
    return name.rpartition(":")[2]
