"""What, on one person's days, stands in the way of closing a pay period."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum

from ponto.rules.workday import Workday, missing_punches, with_own_punches
from ponto.team.days_off import DaysOff
from secullum import COLUMNS
from store.people.employees import Employee

_A_SECOND_TRY = timedelta(minutes=10)
_AROUND_A_SHIFT = timedelta(hours=1)


class ObstacleKind(StrEnum):
    ODD_PUNCHES = "odd_punches"
    NO_PUNCHES = "no_punches"
    FAILED_PUNCH = "failed_punch"
    WAITING_REQUEST = "waiting_request"


@dataclass(frozen=True, slots=True, order=True)
class Obstacle:
    day: date
    kind: ObstacleKind
    punches: tuple[datetime, ...] = ()  # the odd ones, or the one that failed
    last_day: date | None = None  # of a request that covers several


@dataclass(frozen=True)
class Judge:
    days_off: DaysOff
    now: Mapping[int, datetime]  # by employee, on their own clock

    def day(self, employee: Employee, day: Workday) -> Obstacle | None:
        if not self._is_over(employee, day):
            return None
        if _has_a_loose_punch(day):
            return Obstacle(day.day, ObstacleKind.ODD_PUNCHES, tuple(it.at for it in day.punches))
        if day.made or not day.due:
            return None
        if self._is_excused(employee, day) or self.days_off.is_holiday(employee, day.day):
            return None
        return Obstacle(day.day, ObstacleKind.NO_PUNCHES)

    def failed_punch(
        self, employee: Employee, days: Sequence[Workday], at: datetime
    ) -> Iterator[Obstacle]:
        """Nothing, if it has been mended since. `days` are those around it."""
        if any(abs(punch.at - at) <= _A_SECOND_TRY for day in days for punch in day.made):
            return
        for day, had_it_counted in zip(days, with_own_punches(days, [at]), strict=True):
            if had_it_counted != day and self._is_over(employee, day):
                is_excused = not day.made and self._is_excused(employee, day)
                if not is_excused and not _is_whole_without(day, at):
                    yield Obstacle(day.day, ObstacleKind.FAILED_PUNCH, (at,))

    def _is_over(self, employee: Employee, day: Workday) -> bool:
        """Whether it is a day of their employment that can no longer get a punch."""
        if day.day < (employee.admitted_on or day.day) or employee.is_dismissed(day.day):
            return False
        now = self.now[employee.id]
        is_running = day.is_open(now) or any(now <= it.end for it in day.expected)
        return day.day < now.date() and not is_running

    def _is_excused(self, employee: Employee, day: Workday) -> bool:
        return bool(day.justified) or self.days_off.is_leave(employee, day.day)


def _has_a_loose_punch(day: Workday) -> bool:
    """A justification in the other column of its pair completes a punch."""
    if not day.justified:
        return day.is_odd
    excused_pairs = {COLUMNS.index(column) // 2 for column, _ in day.justified}
    return sum(COLUMNS.index(it.column) // 2 not in excused_pairs for it in day.punches) % 2 == 1


def _is_whole_without(day: Workday, at: datetime) -> bool:
    """A full day shows nothing of a second spell of work, hours before or after it."""
    if not day.made or missing_punches(day):
        return False
    is_within = day.made[0].at - _AROUND_A_SHIFT <= at <= day.made[-1].at + _AROUND_A_SHIFT
    return is_within or any(it.start - _AROUND_A_SHIFT <= at <= it.end for it in day.expected)
