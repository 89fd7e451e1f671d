"""What a typed time stands for: on which date it was, and whether a punch already is it."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

from ponto.rules.day import Day
from ponto.rules.day.cells import EARLIEST_ARRIVAL, NO_TIME
from ponto.rules.day.findings import due_punches
from ponto.rules.periods.period import DAY

_LONGEST_STRETCH = timedelta(hours=14)
_SURELY_A_RETRY, _PERHAPS_A_RETRY = timedelta(minutes=15), timedelta(hours=1)


def moment_of(day: Day, clock: time, punches: Sequence[datetime]) -> datetime:
    """On a night shift, or after a late evening, it is on the next date."""
    same = datetime.combine(day.date, clock)
    known = [*punches, *(at for it in day.expectation.periods for at in (it.start, it.end))]
    if not known:
        return same
    first, last = min(known), max(known)

    def strangeness(at: datetime) -> tuple[timedelta, bool]:
        # People stay late more often than they come early. A 24-hour shift meets a time twice.
        return max(2 * (first - at), at - last, NO_TIME), at in punches

    dates = (same, same + DAY, same - DAY)
    near = [at for at in dates[1:] if first - EARLIEST_ARRIVAL <= at <= last + _LONGEST_STRETCH]
    return min([same, *near], key=strangeness)


def may_stand_for(day: Day, one: datetime, other: datetime) -> bool:
    """Whether both may be tries at the same entry or exit."""
    gap, due = abs(one - other), due_punches(day.shift)
    if not due:
        return gap <= _SURELY_A_RETRY
    nearest = {min(due, key=lambda it: abs(it - at)) for at in (one, other)}
    return gap < _PERHAPS_A_RETRY and len(nearest) == 1


def to_the_minute(at: datetime) -> datetime:
    return at.replace(second=0, microsecond=0)
