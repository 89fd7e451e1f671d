"""What a day holds: punches, justifications, schedule and time worked."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import pairwise

from ponto.rules.workday.card import ExpectedPeriod, Mark, Span, read_punches, read_schedule, total
from secullum import COLUMNS, CardDay

_DAY_OFF_CODES = frozenset({"FOLGA", "FERIADO"})
# Past these, an entry with no exit is a forgotten punch rather than someone still at work.
_LONGEST_OVERTIME = timedelta(hours=6)
_LONGEST_UNSCHEDULED_SHIFT = timedelta(hours=14)
# A punch this near the schedule's end is someone going home, whatever its column.
_EARLY_EXIT = timedelta(minutes=30)
_LATE_EXIT = timedelta(hours=2)


@dataclass(frozen=True, slots=True)
class Workday:
    """A row of the time card. A night shift belongs to the day on which it began."""

    day: date
    punches: tuple[Mark, ...] = ()
    """In slot order, never sorted."""
    expected: tuple[ExpectedPeriod, ...] = ()
    justified: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    """Each column that holds a code, with the code, which can reveal a health matter."""
    schedule_known: bool = False
    day_off: bool = False
    neutral: bool = False
    premarks_breaks: bool = False
    """The person does not punch for breaks: Secullum fills them in (CLT art. 74 §2)."""

    @classmethod
    def of(cls, day: date, row: CardDay | None) -> "Workday":
        """The day as its row tells it. With no row, nothing is known of it."""
        if row is None:
            return cls(day)
        schedule = read_schedule(day, row.slots)
        punches = read_punches(day, row.slots, schedule)
        justified = tuple((slot.column, slot.code) for slot in row.slots if slot.code)
        codes = {code.upper() for _, code in justified}
        is_off = row.day_off or not schedule or (bool(codes) and codes <= _DAY_OFF_CODES)
        return cls(
            day,
            punches,
            expected=() if is_off else schedule,
            justified=justified,
            schedule_known=True,
            day_off=is_off,
            neutral=row.neutral,
            premarks_breaks=any(punch.premarked for punch in punches),
        )

    @property
    def codes(self) -> tuple[str, ...]:
        """The day's justifications, each once."""
        return tuple(dict.fromkeys(code for _, code in self.justified))

    @property
    def made(self) -> tuple[Mark, ...]:
        """The punches that somebody made: all but the pre-marked."""
        if not self.premarks_breaks:
            return self.punches
        return tuple(punch for punch in self.punches if not punch.premarked)

    @property
    def is_odd(self) -> bool:
        return len(self.punches) % 2 == 1

    @property
    def expected_time(self) -> timedelta:
        return total(self.expected)

    @property
    def due(self) -> tuple[ExpectedPeriod, ...]:
        """The expected periods that call for punches: not justified, nor on a neutral day."""
        if self.neutral:
            return ()
        if not self.justified:
            return self.expected
        coded = dict(self.justified).keys()
        return tuple(period for period in self.expected if coded.isdisjoint(period.columns))

    @property
    def due_time(self) -> timedelta:
        return total(self.due)

    @property
    def due_breaks(self) -> tuple[Span, ...]:
        return tuple(Span(a.end, b.start) for a, b in pairwise(self.due) if a.end < b.start)

    @property
    def premarked_breaks(self) -> tuple[Span, ...]:
        """The breaks that Secullum has filled in or, until it does, is going to."""
        marks = [punch.at for punch in self.punches if punch.premarked]
        if marks or not self.premarks_breaks or len(self.punches) > 2:
            return tuple(map(Span, marks[::2], marks[1::2]))
        return self.due_breaks

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns that the person's own punches fill, in order."""
        passed_over = self._bridged() | dict(self.justified).keys()
        return tuple(column for column in COLUMNS if column not in passed_over)

    @property
    def holes(self) -> tuple[str, ...]:
        """The empty columns that stand before a filled one."""
        filled = {punch.column for punch in self.made}
        reached = COLUMNS[: max(map(COLUMNS.index, filled), default=0)]
        return tuple(each for each in self.columns if each in reached and each not in filled)

    @property
    def breaks(self) -> tuple[Span, ...]:
        """The breaks between an exit and the next entry, and those pre-marked in a closed pair."""
        pairs = list(self._neighbours(from_entry=True))
        premarked = [rest for rest in self.premarked_breaks if any(map(rest.shared_with, pairs))]
        punched = self._neighbours(from_entry=False)
        return tuple(sorted([*punched, *premarked], key=lambda rest: rest.start))

    def worked(self, now: datetime | None = None) -> timedelta:
        """The time in closed pairs; given `now`, also that of a shift that is still open."""
        stretches = list(self._neighbours(from_entry=True))
        if now and self.is_open(now):
            stretches.append(Span(self.made[-1].at, now))
        rests = self.premarked_breaks
        unpaid = (rest.shared_with(stretch) for rest in rests for stretch in stretches)
        return total(stretches) - sum(unpaid, timedelta(0))

    def is_open(self, now: datetime) -> bool:
        """Whether the person clocked in and can be believed to be still at work."""
        made = self.made
        if not made or not made[-1].is_entry or self.ends_a_column_early:
            return False
        if not self.expected:
            return now <= made[0].at + _LONGEST_UNSCHEDULED_SHIFT
        start, end = self.expected[0].start, self.expected[-1].end
        called_back = next((punch for punch in made if punch.at > end + _LATE_EXIT), None)
        if called_back and called_back.is_entry:
            return now <= called_back.at + _LONGEST_UNSCHEDULED_SHIFT
        return now <= end + max(made[0].at - start, timedelta(0)) + _LONGEST_OVERTIME

    @property
    def ends_a_column_early(self) -> bool:
        """Whether the last punch is the day's exit, in an entry's column after a forgotten one."""
        made, due = self.made, self.due
        if not 1 < len(made) < 2 * len(due) or not made[-1].is_entry:
            return False
        end = due[-1].end
        return max(end - _EARLY_EXIT, end - due[-1].length / 2) <= made[-1].at <= end + _LATE_EXIT

    def _neighbours(self, *, from_entry: bool) -> Iterator[Span]:
        """The time between punches in adjacent columns. A hole pairs with nothing."""
        bridged = self._bridged()
        at = {punch.column: punch for punch in self.made}
        for left, right in pairwise(column for column in COLUMNS if column not in bridged):
            if left in at and right in at and at[left].is_entry == from_entry:
                yield Span(at[left].at, at[right].at)

    def _bridged(self) -> set[str]:
        """The columns that a pair reaches across: pre-marked breaks and a schedule's padding."""
        bridged = {punch.column for punch in self.punches if punch.premarked}
        filled = {punch.column for punch in self.punches}
        for period in self.expected:
            entry, exit_ = period.columns
            padding = COLUMNS[COLUMNS.index(entry) + 1 : COLUMNS.index(exit_)]
            if exit_ in filled and filled.isdisjoint(padding):
                bridged.update(padding)
        return bridged
