"""The rules of working time that a day breaks. Nobody breaks one by keeping their schedule."""

from datetime import datetime, timedelta

from ponto.rules.day.cells import NO_TIME
from ponto.rules.day.expectation import Duty
from ponto.rules.day.progress import (
    FULL_BREAK,
    current_break,
    has_a_break_to_come,
    legal_break,
)
from ponto.rules.day.shift import Shift
from ponto.rules.labour import MOST_OVERTIME, LabourWarning, LongOvertime, ShortBreak, ShortRest

LEAST_REST = timedelta(hours=11)
LONGEST_DAY = timedelta(hours=10)
LEAST_AGREED_BREAK = timedelta(minutes=30)  # art. 611-A III
_STILL_THE_SCHEDULE = timedelta(minutes=30)  # of overtime, before a break is judged by it


def breaches(shift: Shift, previous: Shift | None, now: datetime) -> list[LabourWarning]:
    """Time after an entry with no exit counts for nothing: the exit may be forgotten."""
    if not shift.made or shift.expectation.duty is Duty.EXEMPT or shift.clock_doubt:
        return []
    now = shift.made[-1].at if shift.is_open_at(now) else now
    found = (_short_rest(shift, previous), _short_break(shift, now), _long_overtime(shift, now))
    return [warning for warning in found if warning]


def overtime_limit(load: timedelta) -> timedelta:
    """Two hours, within ten in all (art. 59). A 12x36 shift is the exception (art. 59-A)."""
    return MOST_OVERTIME if load > LONGEST_DAY else min(MOST_OVERTIME, LONGEST_DAY - load)


def _short_rest(shift: Shift, previous: Shift | None) -> ShortRest | None:
    if not previous or not previous.made or previous.made[-1].is_entry:
        return None
    least, expectation = LEAST_REST, shift.expectation
    if previous.expectation.times and expectation.times:
        planned = expectation.times[0].start - previous.expectation.times[-1].end
        least = min(least, planned - 2 * expectation.tolerance)
    rested = shift.made[0].at - previous.made[-1].at
    return ShortRest(rested=rested) if NO_TIME <= rested < least else None


def _long_overtime(shift: Shift, now: datetime) -> LongOvertime | None:
    expectation = shift.expectation
    if not expectation.load or (shift.is_odd and not shift.is_open_at(now) and shift.holes):
        return None
    overtime, limit = shift.worked_by(now) - expectation.load, overtime_limit(expectation.load)
    within_tolerance = max(
        2 * len(expectation.periods) * expectation.tolerance, expectation.daily_tolerance
    )
    is_over = overtime > max(limit, min(within_tolerance, MOST_OVERTIME))
    return LongOvertime(overtime=overtime, limit=limit) if is_over else None


def _short_break(shift: Shift, now: datetime) -> ShortBreak | None:
    taken = max((rest.length for rest in shift.breaks), default=NO_TIME)
    worked = None if taken >= FULL_BREAK else _length_to_judge_by(shift, now)
    if worked is None:
        return None
    minimum = _least_break(shift, worked)
    is_short = taken < minimum - shift.expectation.meal_tolerance
    return ShortBreak(taken=taken, minimum=minimum) if is_short else None


def _length_to_judge_by(shift: Shift, now: datetime) -> timedelta | None:
    """None while a break may yet come, or if a forgotten punch may hide one."""
    worked = shift.worked_by(now)
    if not shift.is_open_at(now):
        return None if current_break(shift, now) or shift.is_odd or shift.holes else worked
    is_to_come = shift.premarked_breaks or has_a_break_to_come(shift, now)
    if is_to_come or not shift.breaks or not shift.expectation.due_time:
        return None
    return max(worked, shift.expectation.due_time)


def _least_break(shift: Shift, worked: timedelta) -> timedelta:
    expectation = shift.expectation
    planned = max((rest.length for rest in expectation.breaks), default=NO_TIME)
    load = expectation.due_time or expectation.load
    if load and worked <= load + _STILL_THE_SCHEDULE:
        legal = legal_break(min(worked, load))
        is_unplanned = expectation.is_flexible and not planned
        return legal if is_unplanned and legal == FULL_BREAK else min(legal, planned)
    # A schedule with a shorter meal break shows that a collective agreement allows it.
    return min(legal_break(worked), planned if planned >= LEAST_AGREED_BREAK else FULL_BREAK)
