"""Runs of days, and reading them as people type them."""

from ponto.rules.periods.period import Period, PeriodError, PeriodProblem, pay_period
from ponto.rules.periods.reading import read_day, read_period

__all__ = ["Period", "PeriodError", "PeriodProblem", "pay_period", "read_day", "read_period"]
