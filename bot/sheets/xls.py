"""The binary workbooks of Excel 2003 and before, through xlrd."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd

from bot.sheets.cells import NO_VALUE, shown
from bot.sheets.containers import DAMAGED, HAS_PASSWORD
from bot.sheets.limits import MAX_TABS, Allowance, SheetError
from bot.sheets.tabs import Grid, Tab

_MAX_SPAN = 20_000_000  # xlrd stores every cell up to a row's last, be it only formatted
_BLANK = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
_FORMULA, _END, _CALCULATED_BY = 0x0006, 0x000A, 0x01C1  # kinds of record
_PLACEHOLDERS = (bytes(8), b"\x03\0\0\0\0\0\xff\xff")  # results: a zero, and an empty text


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
        return _tabs(book)
    except SheetError:
        raise
    except Exception as error:  # xlrd raises whatever a bad record leads to
        raise SheetError(HAS_PASSWORD if "encrypted" in str(error) else DAMAGED) from None


def _tabs(book: Any) -> list[Tab]:
    grid, span = Grid(), Allowance(_MAX_SPAN, "cells, blank ones included")
    is_calculated = any(kind == _CALCULATED_BY for kind, _ in _records(book, book.base))
    for index in range(book.nsheets):
        tab = book.sheet_by_index(index)
        span.use(sum(tab.row_len(row) or 1 for row in range(tab.nrows)))
        lacking = set() if is_calculated else _without_results(book, index)
        for row in range(tab.nrows):
            texts = {
                at: NO_VALUE if (row, at) in lacking else _text(book, tab.cell(row, at))
                for at, kind in enumerate(tab.row_types(row))
                if kind not in _BLANK
            }
            look = tab.rowinfo_map.get(row)
            grid.add(row + 1, texts, hidden=bool(look and look.hidden))
        for top, end, column, _ in tab.merged_cells:
            grid.merge(column, top + 1, end)
        grid.end_tab(tab.name, hidden=bool(tab.visibility))
        if book.on_demand:  # the oldest formats are always loaded whole
            book.unload_sheet(index)
    return grid.tabs


def _without_results(book: Any, index: int) -> set[tuple[int, int]]:
    """The cells of the tab's formulas, if each holds only what a report writer leaves in it.

    xlrd does not tell a formula's result from a typed value, so this reads the records itself.
    """
    records = _records(book, book._sh_abs_posn[index])
    formulas = [struct.unpack_from("<HHxx8s", it) for kind, it in records if kind == _FORMULA]
    if all(result in _PLACEHOLDERS for _, _, result in formulas):
        return {(row, column) for row, column, _ in formulas}
    return set()


def _records(book: Any, at: int) -> Iterator[tuple[int, bytes]]:
    """The kind and content of each record, up to the end of the part that starts here."""
    while book.on_demand and at + 4 <= len(book.mem):
        kind, size = struct.unpack_from("<HH", book.mem, at)
        if kind == _END:
            return
        yield kind, book.mem[at + 4 : at + 4 + size]
        at += 4 + size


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
                return "#####"  # as Excel shows a date that cannot be
            return shown(moment.time() if cell.value < 1 else moment)
        case xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return shown(cell.value, (style and style.format_str) or "")
    return str(cell.value)
