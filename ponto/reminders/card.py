"""A few days of one person's time card, and what they call for. Nothing here does I/O."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from ponto.reminders.notices import Lapse
from ponto.rules.labour import LabourWarning, day_warnings
from ponto.rules.periods.period import DAY
from ponto.rules.workday import Mark, Workday, current_workday, with_own_punches
from ponto.rules.workday.card import EARLIEST_ARRIVAL
from ponto.rules.workday.progress import breaks_to_punch
from secullum import COLUMNS

_NEAR = timedelta(minutes=30)  # a punch this near a time of the schedule is that time's


class Awaited(NamedTuple):
    """A punch that the card does not show. One that `is_next` is missing once its time comes.

    Any other could be missing by then, after punches that are yet to be seen.
    """

    lapse: Lapse
    day: Workday
    at: datetime
    is_next: bool


@dataclass(frozen=True, slots=True)
class Card:
    days: tuple[Workday, ...] = ()  # in order; a day may be left out
    excused: frozenset[date] = frozenset()  # holidays and the like, which the rows do not show

    def with_own(self, stamps: Sequence[datetime]) -> "Card":
        """With those of the bot's own punches that it does not show yet."""
        if not stamps or not self.days:
            return self
        if today := _punched_on_time(self.days[-1], stamps):
            return Card((*self.days[:-1], today), self.excused)
        return Card(tuple(with_own_punches(self.days, stamps)), self.excused)

    def is_working_day(self, day: Workday) -> bool:
        return bool(day.due) and day.day not in self.excused

    def before(self, day: Workday) -> Workday | None:
        return next((each for each in self.days if each.day == day.day - DAY), None)

    def awaited(self, after: datetime) -> Iterator[Awaited]:
        """All that is expected later than `after`."""
        for day in self.days:
            if day.expected and day.expected[-1].end > after and self.is_working_day(day):
                yield from (each for each in self._awaited_on(day) if each.at > after)

    def odd_days_before(self, day: date) -> Iterator[Workday]:
        """Those left with an odd count, back to the last working day."""
        for earlier in reversed(self.days):
            if earlier.day < day:
                if earlier.is_odd:
                    yield earlier
                if self.is_working_day(earlier):
                    return

    def last_worked(self) -> Workday | None:
        return next((day for day in reversed(self.days) if day.made), None)

    def warnings(self, day: Workday, now: datetime) -> list[LabourWarning]:
        """Time after an entry with no exit counts for nothing: the exit may be forgotten."""
        if not day.made:
            return []
        previous, last = self.before(day), day.made[-1].at
        if previous and previous.premarks_breaks:
            day = current_workday(previous, day, last)
        return day_warnings(day, previous, last if day.is_open(now) else now)

    def is_plainly_fine(self, day: Workday, now: datetime) -> bool:
        """Whether the last punch broke no rule, and leaves no room for an unseen one that did."""
        marks, made, previous = _marks(day), day.made, self.before(day)
        if len(made) > len(marks) or abs(made[-1].at - marks[len(made) - 1]) > _NEAR:
            return False
        return not (previous and previous.is_odd) and not self.warnings(day, now)

    def _awaited_on(self, day: Workday) -> Iterator[Awaited]:
        start, end = day.due[0].start, day.due[-1].end
        for odd in self.odd_days_before(day.day):
            yield Awaited(Lapse.ODD_DAY, odd, start, not odd.is_open(start))
        if not day.made:
            yield Awaited(Lapse.ENTRY, day, start, not self._came_in_the_day_before(day, start))
            yield from (Awaited(Lapse.BREAK_END, day, it.end, False) for it in day.due_breaks)
            yield Awaited(Lapse.EXIT, day, end, False)
            return
        last = day.made[-1]
        if day.ends_a_column_early or last.at >= (end if last.is_entry else end - _NEAR):
            return
        breaks = breaks_to_punch(day, last.at)
        if breaks and not last.is_entry:
            current = breaks.pop(0)
            yield Awaited(Lapse.BREAK_END, day, max(current.end, last.at + current.length), True)
        yield from (Awaited(Lapse.BREAK_END, day, it.end, False) for it in breaks)
        yield Awaited(Lapse.EXIT, day, end, last.is_entry)

    def _came_in_the_day_before(self, day: Workday, start: datetime) -> bool:
        """Secullum may put an early entry for a midnight shift on the row before."""
        previous = self.before(day)
        return bool(previous and previous.made and previous.made[-1].at >= start - EARLIEST_ARRIVAL)


def _punched_on_time(day: Workday, stamps: Sequence[datetime]) -> Workday | None:
    """A short cut for the common case: a blank day, and each punch near its own time."""
    marks = _marks(day)
    if day.punches or day.justified or len(stamps) > len(marks):
        return None
    punches = []
    for column, at, mark in zip(COLUMNS, sorted(stamps), marks, strict=False):
        if abs(at - mark) > _NEAR:
            return None
        punches.append(Mark(column, at, on_card=False))
    return replace(day, punches=tuple(punches))


def _marks(day: Workday) -> list[datetime]:
    return [at for period in day.due for at in (period.start, period.end)]
