"""Time card rows, written in a line."""

from datetime import date, datetime, time, timedelta

from secullum import PunchKind, Slot, Source

DAY = date(2026, 3, 10)
OFFICE = "08:00 12:00 13:00 17:00"
NIGHT = "22:00 02:00 03:00 06:00"
KINDS = {"p": PunchKind.PREFILLED, "x": PunchKind.DISREGARDED}


def at(text):
    """`08:00` is on `DAY`, and `08:00+` on the day after."""
    return datetime.combine(DAY + timedelta(text.count("+")), time.fromisoformat(text.strip("+")))


def hours(text):
    return at(text) - at("00:00")


def _slot(day, column, cell, expected):
    if not cell[0].isdigit():
        return Slot(column, code=cell.strip("-") or None, expected=expected)
    source = Source(day + timedelta(cell.count("+")), KINDS.get(cell[-1], 0), 1)
    clock = time.fromisoformat(cell[:5])
    return Slot(column, clock, expected=expected, source=source if cell[5:] else None)
