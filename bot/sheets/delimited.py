"""CSV, as any program saves it."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain

from bot.sheets.cells import cell_text, holds_identifier
from bot.sheets.limits import EXCEL_ROWS, MAX_COLUMNS, SheetError, check_width
from bot.sheets.tabs import Line, Tab

# A lone column is split by the first, which leaves the commas in its text alone.
SEPARATORS = ";,\t|"
_SAMPLE = 200_000


def read_csv(text: str, headings_in: Callable[[Iterator[Line]], int]) -> Tab:
    """The separator is the one that shows the most known headings."""
    if max(text.count("\n"), text.count("\r")) > EXCEL_ROWS:
        raise SheetError(f"The file has more lines than a spreadsheet holds ({EXCEL_ROWS:,}).")
    declared = re.match(r'(?i)"?sep=(.)"?[;,\t]*[\r\n]', text)

    def top(separator: str) -> Iterator[Line]:
        with suppress(SheetError):  # under a wrong separator, quotes may not pair up
            for number, cells in _records(text[:_SAMPLE], separator):
                yield number, [cell_text(cell) for cell in cells[:MAX_COLUMNS]]

    separator = declared[1] if declared else max(SEPARATORS, key=lambda it: headings_in(top(it)))
    return Tab("", _lines(text, separator, first=2 if declared else 1), delimited=True)


def _lines(text: str, separator: str, first: int) -> Iterator[Line]:
    for number, cells in _records(text, separator):
        if any(cells[MAX_COLUMNS:]):
            check_width(number, len(cells))
        if _has_swallowed_rows(cells, separator):
            raise SheetError(f"Line {number} has a stray quote, which hides the rows after it.")
        if number >= first and any(texts := [it and cell_text(it) for it in cells[:MAX_COLUMNS]]):
            yield number, texts


def _has_swallowed_rows(cells: list[str], separator: str) -> bool:
    """Whether a quoted cell holds a line that reads as a record, with a CPF or e-mail in a cell."""
    if "\n" not in "".join(cells):
        return False
    inner = (line.split(separator) for cell in cells if "\n" in cell for line in cell.split("\n"))
    return any(
        len(pieces) >= max(2, len(cells) - 1)
        and any(re.fullmatch(r"[-+@\w./]+", it) and holds_identifier(it) for it in pieces)
        for pieces in inner
    )


def _records(text: str, separator: str) -> Iterator[Line]:
    # An unclosed quote silently swallows the rest of the file. This sentinel line detects that.
    end = "\x00"
    source = chain(io.StringIO(text, newline=None), [end])
    line = 1
    try:
        reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
        for cells in reader:
            if cells == [end]:
                return
            if cells and cells[-1].endswith(end):
                break
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except (csv.Error, ValueError):
        raise SheetError(f"Line {line} has a cell too long to read, or a stray quote.") from None
    raise SheetError(f"Line {line} opens a quote that is never closed.")
