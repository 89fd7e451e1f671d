"""The moments at which a person's days may call for a reminder. Nothing here does I/O."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import NamedTuple

from ponto.reminders.notices import Occasion
from ponto.rules.day import Day, Duty, Fault
from ponto.rules.day.limits import HEADS_UP

LATEST_REMINDER = timedelta(minutes=30)  # after its moment
_MINUTE = timedelta(minutes=1)
_WORTH_COMING_BACK = timedelta(hours=1)
_MID_MORNING = time(10)  # stands for the start of a day that has no fixed one
_GLANCES = tuple(map(time, (8, 12, 16, 20)))  # closer together than any limit is to an entry
# Until one of these is mended, Secullum cannot work out the day's hours.
_TO_MEND = (Fault.MISSING_PUNCH, Fault.REPEATED_PUNCH, Fault.OUT_OF_ORDER, Fault.ON_THE_NEXT_DAY)


class Prompt(NamedTuple):
    """A reminder about `day`, good from `due_at` to `until`.

    One that is not `is_sure` is only a reason to read the card: it needs punches yet unseen.
    """

    occasion: Occasion
    day: Day
    expected_at: datetime
    due_at: datetime
    until: datetime
    is_sure: bool


def prompts(days: Sequence[Day], grace: timedelta) -> Iterator[Prompt]:
    for day in days:
        for at in _glances(day):
            yield _after(grace, Occasion.EXIT, day, at, is_sure=False)
        if not day.is_known:
            continue
        wait = max(grace, day.expectation.tolerance + _MINUTE)
        for step, at, is_next in day.awaited:
            yield _after(wait, Occasion(step), day, at, is_sure=is_next)
        for ceiling, at in day.limits:
            yield Prompt(Occasion(ceiling), day, at, at - HEADS_UP, at, is_sure=True)
        if day.duty is Duty.WORK:
            for earlier in unmended_before(days, day):
                yield _after(wait, Occasion.ODD_DAY, earlier, _start(day), is_sure=True)


def unmended_before(days: Sequence[Day], day: Day) -> Iterator[Day]:
    """Back to the last working day, as they will stand when `day` starts if nothing changes."""
    if day.began_the_day_before:
        return
    at = max(_start(day), day.now)
    for earlier in reversed(days):
        if earlier.date < day.date:
            if earlier.is_known and faults_to_mend(then := replace(earlier, now=at, read_at=at)):
                yield then
            if earlier.duty is Duty.WORK:
                return


def faults_to_mend(day: Day) -> tuple[Fault, ...]:
    return tuple(finding.fault for finding in day.findings if finding.fault in _TO_MEND)


def _glances(day: Day) -> list[datetime]:
    """Where no punch is awaited by the clock, only a look finds those made on a wall clock."""
    has_work_left = day.duty is Duty.WORK and day.expected - day.worked > _WORTH_COMING_BACK
    if day.awaited or not (has_work_left or day.duty is Duty.UNKNOWN):
        return []
    return [datetime.combine(day.date, at) for at in _GLANCES]


def _start(day: Day) -> datetime:
    return day.starts_at or datetime.combine(day.date, _MID_MORNING)


def _after(wait: timedelta, occasion: Occasion, day: Day, at: datetime, *, is_sure: bool) -> Prompt:
    return Prompt(occasion, day, at, at + wait, at + wait + LATEST_REMINDER, is_sure)
