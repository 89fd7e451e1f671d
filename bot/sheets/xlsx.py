"""Excel's workbooks, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import repeat
from typing import Any

import openpyxl

from bot.sheets.cells import NO_VALUE, shown
from bot.sheets.containers import DAMAGED, XmlWalker
from bot.sheets.limits import EXCEL_ROWS, MAX_CELLS, MAX_TABS, Allowance, SheetError
from bot.sheets.tabs import Line, Tab, filled

_UNREAD = r"calcChain|pivotCache|externalLinks|drawings|chart|media|comments|theme/|\.(bin|jpe?g)$"
_BLANK_CELL = rb'<c r="\w+"(?: [st]="\w+")* ?(?:/>|></c>)'
_BLANK_ROW = rb'<row r="\d+"[^<>]*(?:/>|></row>)'
_MAX_STYLE_TAGS = 300_000  # openpyxl makes a slow object of each tag outside the cells
# "Strict Open XML" differs in its namespaces alone, as far as values go.
_STRICT = {
    b"purl.oclc.org/ooxml/spreadsheetml/": b"schemas.openxmlformats.org/spreadsheetml/2006/",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}


def read_xlsx(parts: dict[str, bytes]) -> list[Tab]:
    if "xl/workbook.bin" in parts:
        raise SheetError("This is a binary workbook (.xlsb): save it as .xlsx.")
    if "[Content_Types].xml" not in parts or "word/document.xml" in parts:
        raise SheetError("This is not a spreadsheet: unpack it, or save it as .xlsx or CSV.")
    has_formulas = any(re.search(rb"<(\w+:)?f[ >]", part) for part in parts.values())
    # Programs that cannot calculate store a zero for each formula, and ask Excel to do it.
    is_stale = bool(re.search(rb'fullCalcOnLoad="(1|true)', parts.get("xl/workbook.xml", b"")))
    data = _slimmed(parts)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles that it does not support
            values = _worksheets(data, data_only=True)
            formulas = _worksheets(data, data_only=False) if has_formulas else repeat(None)
            cells = Allowance(MAX_CELLS, "cells")
            return [
                Tab(
                    tab.title,
                    list(_lines(tab, twin, is_stale, cells)),
                    tab.sheet_state != "visible",
                )
                for tab, twin in zip(values, formulas, strict=False)
            ]
    except SheetError:
        raise
    except Exception:  # openpyxl raises whatever its zip and XML readers do
        raise SheetError(DAMAGED) from None


def _slimmed(parts: dict[str, bytes]) -> bytes:
    """The workbook without its formatted blanks, of which there can be millions, and checked."""
    walker, styles = XmlWalker(), Allowance(_MAX_STYLE_TAGS, "styles and names")
    tabs = Allowance(MAX_TABS, "tabs")
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, xml in parts.items():
            if re.search(_UNREAD, name) or not name.endswith((".xml", ".rels")):
                continue
            for strict, usual in _STRICT.items():
                xml = xml.replace(strict, usual)
            if re.search(r"(?i)(worksheets/|sheet)[^/]*\.xml$|sharedStrings", name):
                xml = re.sub(_BLANK_ROW, b"", re.sub(_BLANK_CELL, b"", xml))
                walker.walk(xml)
            else:
                walker.walk(xml)
                styles.use(xml.count(b"<"))
                tabs.use(len(re.findall(rb"<(?:\w+:)?sheet\s", xml)))
            archive.writestr(name, xml)
    return data.getvalue()


def _worksheets(data: bytes, *, data_only: bool) -> list[Any]:
    file = io.BytesIO(data)
    return openpyxl.load_workbook(file, True, data_only=data_only, keep_links=False).worksheets


def _rows(tab: Any) -> Iterator[tuple[Any, ...]]:
    tab.reset_dimensions()  # some programs state a smaller size than the tab has
    yield from tab.iter_rows(max_row=EXCEL_ROWS)


def _lines(tab: Any, twin: Any, is_stale: bool, cells: Allowance) -> Iterator[Line]:
    """`twin` is the same tab with formulas in place of their results, if there are any."""
    rows = zip(_rows(tab), _rows(twin) if twin else repeat(()), strict=False)
    for number, (row, formulas) in enumerate(rows, start=1):
        cells.use(len(row) or 1)
        texts = {at: _text(cell) for at, cell in enumerate(row) if cell.value is not None}
        for at, formula in enumerate(formulas):
            if formula.data_type == "f" and _lacks_result(row[at], is_stale):
                texts[at] = NO_VALUE
        yield from filled(number, texts)


def _text(cell: Any) -> str:
    if isinstance(cell.value, str):
        return cell.value.replace("_x000D_", "")  # how Excel writes a carriage return
    return shown(cell.value, cell.number_format or "")


def _lacks_result(cell: Any, is_stale: bool) -> bool:
    if cell.value is None:
        return bool(cell.data_type != "str")  # or else the result is an empty text
    return is_stale and cell.value == 0
