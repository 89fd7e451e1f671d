"""The binary workbooks of Excel 2003 and before, through xlrd."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from bot.sheets.cells import shown
from bot.sheets.containers import DAMAGED, HAS_PASSWORD
from bot.sheets.limits import MAX_CELLS, MAX_TABS, Allowance, SheetError
from bot.sheets.tabs import Line, Tab, filled


def read_xls(data: bytes) -> list[Tab]:
    if "EncryptedPackage".encode("utf-16-le") in data:  # an xlsx with a password
        raise SheetError(HAS_PASSWORD)
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # a harmless slip of several report writers
        )
        Allowance(MAX_TABS, "tabs").use(book.nsheets)
        cells = Allowance(MAX_CELLS, "cells")
        return [Tab(it.name, list(_lines(book, it, cells)), bool(it.visibility)) for it in book]
    except SheetError:
        raise
    except Exception as error:  # xlrd raises whatever a bad record leads to
        raise SheetError(HAS_PASSWORD if "encrypted" in str(error) else DAMAGED) from None


def _lines(book: Any, tab: Any, cells: Allowance) -> Iterator[Line]:
    for index in range(tab.nrows):
        cells.use(tab.row_len(index) or 1)
        yield from filled(index + 1, {at: _text(book, it) for at, it in enumerate(tab.row(index))})


def _text(book: Any, cell: Any) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        case xlrd.XL_CELL_BOOLEAN:
            return shown(bool(cell.value))
        case xlrd.XL_CELL_DATE:
            try:
                moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            except OverflowError:
                return "#VALUE!"  # as openpyxl reads a date that cannot be
            return shown(moment.time() if cell.value < 1 else moment)
        case xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return shown(cell.value, (style and style.format_str) or "")
    return str(cell.value)
