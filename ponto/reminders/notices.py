"""What people are told about their working day, and the switches that turn each thing off."""

from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import ClassVar

from pydantic import BaseModel

from ponto.core.notices import Notice
from ponto.reminders.preferences import Switch
from ponto.rules.labour import LabourWarning


class Lapse(StrEnum):
    ENTRY = "entry"
    BREAK_END = "break_end"
    EXIT = "exit"
    ODD_DAY = "odd_day"


REMINDERS = {lapse: Switch(f"remind_{lapse}") for lapse in Lapse}
WARNINGS = Switch("warnings")
WEEKLY_SUMMARY = Switch("weekly_summary", default=False)


class Reminder(Notice):
    kind: ClassVar[str] = "reminder"
    lapse: Lapse
    day: date
    expected_at: datetime
    punches: tuple[datetime, ...]


class WorkWarning(Notice):
    kind: ClassVar[str] = "work_warning"
    day: date
    warning: LabourWarning


class DayInSummary(BaseModel):
    day: date
    worked: timedelta
    expected: timedelta
    is_odd: bool
    is_excused: bool


class WeeklySummary(Notice):
    kind: ClassVar[str] = "weekly_summary"
    monday: date
    days: tuple[DayInSummary, ...]
    unread: tuple[date, ...] = ()
