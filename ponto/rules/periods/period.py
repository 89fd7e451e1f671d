"""A run of days, why one cannot be used, and the arithmetic of months."""

from calendar import monthrange
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

DAY = timedelta(days=1)


class PeriodProblem(StrEnum):
    UNREADABLE = "unreadable"
    NO_SUCH_DATE = "no_such_date"
    BACKWARDS = "backwards"
    OVER_TWELVE_MONTHS = "over_twelve_months"
    IN_THE_FUTURE = "in_the_future"
    NOT_A_SINGLE_DAY = "not_a_single_day"


class PeriodError(ValueError):
    def __init__(self, problem: PeriodProblem) -> None:
        super().__init__(problem)
        self.problem = problem


@dataclass(frozen=True, slots=True, order=True)
class Period:
    """The days from `first` to `last`, both included."""

    first: date
    last: date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise PeriodError(PeriodProblem.BACKWARDS)

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    def __iter__(self) -> Iterator[date]:
        return (self.first + offset * DAY for offset in range(self.days))

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def overlaps(self, other: "Period") -> bool:
        return self.first <= other.last and other.first <= self.last

    def until(self, day: date) -> "Period | None":
        """The part that is not after `day`, if there is one."""
        return Period(self.first, min(self.last, day)) if self.first <= day else None

    def longer_than(self, *, months: int) -> bool:
        return self.last > _end_of_months(self.first, months)

    def by_month(self) -> list["Period"]:
        """The fewest pieces of at most one month each: 21/01 to 20/02 is a single piece."""
        pieces, first = [], self.first
        while first <= self.last:
            pieces.append(Period(first, min(self.last, _end_of_months(first, 1))))
            first = pieces[-1].last + DAY
        return pieces


def pay_period(day: date, closing_day: int | None) -> Period:
    """The pay period that holds `day`; with no closing day, its calendar month."""
    period = closing_in(day, closing_day)
    return period if day in period else closing_in(add_months(day, 1), closing_day)


def closing_in(month: date, closing_day: int | None) -> Period:
    """The pay period that closes in that month. A month too short closes on its last day."""
    closing_day = closing_day or 31
    return Period(_on_day(add_months(month, -1), closing_day) + DAY, _on_day(month, closing_day))


def add_months(day: date, months: int) -> date:
    """The same day of another month, or the last day of a month too short to have it."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return _on_day(date(year, month + 1, 1), day.day)


def _on_day(month: date, day: int) -> date:
    return month.replace(day=min(day, monthrange(month.year, month.month)[1]))


def _end_of_months(first: date, months: int) -> date:
    later = add_months(first, months)
    return later - DAY if later.day == first.day else later
