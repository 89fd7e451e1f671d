"""Days, written in a line."""

from datetime import timedelta
from itertools import zip_longest

from ponto.rules.day import Circumstances, OwnPunch, OwnStanding, WorkSchedule, days_of
from ponto.rules.periods import Period
from secullum import COLUMNS, CardDay
from tests.rules.cards import DAY, OFFICE, _slot, at, time

AROUND = Period(DAY - timedelta(30), DAY + timedelta(30))


def row(cells="", schedule=OFFICE, *, later=0, day_off=False, neutral=False, **fields):
    """A cell is `-`, a code or a time, which may end in `+` next day, `p` pre-marked or `x`."""
    day = DAY + timedelta(later)
    slots = tuple(
        _slot(day, column, cell or "-", expected and time.fromisoformat(expected))
        for column, cell, expected in zip_longest(COLUMNS, cells.split(), schedule.split())
    )
    return CardDay(1, day, day_off, neutral, slots, **fields)


def days(*rows, now="12:00++", own="", **circumstances):
    """`DAY` and the day after it."""
    person = Circumstances(
        **{"schedule": WorkSchedule(), "leaves_known_in": AROUND} | circumstances
    )
    made = [OwnPunch(n, at(it), at(it), OwnStanding.COUNTS) for n, it in enumerate(own.split())]
    period, by_day = Period(DAY, DAY + timedelta(1)), {it.day: it for it in rows}
    return days_of(period, person, by_day, made, now=at(now), read_at=at(now))


def day(cells="", schedule=OFFICE, now="12:00++", own="", *, works=None, **fields):
    circumstances = {"schedule": works} if works else {}
    return days(row(cells, schedule, **fields), now=now, own=own, **circumstances)[0]
