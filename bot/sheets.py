"""The one reader of the tables that people hand us: CSV as any program saves it, or xlsx."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time
from itertools import chain, islice
from pathlib import Path

MAX_BYTES = 20_000_000
MAX_UNZIPPED_BYTES = 100_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 256
EXCEL_ROWS = 1_048_576
ROWS_ABOVE_HEADER = 50

# A lone column is split by the first, which leaves the commas in its text alone.
SEPARATORS = ";,\t|"
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = ("cp1252", "mac_roman", "cp850")  # Excel's CSV on Windows, on a Mac and for MS-DOS
PORTUGUESE = "áàâãçéêíóôõúüñÁÀÂÃÇÉÊÍÓÔÕÚÜÑºª°§´\xa0‘’“”–—€"

ColumnNamer = Callable[[str], str | None]
Line = tuple[int, list[str]]


class SheetError(Exception):
    """The file cannot be read. The text names the cause and quotes no cell."""


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    """As the person's editor or spreadsheet numbers it."""
    cells: dict[str, str]
    """Trimmed text under each of the sheet's `columns`."""
    overflows: bool = False
    """It has text past the header's end: a note, or a sign that its cells have shifted."""


@dataclass(frozen=True)
class Sheet:
    columns: list[str]
    other_headings: list[str]
    rows: list[Row]


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise SheetError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise SheetError(f"{path} is over the limit of {MAX_BYTES // 1_000_000} MB.")
    return data


