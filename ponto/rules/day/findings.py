"""What is wrong with a day, and the mend that fits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from itertools import combinations

from ponto.rules.day.cells import NO_TIME, Mark
from ponto.rules.day.expectation import Duty
from ponto.rules.day.progress import current_break, legal_break
from ponto.rules.day.shift import OwnPunch, OwnStanding, Shift

_A_SECOND_TRY = timedelta(minutes=10)
_AROUND_A_SHIFT = timedelta(hours=1)
_NOT_COUNTED = (OwnStanding.FAILED, OwnStanding.UNCONFIRMED)


class Mend(StrEnum):
    ADD_PUNCH = "add_punch"
    DISREGARD = "disregard"
    REORDER = "reorder"
    MOVE = "move"  # from the next day's row to this one
    EXCUSE = "excuse"


class Fault(StrEnum):
    REPEATED_PUNCH = "repeated_punch"
    OUT_OF_ORDER = "out_of_order"
    ON_THE_NEXT_DAY = "on_the_next_day"
    MISSING_PUNCH = "missing_punch"
    FAILED_PUNCH = "failed_punch"
    NO_PUNCHES = "no_punches"
    BREAK_NOT_PUNCHED = "break_not_punched"
    HOURS_SHORT = "hours_short"


_MENDS = {
    Fault.REPEATED_PUNCH: Mend.DISREGARD,
    Fault.OUT_OF_ORDER: Mend.REORDER,
    Fault.ON_THE_NEXT_DAY: Mend.MOVE,
    Fault.HOURS_SHORT: Mend.EXCUSE,
}


@dataclass(frozen=True, slots=True)
class MissingPunch:
    """Where a punch belongs, and when it was expected or tried.

    The column may be taken: after a forgotten punch, the rest sit a column early.
    """

    column: str
    expected_at: datetime | None


@dataclass(frozen=True, slots=True)
class Finding:
    fault: Fault
    marks: tuple[Mark, ...] = ()  # to disregard, or to move
    times: tuple[datetime, ...] = ()  # to add, where they are known
    short_by: timedelta = NO_TIME

    @property
    def mend(self) -> Mend:
        return _MENDS.get(self.fault, Mend.ADD_PUNCH)


def is_over(shift: Shift, now: datetime) -> bool:
    """Whether no more punches are expected."""
    if shift.is_open_at(now) or current_break(shift, now):
        return False
    if shift.expectation.periods and not shift.expectation.is_flexible:
        return now > shift.expectation.periods[-1].end
    return shift.date < now.date()


def expected_time(shift: Shift, now: datetime) -> timedelta:
    """Where a code covers part of a day without saying how much, nothing is taken to be short."""
    expectation = shift.expectation
    is_vague = expectation.is_flexible and expectation.excused_columns
    if (is_vague or expectation.is_marked_at_work) and is_over(shift, now):
        return min(expectation.due_time, shift.worked_by(now))
    return expectation.due_time


def findings(shift: Shift, uncounted: Sequence[OwnPunch], now: datetime) -> Iterator[Finding]:
    if shift.expectation.duty in (Duty.EXEMPT, Duty.NOT_EMPLOYED):
        return
    if shift.repeats:
        yield Finding(Fault.REPEATED_PUNCH, shift.repeats)
    if shift.is_out_of_order:
        yield Finding(Fault.OUT_OF_ORDER)
    if strays := tuple(mark for mark in shift.marks if mark.next_days_column):
        yield Finding(Fault.ON_THE_NEXT_DAY, strays)
    if not shift.is_open_at(now) and (shift.is_odd or shift.holes):
        yield Finding(Fault.MISSING_PUNCH, times=_times(missing_punches(shift)))
    elif is_over(shift, now) and shift.expectation.duty is Duty.WORK:
        yield from _time_missing(shift, now)
    for punch in uncounted:
        if punch.standing in _NOT_COUNTED and _is_still_lacking(shift, punch.at):
            yield Finding(Fault.FAILED_PUNCH, times=(punch.at,))


def missing_punches(shift: Shift) -> tuple[MissingPunch, ...]:
    """The punches that were most likely forgotten, or are still to come, earliest first."""
    made = [mark for mark in shift.made if not shift.is_excused_pair(mark.column)]
    columns = [column for column in shift.columns if not shift.is_excused_pair(column)]
    due = due_punches(shift)
    if shift.holes or len(made) >= len(due):
        # Holes show what is missing; and past the schedule, only an open pair does.
        filled, reach = {mark.column for mark in made}, len(made) + len(shift.holes)
        wanted = range(max(reach + reach % 2, len(due)))
        places = [place for place in wanted[: len(columns)] if columns[place] not in filled]
    else:
        places = _unmatched([mark.at for mark in made], due)
    return tuple(
        MissingPunch(columns[place], due[place] if place < len(due) else None)
        for place in places
        if place < len(columns)
    )


def due_punches(shift: Shift) -> list[datetime]:
    """The moments at which the schedule expects the person to punch."""
    periods = shift.expectation.times if shift.expectation.duty is Duty.WORK else ()
    due = [at for period in periods for at in (period.start, period.end)]
    return [due[0], due[-1]] if due and shift.premarked_breaks else due


def _time_missing(shift: Shift, now: datetime) -> Iterator[Finding]:
    expectation, made = shift.expectation, shift.made
    short_by = expected_time(shift, now) - shift.worked_by(now)
    if not made:
        if short_by > expectation.daily_tolerance:
            yield Finding(Fault.NO_PUNCHES, times=tuple(due_punches(shift)), short_by=short_by)
        return
    meal = max(expectation.breaks, key=lambda rest: rest.length, default=None)
    is_worked_through = meal and any(it.shared_with(meal) == meal.length for it in shift.stretches)
    is_owed = legal_break(shift.worked_by(now)) and not expectation.is_flexible
    if meal and is_worked_through and is_owed and not shift.breaks:
        yield Finding(Fault.BREAK_NOT_PUNCHED, times=(meal.start, meal.end))
    if short_by > expectation.daily_tolerance + shift.clock_doubt and not _is_punctual(shift):
        yield Finding(Fault.HOURS_SHORT, short_by=short_by)


def _is_punctual(shift: Shift) -> bool:
    due, tolerance = due_punches(shift), shift.expectation.tolerance
    gaps = (abs(it.at.replace(second=0) - at) for it, at in zip(shift.made, due, strict=False))
    return len(due) == len(shift.made) and all(gap <= tolerance for gap in gaps)


def _is_still_lacking(shift: Shift, tried_at: datetime) -> bool:
    """A whole day shows nothing of a second spell of work, hours before or after it."""
    made = shift.made
    if any(abs(mark.at - tried_at) <= _A_SECOND_TRY for mark in made):
        return False
    if not made:
        return shift.expectation.duty is not Duty.EXCUSED
    if missing_punches(shift):
        return True
    is_within = made[0].at - _AROUND_A_SHIFT <= tried_at <= made[-1].at + _AROUND_A_SHIFT
    periods = shift.expectation.periods
    return not (
        is_within or any(it.start - _AROUND_A_SHIFT <= tried_at <= it.end for it in periods)
    )


def _times(missing: Sequence[MissingPunch]) -> tuple[datetime, ...]:
    return tuple(it.expected_at for it in missing if it.expected_at)


def _unmatched(punches: list[datetime], due: list[datetime]) -> list[int]:
    """The places left over when the punches, in order, take the times that lie nearest."""

    def distance(places: tuple[int, ...]) -> float:
        pairs = zip(punches, places, strict=True)
        return sum(abs(at - due[place]).total_seconds() for at, place in pairs)

    matched = min(combinations(range(len(due)), len(punches)), key=distance)
    return [place for place in range(len(due)) if place not in matched]
