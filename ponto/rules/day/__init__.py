"""One person's day at work. Every datetime here is naive, on that person's own clock.

`days_of` makes them, and every view and reminder asks a `Day` instead of having a rule of its own.
"""

from ponto.rules.day.cells import Mark, Span
from ponto.rules.day.day import Day
from ponto.rules.day.expectation import Circumstances, Codes, Duty, Timetable, WorkSchedule
from ponto.rules.day.findings import Fault, Finding, Mend, MissingPunch
from ponto.rules.day.progress import Awaited, Presence, Step
from ponto.rules.day.series import Sums, add_up, current_day, day_of, days_of, foreseen
from ponto.rules.day.shift import OwnPunch, OwnStanding, Shift, is_same_punch

__all__ = [
    "Awaited",
    "Circumstances",
    "Codes",
    "Day",
    "Duty",
    "Fault",
    "Finding",
    "Mark",
    "Mend",
    "MissingPunch",
    "OwnPunch",
    "OwnStanding",
    "Presence",
    "Shift",
    "Span",
    "Step",
    "Sums",
    "Timetable",
    "WorkSchedule",
    "add_up",
    "current_day",
    "day_of",
    "days_of",
    "foreseen",
    "is_same_punch",
]