def read_sheet(data: bytes, column_named: ColumnNamer, expected: str) -> Sheet:
    """The rows under the header, which is the row with the most headings that we know.

    `column_named` maps a `folded` heading to our name for the column, or None. `expected` names the
    wanted headings in the error if there are none.
    """
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise SheetError("This is an old .xls or has a password: save it as .xlsx or CSV.")
    if is_workbook(data):
        sheet = _read_workbook(data, column_named)
    else:
        sheet = _read_csv(decode(data), column_named)
    if sheet is None:
        raise SheetError(f"Found no header row. Expected headings: {expected}.")
    return sheet


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def folded(text: str) -> str:
    """Lower-case letters and digits alone: `E-mail ` is `email`, `Função` is `funcao`."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text).casefold())


def lost_digits(cell: str) -> bool:
    """Whether a spreadsheet rounded a long number to the likes of `1,23E+10`."""
    return (
        re.fullmatch(r"[0-9]+([.,][0-9]+)?[eE]\+[0-9]+|[0-9][.,][0-9]+[eE][0-9]+", cell) is not None
    )


def trimmed(text: str) -> str:
    """Without the spaces around it and the invisible marks that come with pasting."""
    if not text.isascii():
        text = re.sub("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]", "", text).replace(
            "\xa0", " "
        )
        text = unicodedata.normalize("NFC", text)
    return text.strip()


def decode(data: bytes) -> str:
    """Decode as Unicode, or else in the code page whose result looks most like Portuguese."""
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise SheetError(f"The file is cut short or is not valid {encoding}.") from None
        text = _decode_legacy(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise SheetError("This is not a text file: save it as CSV or .xlsx.")
    return text


def _decode_legacy(data: bytes) -> str:
    """Use a code page only for the bytes that are not UTF-8, since files get pasted together."""
    text = data.decode(errors="surrogateescape")
    strays = re.findall("[\udc80-\udcff]", text[:1_000_000])
    sample = "".join(strays).encode(errors="surrogateescape")
    page = max(
        CODE_PAGES, key=lambda name: sum(map(PORTUGUESE.count, sample.decode(name, "replace")))
    )
    # An unlikely symbol means a wrong code page, so it is marked as damage and not passed on.
    letters = bytes(range(0x80, 0x100)).decode(page, "replace")
    kept = (one if one.isalpha() or one in PORTUGUESE else "\ufffd" for one in letters)
    return text.translate(dict(enumerate(kept, start=0xDC80)))


def _read_csv(text: str, column_named: ColumnNamer) -> Sheet | None:
    if max(text.count("\n"), text.count("\r")) > EXCEL_ROWS:
        raise SheetError(f"The file has more lines than a spreadsheet holds ({EXCEL_ROWS:,}).")
    declared = re.match(r'(?i)"?sep=(.)"?[;,\t]*[\r\n]', text)

    def known_headings(separator: str) -> int:
        top: list[Line] = []
        with suppress(SheetError):  # under a wrong separator, quotes may not pair up
            top.extend(islice(_csv_lines(text, separator), ROWS_ABOVE_HEADER))
        return max((_known(cells, column_named) for _, cells in top), default=0)

    separator = declared[1] if declared else max(SEPARATORS, key=known_headings)
    return _table(_csv_lines(text, separator), column_named)


def _csv_lines(text: str, separator: str) -> Iterator[Line]:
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
            if any(cells) and any(texts := [_cell(cell) for cell in cells]):
                yield line, texts
            line = reader.line_num + 1
    except (csv.Error, ValueError):
        raise SheetError(f"Line {line} has a cell too long to read, or a stray quote.") from None
    raise SheetError(f"Line {line} opens a quote that is never closed.")


def _read_workbook(data: bytes, column_named: ColumnNamer) -> Sheet | None:
    import openpyxl  # slow to import, and most commands never need it

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNZIPPED_BYTES:
                raise SheetError(f"The workbook unpacks to over {MAX_UNZIPPED_BYTES // 10**6} MB.")
        with warnings.catch_warnings(action="ignore"):  # about styles that it does not support
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            tables = {}
            for tab in book.worksheets:
                rows = tab.iter_rows(max_row=EXCEL_ROWS, max_col=MAX_COLUMNS, values_only=True)
                if tab.sheet_state == "visible" and (table := _table(_filled(rows), column_named)):
                    tables[tab.title] = table
    except SheetError:
        raise
    except Exception:  # openpyxl raises whatever its zip and XML readers do
        raise SheetError("The workbook is damaged or is not .xlsx: save it again.") from None
    most = max((len(table.columns) for table in tables.values() if table.rows), default=0)
    best = [name for name, table in tables.items() if table.rows and len(table.columns) == most]
    if len(best) > 1:
        raise SheetError(f"The tabs {', '.join(best)} all hold such a table: keep or show one.")
    return tables[best[0]] if best else next(iter(tables.values()), None)


def _filled(rows: Iterable[tuple[object, ...]]) -> Iterator[Line]:
    for line, values in enumerate(rows, start=1):
        if values.count(None) < len(values):
            cells = ["" if value is None else _cell(_as_text(value)) for value in values]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells


def _as_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return f"{value:%H:%M}" if isinstance(value, time) else str(value)


def _cell(text: str) -> str:
    """A cell's text, without the wrappers that stop a spreadsheet from reading it as a number."""
    text = trimmed(text)
    if text.startswith(("=", "'")):
        wrapped = re.fullmatch(r"""(?s)="([^"]*)"|'([-+=@0-9].*)""", text)
        return (wrapped[1] or wrapped[2] or "").strip() if wrapped else text
    return text


def _known(cells: list[str], column_named: ColumnNamer) -> int:
    return len({column_named(folded(cell)) for cell in cells[:MAX_COLUMNS] if cell} - {None})


def _table(lines: Iterator[Line], column_named: ColumnNamer) -> Sheet | None:
    top = list(islice(lines, ROWS_ABOVE_HEADER))
    scores = [_known(cells, column_named) for _, cells in top]
    if not any(scores):
        return None
    start = scores.index(max(scores))
    header_line, header = top[start]
    places: dict[str, int] = {}
    others = []
    for place, heading in enumerate(header):
        name = column_named(folded(heading)) if heading else None
        if name in places:
            raise SheetError(f"Line {header_line} has two columns for {name}: remove one.")
        if name:
            places[name] = place
        elif heading:
            others.append(heading)
    width = max(place for place, heading in enumerate(header) if heading) + 1
    rows: list[Row] = []
    for line, cells in chain(top[start + 1 :], lines):
        if len(rows) == MAX_ROWS:
            raise SheetError(f"The table is over the limit of {MAX_ROWS:,} rows.")
        if cells != header:  # reports repeat it on every page
            named = {name: cells[at] if at < len(cells) else "" for name, at in places.items()}
            rows.append(Row(line, named, overflows=any(cells[width:])))
    return Sheet(list(places), others, rows)
