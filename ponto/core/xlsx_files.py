"""A workbook whose durations can be added up, and in which no cell can run as a formula."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import timedelta

from ponto.core.csv_files import inert

SheetCell = str | int | timedelta | None

_NOT_XML = r"[\ufffe\uffff]"
_NARROWEST, _WIDTH_OF_A_NAME = 14, 36


def workbook(title: str, headings: Sequence[str], rows: Iterable[Sequence[SheetCell]]) -> bytes:
    """One sheet, written row by row. Its headings and its first column stay in view."""
    # Imported late, so that it costs no memory until somebody asks for a workbook.
    from openpyxl import Workbook
    from openpyxl.cell import Cell, WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter
    from openpyxl.utils.datetime import CALENDAR_MAC_1904

    book = Workbook(write_only=True)
    book.epoch = CALENDAR_MAC_1904  # in the usual one, Excel shows a negative duration as ####
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "B2"
    for number, heading in enumerate(headings, 1):
        width = _WIDTH_OF_A_NAME if number == 1 else max(len(heading) + 4, _NARROWEST)
        sheet.column_dimensions[get_column_letter(number)].width = width

    def cell(value: SheetCell, font: Font | None = None) -> Cell:
        made = WriteOnlyCell(sheet)
        if isinstance(value, str):
            made.value = re.sub(_NOT_XML, "\ufffd", inert(value))
            made.data_type = "s"  # or "#N/A" would be an error
        else:
            made.value = value
        if isinstance(value, timedelta):
            made.number_format = "[h]:mm"
        if font:
            made.font = font
        return made

    sheet.append([cell(heading, Font(bold=True)) for heading in headings])
    count = 1
    for row in rows:
        sheet.append([None if value is None else cell(value) for value in row])
        count += 1
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{count}"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
