"""Excel's workbooks.

openpyxl supplies the rules for formats and dates, but not the cells. Its reader is four times as
slow, and drops without a word a row that is out of order, a missing tab and every merge.
"""

import posixpath
import re
from collections.abc import Callable
from datetime import datetime
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601
from openpyxl.utils.escape import unescape

from bot.sheets.cells import NO_VALUE, cell_fault, shown
from bot.sheets.containers import DAMAGED, Attributes, XmlWalker, is_set, local_name
from bot.sheets.limits import MAX_TABS, Allowance, SheetError
from bot.sheets.tabs import Grid, Tab

_BLANK_CELL = rb'<c r="\w+"(?: [st]="\w+")* ?(?:/>|></c>)'
_BLANK_ROW = rb'<row r="\d+"[^<>]*(?:/>|></row>)'
_UNPLACED_CELL = rb"<c(?! r=)[ />]"
_USUAL_PATHS = {"styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"}
_MAX_SETTINGS = 300_000


def read_xlsx(parts: dict[str, bytes]) -> list[Tab]:
    if "xl/workbook.bin" in parts:
        raise SheetError("This is a binary workbook (.xlsb): save it as .xlsx.")
    if "[Content_Types].xml" not in parts or "word/document.xml" in parts:
        raise SheetError("This is not a spreadsheet: unpack it, or save it as .xlsx or CSV.")
    try:
        return _tabs(_Package(parts))
    except (LookupError, ValueError):  # a part or an attribute is missing or malformed
        raise SheetError(DAMAGED) from None


def _tabs(package: "_Package") -> list[Tab]:
    workbook = dict(package.related("").values())["officeDocument"]
    related = package.related(workbook)
    paths = _USUAL_PATHS | dict(related.values())
    settings = package.settings(workbook)
    sheets = settings.get("sheets/sheet", [])
    Allowance(MAX_TABS, "tabs").use(len(sheets))

    def says(element: str, flag: str) -> bool:
        return any(is_set(it.get(flag)) for it in settings.get(f"workbook/{element}", []))

    walker = _CellWalker(
        _number_formats(package.settings(paths["styles"])),
        MAC_EPOCH if says("workbookPr", "date1904") else WINDOWS_EPOCH,
        # Programs that cannot calculate store a zero for each formula, and ask Excel to do it.
        is_stale=says("calcPr", "fullCalcOnLoad"),
    )
    if strings := package.take(paths["sharedStrings"]):
        walker.walk(strings)
    for sheet in sheets:
        if not (xml := package.take(related[sheet["id"]][1])):
            raise SheetError(f"The workbook is damaged: the tab {sheet['name']} is missing.")
        walker.read_tab(xml)
        walker.grid.end_tab(sheet["name"], hidden=sheet.get("state", "visible") != "visible")
    return walker.grid.tabs


def _number_formats(styles: dict[str, list[Attributes]]) -> dict[str, str]:
    """By the number of a cell's style."""
    own = {int(it["numFmtId"]): it["formatCode"][:255] for it in styles.get("numFmts/numFmt", [])}
    formats = BUILTIN_FORMATS | own
    ids = (int(it.get("numFmtId", 0)) for it in styles.get("cellXfs/xf", []))
    return {str(style): formats.get(id, "") for style, id in enumerate(ids)}


