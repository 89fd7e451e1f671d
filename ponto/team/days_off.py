"""What a time card's row may not say: that the day is one of leave, or a holiday."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from ponto.days.calendar import Calendar
from ponto.rules.periods import Period
from store.people.employees import Employee


@dataclass(frozen=True)
class DaysOff:
    calendar: Calendar
    away: Mapping[int, Iterable[Period]]  # by employee id

    def is_leave(self, employee: Employee, day: date) -> bool:
        return any(day in leave for leave in self.away.get(employee.id, ()))

    def is_holiday(self, employee: Employee, day: date) -> bool:
        return self.calendar.of(employee).name_of(day) is not None
