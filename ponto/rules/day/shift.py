"""What happened in a day: its punches, put in order and paired."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from enum import Enum, auto
from functools import cached_property
from itertools import islice, pairwise

from ponto.rules.day.cells import NO_TIME, Mark, Span, total
from ponto.rules.day.expectation import Expectation
from secullum import COLUMNS

_SAME_PUNCH = timedelta(minutes=1)  # Secullum stamps a live punch a little after the click
_ANOTHER_CLOCK = timedelta(minutes=5)  # from a punch in Slack to the same one on the wall
# Past these, an entry with no exit is a forgotten punch rather than someone still at work.
_LONGEST_OVERTIME = timedelta(hours=6)
_LONGEST_UNSCHEDULED_SHIFT = timedelta(hours=14)
_FURTHEST_CLOCK = timedelta(hours=3)  # that a wall clock in another zone runs ahead
# A punch this near the schedule's end is someone going home, whatever its column.
EARLY_EXIT = timedelta(minutes=30)
_LATE_EXIT = timedelta(hours=2)
# A break is the scheduled one if it is this long, and near its time or after this much work.
LEAST_MEAL = timedelta(minutes=20)
_NEAR_A_BREAK, _WORK_BEFORE_A_MEAL = timedelta(minutes=90), timedelta(hours=3)


class OwnStanding(Enum):
    COUNTS = auto()  # on its way, or accepted too lately for the card to show it
    SETTLED = auto()  # accepted long enough ago: if the card lacks it, HR took it off
    UNCONFIRMED = auto()
    FAILED = auto()
    UNMADE = auto()  # held for an answer, or expired


@dataclass(frozen=True, slots=True)
class OwnPunch:
    """A punch made through the bot. `at` is on its owner's clock, and `stamp` on Secullum's."""

    id: int
    at: datetime
    stamp: datetime
    standing: OwnStanding


def is_same_punch(one: datetime, other: datetime) -> bool:
    """Whether two times can be those of a single punch."""
    return abs(_minute(one) - _minute(other)) <= _SAME_PUNCH


@dataclass(frozen=True)
class Shift:
    """A night shift belongs to the day on which it began."""

    date: date
    expectation: Expectation = field(default_factory=Expectation)
    marks: tuple[Mark, ...] = ()
    """As the card has them, in column order, with our own punches that it does not show yet."""
    coded: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    """Each column that holds a code, with the code, which can reveal a health matter."""
    cutoff: datetime | None = None  # when the next day takes over, whatever is still open

    @cached_property
    def repeats(self) -> tuple[Mark, ...]:
        """Punches that only repeat the one before. A schedule may ask for two at one time."""
        periods = self.expectation.periods
        joints = [a.end for a, b in pairwise(periods) if is_same_punch(a.end, b.start)]
        ordered = sorted(self._punched, key=lambda mark: mark.at)
        pairs = [
            (earlier, later)
            for earlier, later in pairwise(ordered)
            if not any(abs(later.at - joint) <= EARLY_EXIT for joint in joints)
        ]
        same = tuple(later for earlier, later in pairs if is_same_punch(earlier.at, later.at))
        if same or not periods or len(self.marks) != 2 * len(periods) + 1:
            return same
        # There is one punch too many, so a wider gap will do.
        near = (later for earlier, later in pairs if later.at - earlier.at <= _ANOTHER_CLOCK)
        return tuple(islice(near, 1))

    @cached_property
    def is_out_of_order(self) -> bool:
        return any(later.at < earlier.at for earlier, later in pairwise(self._punched))

    @cached_property
    def made(self) -> tuple[Mark, ...]:
        """The punches that somebody made, as they would stand once put in order, each once."""
        if not self.repeats and not self.is_out_of_order:
            return self._punched
        kept = (mark for mark in self._punched if mark not in self.repeats)
        return in_columns(sorted(kept, key=lambda mark: mark.at), self.columns)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The columns that the person's own punches fill, in order."""
        passed_over = self._bridged | self.expectation.excused_columns | self._taken_by_codes
        return tuple(column for column in COLUMNS if column not in passed_over)

    @cached_property
    def holes(self) -> tuple[str, ...]:
        """The empty columns that stand before a filled one."""
        filled = {mark.column for mark in self.made}
        reached = COLUMNS[: max(map(COLUMNS.index, filled), default=0)]
        empty = (it for it in self.columns if it in reached and it not in filled)
        return tuple(column for column in empty if not self.is_excused_pair(column))

    @cached_property
    def is_odd(self) -> bool:
        """A code in the other column of its pair completes a punch."""
        return sum(not self.is_excused_pair(mark.column) for mark in self.made) % 2 == 1

    def is_excused_pair(self, column: str) -> bool:
        excused = self.expectation.excused_columns | self._taken_by_codes
        if not excused or len(excused) == len(COLUMNS):
            return False
        return COLUMNS[COLUMNS.index(column) ^ 1] in excused

    @cached_property
    def stretches(self) -> tuple[Span, ...]:
        """From each entry to its exit."""
        return tuple(self._neighbours(from_entry=True))

    @cached_property
    def punched_breaks(self) -> tuple[Span, ...]:
        return tuple(self._neighbours(from_entry=False))

    @cached_property
    def breaks_not_taken(self) -> tuple[Span, ...]:
        """Of the scheduled breaks. An errand or a coffee is not lunch."""
        owed = list(self.expectation.breaks)
        for taken in self.punched_breaks:
            if fitting := [planned for planned in owed if self.can_be(taken, planned)]:
                nearest = min(fitting, key=lambda it: abs(it.length - taken.length))
                owed = [planned for planned in owed if planned.start > nearest.start]
        return tuple(owed)

    def can_be(self, taken: Span, planned: Span | None) -> bool:
        """Whether a break can be the `planned` one or, with none planned, the day's meal."""
        least = min(planned.length / 2, LEAST_MEAL) if planned else LEAST_MEAL
        if planned and not self.expectation.is_flexible:
            is_timely = taken.start >= planned.start - _NEAR_A_BREAK
        else:
            is_timely = taken.length >= 2 * LEAST_MEAL
        is_earned = taken.start - self.made[0].at >= _WORK_BEFORE_A_MEAL
        return taken.length >= least and (is_timely or is_earned)

    @cached_property
    def premarked_breaks(self) -> tuple[Span, ...]:
        """The breaks that Secullum has filled in or, until it does, is going to."""
        if times := [mark.at for mark in self.marks if mark.premarked]:
            return tuple(map(Span, times[::2], times[1::2]))
        return self.breaks_not_taken if self.expectation.premarks_breaks else ()

    @property
    def breaks(self) -> tuple[Span, ...]:
        """Those punched, and those pre-marked within a stretch."""
        within = (it for it in self.premarked_breaks if any(map(it.shared_with, self.stretches)))
        return tuple(sorted([*self.punched_breaks, *within], key=lambda rest: rest.start))

    def worked_by(self, now: datetime | None) -> timedelta:
        """The time in closed pairs; given `now`, also that of a shift that is still open."""
        stretches = self.stretches
        if now and self.is_open_at(now):
            stretches = (*stretches, Span(self.made[-1].at, now))
        unpaid = (rest.shared_with(it) for rest in self.premarked_breaks for it in stretches)
        return total(stretches) - sum(unpaid, NO_TIME)

    def is_open_at(self, now: datetime) -> bool:
        """Whether the person clocked in and can be believed to be still at work."""
        made = self.made
        if not made or not made[-1].is_entry or self.is_excused_pair(made[-1].column):
            return False
        if self.ends_a_column_early or (self.cutoff and now >= self.cutoff):
            return False
        first, last, periods = made[0].at, made[-1].at, self.expectation.periods
        if now < first - _FURTHEST_CLOCK:
            return False
        if not periods or self.expectation.is_flexible:
            return now <= max(first + _LONGEST_UNSCHEDULED_SHIFT, last + _LONGEST_OVERTIME)
        start, end = periods[0].start, periods[-1].end
        if last > end + _LATE_EXIT and len(made) > 1:  # called back
            return now <= last + _LONGEST_OVERTIME
        return now <= end + max(first - start, NO_TIME) + _LONGEST_OVERTIME

    @cached_property
    def ends_a_column_early(self) -> bool:
        """Whether the last punch is the day's exit, in an entry's column after a forgotten one."""
        made, times = self.made, self.expectation.times
        if not 1 < len(made) < 2 * len(times) or not made[-1].is_entry:
            return False
        is_back_from_a_break = made[-1].at - made[-2].at <= _NEAR_A_BREAK
        if is_back_from_a_break and total(times) - total(self.stretches) > _LATE_EXIT:
            return False  # they came late, and have hours to go
        end = times[-1].end + max(made[0].at - times[-1].start, NO_TIME)
        return max(end - EARLY_EXIT, end - times[-1].length / 2) <= made[-1].at <= end + _LATE_EXIT

    @cached_property
    def clock_doubt(self) -> timedelta:
        """How far off its sums may be, where the card stamped our punches in another zone.

        Nothing says which zone the punches of a wall clock beside them are in.
        """
        gaps = [abs(mark.stamp - mark.at) for mark in self.made if mark.stamp]
        others = sum(mark.own_id is None for mark in self.made)
        return sum(gaps[:others], NO_TIME)

    @cached_property
    def _taken_by_codes(self) -> frozenset[str]:
        """No punch is missing there, whatever the code means. A leave's cells give way to one."""
        coded = frozenset(column for column, _ in self.coded)
        if not self.marks or COLUMNS[-1] in coded:
            return frozenset()
        return coded.difference(mark.column for mark in self.marks)

    @cached_property
    def _punched(self) -> tuple[Mark, ...]:
        return tuple(mark for mark in self.marks if not mark.premarked)

    def _neighbours(self, *, from_entry: bool) -> Iterator[Span]:
        """The time between punches in adjacent columns. A hole pairs with nothing."""
        at = {mark.column: mark for mark in self.made}
        for left, right in pairwise(column for column in COLUMNS if column not in self._bridged):
            if left in at and right in at and at[left].is_entry == from_entry:
                yield Span(at[left].at, at[right].at)

    @cached_property
    def _bridged(self) -> set[str]:
        """The columns that a pair reaches across: pre-marked breaks and a schedule's padding."""
        bridged = {mark.column for mark in self.marks if mark.premarked}
        filled = {mark.column for mark in self.marks}
        periods = self.expectation.periods
        pairs = [period.columns for period in periods]
        if periods and self.expectation.premarks_breaks:
            pairs.append((periods[0].columns[0], periods[-1].columns[1]))
        for entry, exit_ in pairs:
            between = COLUMNS[COLUMNS.index(entry) + 1 : COLUMNS.index(exit_)]
            if exit_ in filled and filled.isdisjoint(between):
                bridged.update(between)
        return bridged


def in_columns(marks: Sequence[Mark], columns: Sequence[str]) -> tuple[Mark, ...]:
    """A day that is full, or excused throughout, still shows every punch."""
    free = columns if len(columns) >= len(marks) else COLUMNS
    return tuple(
        replace(mark, column=free[min(place, len(free) - 1)]) for place, mark in enumerate(marks)
    )


def _minute(at: datetime) -> datetime:
    return at.replace(second=0, microsecond=0)