class _Package(XmlWalker):
    """The workbook's parts, and the settings in its small ones."""

    def __init__(self, parts: dict[str, bytes]) -> None:
        super().__init__()
        self._parts = {name.replace("\\", "/").lower(): xml for name, xml in parts.items()}
        self._allowance = Allowance(_MAX_SETTINGS, "styles and names")
        self._open = [""]
        self._found: dict[str, list[Attributes]] = {}

    def take(self, path: str) -> bytes:
        """A part is given only once, so that many tabs cannot multiply one."""
        return self._parts.pop(path.lower(), b"")

    def settings(self, path: str) -> dict[str, list[Attributes]]:
        """The attributes of the part's elements, by `parent/tag`."""
        self._found = {}
        if xml := self.take(path):
            self.walk(xml)
        return self._found

    def related(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that this one refers to, by id."""
        folder, name = posixpath.split(path)
        found = self.settings(posixpath.join(folder, "_rels", f"{name}.rels"))
        return {
            it["Id"]: (
                posixpath.basename(it["Type"]),
                posixpath.normpath(posixpath.join(folder, it["Target"])).lstrip("/"),
            )
            for it in found["Relationships/Relationship"]
        }

    def start(self, tag: str, attributes: Attributes) -> None:
        self._allowance.use()
        self._open.append(local_name(tag))
        given = {local_name(name): value for name, value in attributes.items()}
        self._found.setdefault("/".join(self._open[-2:]), []).append(given)

    def end(self, tag: str) -> None:
        self._open.pop()


class _CellWalker(XmlWalker):
    """Goes through the shared strings, and then through each tab."""

    def __init__(self, formats: dict[str, str], epoch: datetime, *, is_stale: bool) -> None:
        super().__init__()
        self.grid = Grid()
        self._formats, self._epoch, self._is_stale = formats, epoch, is_stale
        self._strings: list[str] = []
        self._texts: dict[int, str] = {}
        self._row: Attributes = {}
        self._cell: Attributes = {}
        self._number = self._column = 0  # both count from 1
        self._pieces: list[str] = []
        self._in_value = self._in_pronunciation = self._has_value = self._has_formula = False

    def read_tab(self, xml: bytes) -> None:
        if not re.search(_UNPLACED_CELL, xml):  # there can be millions of formatted blanks
            xml = re.sub(_BLANK_CELL, b"", xml)
        self._number = 0
        self.walk(re.sub(_BLANK_ROW, b"", xml))

    def start(self, tag: str, attributes: Attributes) -> None:
        match local_name(tag):
            case "c":
                letters = attributes.get("r", "").rstrip("0123456789")
                self._column = column_index_from_string(letters) if letters else self._column + 1
                self._cell, self._pieces = attributes, []
                self._has_value = self._has_formula = False
            case "v" | "t":
                self._in_value = self._has_value = not self._in_pronunciation
            case "si":
                self._pieces = []
            case "row":
                self._number = int(float(attributes.get("r", self._number + 1)))
                self._row, self._texts, self._column = attributes, {}, 0
            case "f":
                self._has_formula = True
            case "rPh":
                self._in_pronunciation = True
            case "mergeCell":
                column, first, _, last = range_boundaries(attributes["ref"])
                self.grid.merge((column or 1) - 1, first or 0, last or 0)

    def text(self, text: str) -> None:
        if self._in_value:
            self._pieces.append(text)

    def end(self, tag: str) -> None:
        self._in_value = False
        match local_name(tag):
            case "c":
                self._texts[self._column - 1] = self._value("".join(self._pieces))
            case "si":
                self._strings.append(_unescaped("".join(self._pieces)))
            case "row":
                self.grid.add(self._number, self._texts, hidden=is_set(self._row.get("hidden")))
            case "rPh":
                self._in_pronunciation = False

    def _value(self, text: str) -> str:
        kind = self._cell.get("t", "n")
        if self._has_formula:
            has_result = text or (self._has_value and kind == "str")
            if not has_result or (self._is_stale and text in ("", "0")):
                return NO_VALUE
        match kind:
            case _ if not text:
                return ""
            case "s":
                return self._strings[int(text)]
            case "n":
                number_format = self._formats.get(self._cell.get("s", "0"), "")
                return _number_reader(number_format, self._epoch)(float(text))
            case "b":
                return shown(is_set(text))
            case "d":
                return shown(from_ISO8601(text))
            case "e":
                return text if cell_fault(text) else "#VALUE!"
        return _unescaped(text)


@lru_cache(maxsize=256)
def _number_reader(number_format: str, epoch: datetime) -> Callable[[float], str]:
    if not is_date_format(number_format):
        return lambda number: shown(number, number_format)
    is_duration = is_timedelta_format(number_format)

    def read_date(number: float) -> str:
        try:
            return shown(from_excel(number, epoch, timedelta=is_duration))
        except (OverflowError, ValueError):
            return "#####"  # as Excel shows a date that cannot be

    return read_date


def _unescaped(text: str) -> str:
    """Excel writes a control character as `_x000D_`."""
    return unescape(text).replace("\r", "") if "_x" in text else text
