"""What commands print. Outside text stays text: never a formula, markup or a terminal escape."""

import csv
import json
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from enum import StrEnum
from typing import Annotated, NoReturn, TextIO, TypeVar

import typer
from rich.cells import cell_len
from rich.console import Console
from rich.progress import track
from rich.text import Text

from ponto.core.csv_files import UNPRINTABLE, Cell, excel_csv, inert

T = TypeVar("T")
Rows = Sequence[Mapping[str, object]]


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


FormatOption = Annotated[Format, typer.Option("--format", "-f", case_sensitive=False)]
ExcelOption = Annotated[
    bool, typer.Option("--excel", help="CSV for a Brazilian Excel: semicolons, a BOM, day first.")
]
TabsOption = Annotated[
    list[str] | None, typer.Option(metavar="TAB", help="Read only this tab. May be repeated.")
]


def say(text: str) -> None:
    """Print one line of the command's result."""
    typer.echo(one_line(text))


def note(text: str) -> None:
    """Print one line to stderr, so that it stays out of a redirected result."""
    typer.echo(one_line(text), err=True)


def fail(text: str) -> NoReturn:
    note(text)
    raise typer.Exit(1)


def print_rows(rows: Rows, columns: Sequence[str], format: Format, *, excel: bool = False) -> None:
    if excel and format is Format.JSON:
        fail("--excel prints CSV: leave out --format json.")
    if excel:
        lines = ([_excel_cell(row.get(column)) for column in columns] for row in rows)
        typer.echo(excel_csv([columns, *lines]), nl=False)
    elif format is Format.JSON:
        print_json([{column: row.get(column) for column in columns} for row in rows])
    elif format is Format.CSV:
        write_csv(rows, columns, sys.stdout)
    else:
        _print_table(rows, columns)


def print_json(value: object) -> None:
    text = json.dumps(value, ensure_ascii=False, indent=2, default=_iso)
    typer.echo(re.sub(UNPRINTABLE, lambda found: f"\\u{ord(found[0]):04x}", text))


def write_csv(rows: Iterable[Mapping[str, object]], columns: Sequence[str], to: TextIO) -> None:
    # Every cell is quoted, or a spreadsheet that splits at semicolons could find a formula inside.
    writer = csv.writer(to, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerow(map(_csv_cell, columns))
    writer.writerows([_csv_cell(row.get(column)) for column in columns] for row in rows)


def as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool | dict | list):
        return json.dumps(value, ensure_ascii=False, default=_iso)
    return _iso(value)


def one_line(text: str) -> str:
    return re.sub(UNPRINTABLE, "\ufffd", re.sub(r"[\t\r\n]+", " ", text))


@contextmanager
def working(description: str) -> Iterator[None]:
    """A spinner, on a terminal, for work of unknown length."""
    with Console(stderr=True).status(Text(one_line(description))):
        yield


def progress(items: Sequence[T], description: str) -> Iterable[T]:
    """Iterate over the items, with a progress bar on a terminal."""
    console = Console(stderr=True)
    return track(
        items, description, console=console, transient=True, disable=not console.is_terminal
    )


def _iso(value: object) -> str:
    return str(value.isoformat() if hasattr(value, "isoformat") else value)


def _csv_cell(value: object) -> str:
    return as_text(value) if isinstance(value, int | float) else inert(as_text(value))


def _excel_cell(value: object) -> Cell:
    if isinstance(value, datetime):
        return f"{value:%d/%m/%Y %H:%M:%S}"
    if isinstance(value, float):
        return str(value).replace(".", ",")
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        return "/".join(reversed(value.split("-")))
    return value if isinstance(value, date) or type(value) is int else as_text(value)


def _print_table(rows: Rows, columns: Sequence[str]) -> None:
    """Plain aligned lines: nothing is cut or wrapped, so they can be searched and copied."""
    lines = [[one_line(column) for column in columns]]
    lines += [[one_line(as_text(row.get(column))) for column in columns] for row in rows]
    widths = [max(map(cell_len, cells)) for cells in zip(*lines, strict=True)]
    for number, cells in enumerate(lines):
        padded = (c + " " * (width - cell_len(c)) for c, width in zip(cells, widths, strict=True))
        typer.secho("  ".join(padded).rstrip(), bold=number == 0 or None)
