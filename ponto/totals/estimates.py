"""Totals estimated from the punches alone: no tolerance, overtime bands or hour bank."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from ponto.rules.holidays import Holidays
from ponto.rules.workday import Workday

_NONE = timedelta(0)


@dataclass(frozen=True, slots=True)
class Estimate:
    worked: timedelta
    within_schedule: timedelta
    over_schedule: timedelta
    under_schedule: timedelta
    odd_days: int
    unknown_days: int  # Secullum gave no schedule for them


def estimate(days: Sequence[Workday], holidays: Holidays) -> Estimate:
    """Add up the days. A holiday with no punches owes nothing, though the card does not mark it."""
    pairs = [
        (day.worked(), _NONE if holidays.name_of(day.day) and not day.punches else day.due_time)
        for day in days
        if day.schedule_known
    ]
    return Estimate(
        worked=sum((day.worked() for day in days), _NONE),
        within_schedule=sum((min(worked, due) for worked, due in pairs), _NONE),
        over_schedule=sum((max(worked - due, _NONE) for worked, due in pairs), _NONE),
        under_schedule=sum((max(due - worked, _NONE) for worked, due in pairs), _NONE),
        odd_days=sum(day.is_odd for day in days),
        unknown_days=len(days) - len(pairs),
    )
