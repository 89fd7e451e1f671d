"""The limits that somebody who is clocked in will reach by staying. None that a schedule plans."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from ponto.rules.day.breaches import overtime_limit
from ponto.rules.day.cells import NO_TIME, Span, total
from ponto.rules.day.expectation import Duty, Expectation
from ponto.rules.day.shift import LEAST_MEAL, Shift

HEADS_UP = timedelta(minutes=15)
_LONGEST_WITHOUT_A_BREAK = timedelta(hours=6)  # CLT art. 71


class Ceiling(StrEnum):
    OVERTIME = "overtime"
    NO_BREAK = "no_break"


class Limit(NamedTuple):
    ceiling: Ceiling
    at: datetime


def limits(shift: Shift) -> Iterator[Limit]:
    expectation = shift.expectation
    if not shift.made or expectation.duty in (Duty.EXEMPT, Duty.UNKNOWN):
        return
    load, meals = expectation.load, (*shift.punched_breaks, *shift.premarked_breaks)
    ceilings = []  # each with the work that reaches it, and the work that is planned by then
    if load:
        ceilings.append((Ceiling.OVERTIME, load + overtime_limit(load), load))
    if not any(rest.length >= LEAST_MEAL for rest in meals):
        ceilings.append((Ceiling.NO_BREAK, _LONGEST_WITHOUT_A_BREAK, _before_a_meal(expectation)))
    leeway = max(2 * len(expectation.times) * expectation.tolerance, expectation.daily_tolerance)
    for ceiling, most, planned in ceilings:
        at = _when_worked(shift, most)
        if planned + leeway < most - HEADS_UP and at > shift.made[-1].at and shift.is_open_at(at):
            yield Limit(ceiling, at)


def _before_a_meal(expectation: Expectation) -> timedelta:
    """The work that is planned before the first meal. A short day plans none."""
    if expectation.load <= _LONGEST_WITHOUT_A_BREAK:
        return expectation.load
    meals = (rest.start for rest in expectation.breaks if rest.length >= LEAST_MEAL)
    first = next(meals, datetime.max)
    return total(period for period in expectation.times if period.end <= first)


def _when_worked(shift: Shift, worked: timedelta) -> datetime:
    resumed = shift.made[-1].at
    at = resumed + worked - shift.worked_by(None)
    for rest in shift.premarked_breaks:
        at += Span(max(rest.start, resumed), rest.end).length if rest.start < at else NO_TIME
    return at
