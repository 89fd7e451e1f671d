"""The week that the Constitution allows, which Emenda Constitucional 141/2026 shortens in steps."""

from datetime import date, timedelta
from typing import NamedTuple

LEAST_REST_DAYS = 2


class WeeklyLimit(NamedTuple):
    since: date
    most: timedelta


_LIMITS = (
    WeeklyLimit(date.min, timedelta(hours=44)),
    WeeklyLimit(date(2026, 12, 16), timedelta(hours=42)),
    WeeklyLimit(date(2027, 12, 16), timedelta(hours=40)),
)


def weekly_limits(day: date) -> tuple[WeeklyLimit, WeeklyLimit | None]:
    """The one in force on that day, and the next, if there is one."""
    in_force = max(it for it in _LIMITS if it.since <= day)
    return in_force, next((it for it in _LIMITS if it.since > day), None)
