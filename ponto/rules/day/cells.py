"""The cells of a time card's row, placed in time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import pairwise

from ponto.rules.periods.period import DAY
from secullum import PunchKind, Slot

NO_TIME = timedelta(0)
_MIDNIGHT = time(0)
_LONGEST_STRETCH = timedelta(hours=16)
EARLIEST_ARRIVAL = timedelta(hours=2)


@dataclass(frozen=True, slots=True)
class Span:
    start: datetime
    end: datetime

    @property
    def length(self) -> timedelta:
        return max(self.end - self.start, NO_TIME)

    def shared_with(self, other: "Span") -> timedelta:
        return Span(max(self.start, other.start), min(self.end, other.end)).length


@dataclass(frozen=True, slots=True)
class ExpectedPeriod(Span):
    """A stretch of the schedule, and the columns that its two ends stand in."""

    columns: tuple[str, str]


@dataclass(frozen=True, slots=True)
class Mark:
    """A punch. Until it is `on_card` its column is a guess; nobody made a `premarked` one."""

    column: str
    at: datetime
    on_card: bool = True
    premarked: bool = False
    own_id: int | None = None  # the bot's punch that it is
    stamp: datetime | None = None  # the card's time, where that is on another zone's clock
    next_days_column: str | None = None  # where Secullum put it, if on the next day's row

    @property
    def is_entry(self) -> bool:
        return self.column.startswith("Entrada")


def total(spans: Iterable[Span]) -> timedelta:
    return sum((span.length for span in spans), NO_TIME)


def read_schedule(day: date, slots: Sequence[Slot]) -> tuple[ExpectedPeriod, ...]:
    """The periods of the `Memoria` cells."""
    marks = tuple((slot.column, slot.expected) for slot in slots if slot.expected is not None)
    return _periods(day, marks)


@lru_cache(maxsize=1024)  # a whole company shares a few schedules
def _periods(day: date, marks: tuple[tuple[str, time], ...]) -> tuple[ExpectedPeriod, ...]:
    kept: list[tuple[str, datetime]] = []
    for column, mark in _without_padding(marks):
        at = datetime.combine(kept[-1][1].date() if kept else day, mark)
        # An exit at its entry's time ends a 24-hour shift; an entry at its exit's follows on.
        is_next_day = kept and (at <= kept[-1][1] if len(kept) % 2 else at < kept[-1][1])
        kept.append((column, at + DAY if is_next_day else at))
    return tuple(
        ExpectedPeriod(start, end, (entry, exit_))
        for (entry, start), (exit_, end) in zip(kept[::2], kept[1::2], strict=False)
    )


def _without_padding(marks: Iterable[tuple[str, time]]) -> list[tuple[str, time]]:
    """Two midnights in a row are padding. One alone is a real start or end."""
    kept: list[tuple[str, time]] = []
    for column, mark in marks:
        if kept and kept[-1][1] == mark == _MIDNIGHT:
            kept.pop()
        else:
            kept.append((column, mark))
    return kept


def read_marks(
    day: date,
    slots: Sequence[Slot],
    schedule: Sequence[Span],
    premarks_breaks: bool,
    read_at: datetime = datetime.min,
) -> tuple[Mark, ...]:
    """The punches that count, in slot order, each on its true date."""
    punches: list[Mark] = []
    prefilled = set()
    for slot in slots:
        source = slot.source
        if slot.time is None or (source and source.kind == PunchKind.DISREGARDED):
            continue
        if source and source.date:
            at = datetime.combine(source.date, slot.time)
        elif punches:
            at = min(
                _following(punches[-1].at, slot.time, schedule),
                datetime.combine(day + DAY, slot.time),
            )
            at += DAY if len(punches) == 1 and _ends_24_hours(at, schedule, read_at) else NO_TIME
        else:
            at = _opening(datetime.combine(day, slot.time), schedule)
        is_as_scheduled = premarks_breaks and source is None and slot.time == slot.expected
        if is_as_scheduled or (source and source.kind == PunchKind.PREFILLED):
            prefilled.add(slot.column)
        punches.append(Mark(slot.column, at))
    return _with_premarked_breaks(punches, prefilled) if prefilled else tuple(punches)


def _opening(at: datetime, schedule: Sequence[Span]) -> datetime:
    """An undated first punch is on the row's day, unless a night schedule says otherwise."""
    if not schedule:
        return at
    start, end = schedule[0].start, schedule[-1].end
    if end.date() > at.date() and at + DAY - end < start - at:
        return at + DAY
    return at - DAY if start - (at - DAY) <= EARLIEST_ARRIVAL else at


def _following(previous: datetime, clock: time, schedule: Sequence[Span]) -> datetime:
    """Time that goes backwards crossed midnight, unless the cells are merely out of order."""
    at = datetime.combine(previous.date(), clock)
    if at >= previous:
        return at
    is_round_the_clock = any(period.length > _LONGEST_STRETCH for period in schedule)
    return at + DAY if is_round_the_clock or at + DAY - previous <= _LONGEST_STRETCH else at


def _ends_24_hours(second: datetime, schedule: Sequence[Span], read_at: datetime) -> bool:
    """With no break, such a shift's exit reads like its entry made again."""
    is_one_stretch = len(schedule) == 1 and schedule[0].length > _LONGEST_STRETCH
    return is_one_stretch and second + DAY <= min(read_at, schedule[0].end + EARLIEST_ARRIVAL)


def _with_premarked_breaks(punches: list[Mark], prefilled: set[str]) -> tuple[Mark, ...]:
    marked = {
        punch.column
        for out, back in pairwise(punches)
        if not out.is_entry and back.is_entry and {out.column, back.column} <= prefilled
        for punch in (out, back)
    }
    return tuple(replace(punch, premarked=punch.column in marked) for punch in punches)
