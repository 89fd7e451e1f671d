"""Runs of days, and reading them as people type them."""

from ponto.rules.periods.period import Period, PeriodError, PeriodProblem, pay_period
from ponto.rules.periods.reading import names_days, read_day, read_near, read_period
from ponto.rules.periods.spelling import CALENDAR_WORDS, is_calendar_word

__all__ = [
    "CALENDAR_WORDS",
    "Period",
    "PeriodError",
    "PeriodProblem",
    "is_calendar_word",
    "names_days",
    "pay_period",
    "read_day",
    "read_near",
    "read_period",
]
