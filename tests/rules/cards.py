"""Time card rows, written in a line."""

from datetime import date, datetime, time, timedelta
from itertools import zip_longest

from ponto.rules.workday import Workday
from secullum import COLUMNS, CardDay, PunchKind, Slot, Source

DAY = date(2026, 3, 10)
OFFICE = "08:00 12:00 13:00 17:00"
NIGHT = "22:00 02:00 03:00 06:00"
KINDS = {"p": PunchKind.PREFILLED, "x": PunchKind.DISREGARDED}


def at(text):
    """`08:00` is on `DAY`, and `08:00+` on the day after."""
    return datetime.combine(DAY + timedelta(text.count("+")), time.fromisoformat(text.strip("+")))


def hours(text):
    return at(text) - at("00:00")


def workday(cells="", schedule=OFFICE, *, later=0, day_off=False, neutral=False):
    """A cell is `-`, a code or a time. Its source may say `+` next day, or one of `KINDS`."""
    day = DAY + timedelta(later)
    slots = tuple(
        _slot(day, column, cell or "-", expected and time.fromisoformat(expected))
        for column, cell, expected in zip_longest(COLUMNS, cells.split(), schedule.split())
    )
    return Workday.of(day, CardDay(1, day, day_off, neutral, slots))


def _slot(day, column, cell, expected):
    if not cell[0].isdigit():
        return Slot(column, code=cell.strip("-") or None, expected=expected)
    source = Source(day + timedelta(cell.count("+")), KINDS.get(cell[-1], 0), 1)
    clock = time.fromisoformat(cell[:5])
    return Slot(column, clock, expected=expected, source=source if cell[5:] else None)
