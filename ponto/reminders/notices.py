"""What people are told about their working day, and the switches that turn each thing off."""

from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import ClassVar

from pydantic import BaseModel

from ponto.core.notices import Notice
from ponto.reminders.preferences import Switch
from ponto.rules.day import Fault
from ponto.rules.labour import LabourWarning


class Occasion(StrEnum):
    """A `Step` that is overdue, a `Ceiling` that is near, or an earlier day to mend."""

    ENTRY = "entry"
    BREAK_END = "break_end"
    EXIT = "exit"
    OVERTIME = "overtime"
    NO_BREAK = "no_break"
    ODD_DAY = "odd_day"


WARNINGS = Switch("warnings")
LIMITS = Switch("remind_limits", follows=WARNINGS)
WEEKLY_SUMMARY = Switch("weekly_summary", default=False)
REMINDERS = {
    it: LIMITS if it in (Occasion.OVERTIME, Occasion.NO_BREAK) else Switch(f"remind_{it}")
    for it in Occasion
}


class Reminder(Notice):
    kind: ClassVar[str] = "reminder"
    lapse: Occasion
    day: date
    expected_at: datetime
    punches: tuple[datetime, ...]
    faults: tuple[Fault, ...] = ()


class ReminderAnswered(Notice):
    """Takes the place of a reminder, without its button."""

    kind: ClassVar[str] = "reminder.answered"
    is_good_news: ClassVar[bool] = True
    reminder: Reminder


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
    faults: tuple[Fault, ...] = ()


class WeeklySummary(Notice):
    kind: ClassVar[str] = "weekly_summary"
    monday: date
    days: tuple[DayInSummary, ...]
    unread: tuple[date, ...] = ()


class Turnout(BaseModel):
    """Of one company's people, those who were due by now, and those of them who had punched."""

    company: str  # its CNPJ; empty where Secullum gives none
    due: int
    punched: int


class HolidayQuestion(Notice):
    """For HR. `number` tells the questions of one day apart."""

    kind: ClassVar[str] = "reminders.holiday_question"
    day: date
    number: int
    turnouts: tuple[Turnout, ...]


class HolidayAnswer(Notice):
    kind: ClassVar[str] = "reminders.holiday_answer"
    day: date
    is_holiday: bool
    by: str
