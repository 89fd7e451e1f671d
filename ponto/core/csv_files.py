"""CSV that a Brazilian Excel opens correctly, and in which no cell can run as a formula."""

import csv
import io
import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from ponto.rules.durations import format_duration

Cell = str | int | date | timedelta | None

# Control characters except tab and line feed, bidirectional overrides, and lone surrogates.
UNPRINTABLE = r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]"
_FORMULA = r"[\s\u200b-\u200f\ufeff]*[=+\-@\uff1d\uff0b\uff0d\uff20]|\t"
_NEGATIVE_DURATION = r"-\d+:\d\d"
_MINUS = "\u2212"  # looks like a hyphen, but starts no formula


def excel_csv(rows: Iterable[Iterable[Cell]]) -> bytes:
    """The file: semicolons, CRLF, and the BOM without which Excel garbles accents."""
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def inert(text: str) -> str:
    """Escape a cell's text so that a spreadsheet cannot run it as a formula."""
    text = re.sub(UNPRINTABLE, "\ufffd", re.sub(r"\r\n?", "\n", text))
    return f"'{text}" if re.match(_FORMULA, text) else text


def _cell(value: Cell) -> str:
    if value is None:
        return ""
    if isinstance(value, date):
        return value.strftime("%d/%m/%Y %H:%M" if isinstance(value, datetime) else "%d/%m/%Y")
    if isinstance(value, int):
        return str(value)
    text = format_duration(value) if isinstance(value, timedelta) else value
    return _MINUS + text[1:] if re.fullmatch(_NEGATIVE_DURATION, text) else inert(text)
