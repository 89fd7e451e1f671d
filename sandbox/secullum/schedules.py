"""Work schedules: the times at which a person is expected to punch."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

DAY_MINUTES = 24 * 60


@dataclass(frozen=True)
class Schedule:
    """Each day's `HH:MM` times: Monday to Sunday, or a cycle that begins on `cycle_start`."""

    name: str
    days: tuple[tuple[str, ...], ...]
    cycle_start: date | None = None
    number: int | None = None
    pads_break: bool = False
    """Whether a day with no break is shown with `00:00`, `00:00` in the middle."""

    @classmethod
    def weekly(cls, name: str, *times: str, weekdays: Iterable[int] = range(5)) -> Self:
        worked = set(weekdays)
        return cls(name, tuple(times if weekday in worked else () for weekday in range(7)))

    @classmethod
    def alternating(cls, name: str, *times: str, start: date) -> Self:
        """One day on and one off, as in a 12×36 rota. `start` is any day on."""
        return cls(name, (times, ()), cycle_start=start)

    def times_on(self, day: date) -> tuple[str, ...]:
        if self.cycle_start is None:
            return self.days[day.weekday()]
        return self.days[(day - self.cycle_start).days % len(self.days)]

    def minutes_on(self, day: date) -> list[int]:
        return running_minutes(self.times_on(day))

    @property
    def closing_minute(self) -> int:
        """Until when a punch may belong to the day before: halfway between two night shifts."""
        for times in filter(None, self.days):
            minutes = running_minutes(times)
            if minutes[-1] >= DAY_MINUTES:
                return (minutes[-1] - DAY_MINUTES + minutes[0]) // 2
        return 0


def running_minutes(times: Iterable[str]) -> list[int]:
    """Minutes since the first day's midnight, going past 24 hours in a night shift."""
    minutes: list[int] = []
    for text in times:
        minute = int(text[:2]) * 60 + int(text[3:])
        minutes.append(minute + DAY_MINUTES if minutes and minute < minutes[-1] else minute)
    return minutes


def spans(minutes: list[int]) -> list[int]:
    """The length of each entry-and-exit pair."""
    return [end - start for start, end in zip(minutes[::2], minutes[1::2], strict=False)]


def each_day(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days=offset) for offset in range((last - first).days + 1))


OFFICE = Schedule.weekly("Comercial", "08:00", "12:00", "13:00", "17:00")
NIGHT = Schedule.weekly("Noturno", "22:00", "02:00", "03:00", "06:00")
TWELVE_BY_THIRTY_SIX = Schedule.alternating(
    "Plantão 12x36", "07:00", "12:00", "13:00", "19:00", start=date(2024, 1, 1)
)
