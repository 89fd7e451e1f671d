"""Excel 2003's XML, which payroll systems save as `.xls`."""

from contextlib import suppress
from datetime import datetime

from bot.sheets.cells import NO_VALUE, shown
from bot.sheets.containers import Attributes, XmlWalker, is_set, local_name
from bot.sheets.tabs import Grid, Tab


def read_excel_xml(xml: str) -> list[Tab]:
    walker = _ExcelXmlWalker()
    walker.walk(xml)
    return walker.grid.tabs


class _ExcelXmlWalker(XmlWalker):
    def __init__(self) -> None:
        super().__init__()
        self.grid = Grid()
        self._formats: dict[str, str] = {}
        self._column_styles: dict[int, str] = {}
        self._latest: dict[str, Attributes] = {}  # by tag
        self._texts: dict[int, str] = {}
        self._number = self._column = 0  # both count from 1
        self._pieces: list[str] = []
        self._in_comment = self._is_hidden = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = local_name(tag)
        self._latest[tag] = given = {local_name(name): value for name, value in attributes.items()}
        match tag:
            case "NumberFormat":
                self._formats[self._latest["Style"].get("ID", "")] = given.get("Format", "")
            case "Worksheet":
                self._column_styles, self._is_hidden = {}, False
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
                down = int(given.get("MergeDown", 0))
                self.grid.merge(self._column - 1, self._number, self._number + down)
                if "Formula" in given:
                    self._texts[self._column - 1] = NO_VALUE
            case "Comment":
                self._in_comment = True
            case "Data" | "Visible":
                self._pieces = []

    def text(self, text: str) -> None:
        self._pieces.append(text)

    def end(self, tag: str) -> None:
        match local_name(tag):
            case "Data" if not self._in_comment:
                text = "".join(self._pieces)
                # Only a text can be empty: a formula with an empty number has no result.
                if text or self._latest["Data"].get("Type") == "String":
                    self._texts[self._column - 1] = self._value(text)
            case "Comment":
                self._in_comment = False
            case "Cell":
                self._column += int(self._latest["Cell"].get("MergeAcross", 0))
            case "Row":
                row = self._latest["Row"]
                self.grid.add(self._number, self._texts, hidden=is_set(row.get("Hidden")))
                self._number += int(row.get("Span", 0))
            case "Visible":
                self._is_hidden = "Hidden" in "".join(self._pieces)
            case "Worksheet":
                name = self._latest["Worksheet"].get("Name", f"Sheet{len(self.grid.tabs) + 1}")
                self.grid.end_tab(name, hidden=self._is_hidden)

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
