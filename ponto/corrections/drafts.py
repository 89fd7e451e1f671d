"""Somebody's day in an open form: what can be done to it, and the correction that a wish makes."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from enum import StrEnum

from ponto.corrections.cells import same_entries
from ponto.corrections.columns import as_it_stands, free_periods, laid_out
from ponto.corrections.model import (
    CorrectionDetails,
    DayMove,
    Excuse,
    HoursAway,
    Mending,
    RowChange,
)
from ponto.corrections.moments import moment_of
from ponto.corrections.problems import CorrectionError, Problem
from ponto.corrections.rows import DayRow, RowPunch, Rows
from ponto.days.justifications import Justification
from ponto.rules.day import Duty, Span, is_same_punch
from ponto.rules.periods.period import DAY
from store.people.employees import Employee

_LONGEST_TIME_AWAY = timedelta(hours=12)


class Remedy(StrEnum):
    ADD = "add"
    DISREGARD = "disregard"
    MOVE = "move"
    REORDER = "reorder"
    EXCUSE = "excuse"
    EXPLAIN = "explain"


@dataclass(frozen=True)
class Wish:
    """What a form holds. A remedy's values count only while it is among `remedies`."""

    remedies: frozenset[Remedy] = frozenset()
    times: tuple[time | None, ...] = ()  # one for each field, filled in or not
    disregard: tuple[int, ...] = ()  # places among the row's punches
    moves: tuple[DayMove, ...] = ()
    groups: tuple[int, ...] = ()
    code: str | None = None
    away: tuple[time | None, time | None] = (None, None)
    usual_reason: str | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Draft:
    """The form carries only the `token`. The day need not be that of whoever opened it."""

    token: str
    employee: Employee
    rows: Rows
    now: datetime  # on the card's clock
    closed_days: Collection[date]  # of this one and its neighbours, those in a closed pay period
    justifications: Sequence[Justification]
    date: date
    waiting: Sequence[Mending] = ()  # asked for already
    # When the person punched in Slack, each with the time that Secullum gave it, if any.
    clicks: Mapping[datetime, datetime | None] = field(default_factory=dict)
    by_hr: bool = False  # it is written at once, with no request
    is_read: bool = True  # False if Secullum did not answer

    @property
    def row(self) -> DayRow:
        return self.rows[self.date]

    @property
    def moments(self) -> list[datetime]:
        return [punch.at for punch in self.row.punches]

    @property
    def free_periods(self) -> dict[int, Span | None]:
        return free_periods(self.row.day, self.moments)

    @property
    def remedies(self) -> list[Remedy]:
        """Those that make sense on this day."""
        if not self.is_read:
            return [Remedy.ADD]
        fits = {
            Remedy.ADD: self.date <= self.now.date() or bool(self.moments),
            Remedy.DISREGARD: bool(self.moments),
            Remedy.MOVE: bool(self.moves),
            Remedy.REORDER: self._is_out_of_place,
            Remedy.EXCUSE: bool(self.justifications and self.free_periods),
            Remedy.EXPLAIN: not self.by_hr and self.row.day.duty in (Duty.WORK, Duty.UNKNOWN),
        }
        return [remedy for remedy in Remedy if fits[remedy]]

    @property
    def moves(self) -> list[DayMove]:
        """The punches that a `Day` finds astray, and those on either side of each midnight."""
        moves = []
        for first in (self.date, self.date - DAY):
            earlier, later = self.rows.get(first), self.rows.get(first + DAY)
            if earlier is None or later is None or not self._may_move(earlier, later):
                continue
            strays = [it.stamp or it.at for it in earlier.day.marks if it.next_days_column]
            for at in strays or [punch.at for punch in later.on_card[:1]]:
                moves.append(DayMove(at.time(), later.date, earlier.date))
            moves += [DayMove(it.at.time(), first, later.date) for it in earlier.on_card[-1:]]
        return list(dict.fromkeys(moves))

    def _may_move(self, earlier: DayRow, later: DayRow) -> bool:
        has_come = later.date <= self.now.date() or bool(later.on_card)
        return has_come and earlier.day.earlier_record == later.day.earlier_record

    @property
    def _is_out_of_place(self) -> bool:
        row = self.row
        try:
            return not same_entries(laid_out(row, row.on_card), row.cells) and not row.awaited
        except CorrectionError:
            return False


def correction_of(draft: Draft, wish: Wish, reason: str) -> CorrectionDetails:
    """Raises CorrectionError if the wish does not fit the day."""
    row, punches = draft.row, {day: row.punches for day, row in draft.rows.items()}
    if draft.by_hr and row.day.earlier_record:
        raise CorrectionError(Problem.EARLIER_RECORD)
    disregarded = _disregard(punches[row.date], wish) if Remedy.DISREGARD in wish.remedies else []
    moves = _move(punches, wish) if Remedy.MOVE in wish.remedies else ()
    added = _added(draft, wish, punches, disregarded) if Remedy.ADD in wish.remedies else []
    moments = sorted([*(punch.at for punch in punches[row.date]), *added])
    excuse = _excuse(draft, wish, moments) if Remedy.EXCUSE in wish.remedies else None
    away = _time_away(draft, wish) if Remedy.EXPLAIN in wish.remedies else None
    before = after = as_it_stands(row)
    if wish.remedies - {Remedy.EXPLAIN}:
        after = laid_out(row, punches[row.date], added, excuse)
    if same_entries(before, after) and not (away or moves):
        raise CorrectionError(Problem.ALREADY_JUSTIFIED if excuse else Problem.CHANGES_NOTHING)
    touched = sorted({day for move in moves for day in (move.source, move.target)} - {row.date})
    return CorrectionDetails(
        day=row.date,
        mending=Mending(
            tuple(sorted(added)), tuple(at.time() for at in disregarded), moves, excuse, away
        ),
        reason=reason,
        before=before,
        after=after,
        asked_at=draft.now,
        in_closed_period=any(day in draft.closed_days for day in (row.date, *touched)),
        neighbours=tuple(
            RowChange(day, as_it_stands(draft.rows[day]), laid_out(draft.rows[day], punches[day]))
            for day in touched
        ),
        awaited=row.awaited,
        clicked=tuple(at for at in added if at in draft.clicks),
        of_earlier_record=row.day.earlier_record is not None,
    )


def clashes(day: date, one: Mending, other: Mending) -> bool:
    """Whether both ask for the same thing, in whole or in part."""
    groups = [set(it.excuse.groups if it.excuse else ()) for it in (one, other)]
    spans = [Span(it.away.start, it.away.end) for it in (one, other) if it.away]
    return bool(
        one == other
        or any(is_same_punch(at, its) for at in one.add for its in other.add)
        or one.brings(day) & other.brings(day)
        or one.takes(day) & other.takes(day)
        or groups[0] & groups[1]
        or (len(spans) == 2 and spans[0].shared_with(spans[1]))
    )


def _disregard(punches: list[RowPunch], wish: Wish) -> list[datetime]:
    """Take them out of `punches`."""
    places = sorted(set(wish.disregard), reverse=True)
    if not places or not set(places) <= set(range(len(punches))):
        raise CorrectionError(Problem.NO_PUNCH)
    return sorted(punches.pop(place).at for place in places)


def _move(punches: dict[date, list[RowPunch]], wish: Wish) -> tuple[DayMove, ...]:
    """Move them within `punches`."""
    moved = []
    for move in wish.moves:
        punch = next((it for it in punches.get(move.source, ()) if it.at.time() == move.at), None)
        if punch is None or move.target not in punches:
            raise CorrectionError(Problem.NO_MOVE)
        punches[move.source].remove(punch)
        moved.append((move.target, punch))
    if not moved:
        raise CorrectionError(Problem.NO_MOVE)
    for day, punch in moved:
        punches[day].append(punch)
    return wish.moves


def _added(
    draft: Draft, wish: Wish, punches: dict[date, list[RowPunch]], disregarded: Sequence[datetime]
) -> list[datetime]:
    added: list[datetime] = []
    own = [punch.at for punch in punches[draft.date]]
    taken = Counter(at.time() for at in disregarded) + Mending(moves=wish.moves).takes(draft.date)
    for place, clock in enumerate(wish.times):
        if clock is None:
            continue
        at = moment_of(draft.row.day, clock, [*own, *added])
        at = next((it for it in draft.clicks if it.time() == clock and _is_its(draft, it)), at)
        if at > draft.now:
            raise CorrectionError(Problem.FUTURE_TIME, place=place)
        if clock in taken:
            raise CorrectionError(Problem.ALREADY_PUNCHED, at, place)
        for problem, twin in _twins(draft, punches, added):
            if is_same_punch(twin, at):
                raise CorrectionError(problem, twin, place)
        added.append(at)
    if not added:
        raise CorrectionError(Problem.NO_TIME)
    return added


def _is_its(draft: Draft, click: datetime) -> bool:
    """Whether a punch that was tried then belongs to the draft's day."""
    return any(is_same_punch(it.stamp, click) for it in draft.row.day.uncounted)


def _twins(
    draft: Draft, punches: dict[date, list[RowPunch]], added: Sequence[datetime]
) -> Iterator[tuple[Problem, datetime]]:
    """Every punch that an added one must not repeat."""
    for day, row_punches in punches.items():
        for punch in row_punches:
            if punch.at in draft.rows[day].awaited:
                yield Problem.ALREADY_ON_ITS_WAY, punch.at
            else:
                is_here = day == draft.date
                yield Problem.ALREADY_PUNCHED if is_here else Problem.ON_ANOTHER_DAY, punch.at
    yield from ((Problem.ALREADY_PUNCHED, at) for at in added)


def _excuse(draft: Draft, wish: Wish, punches: Sequence[datetime]) -> Excuse:
    free, groups = free_periods(draft.row.day, punches), tuple(sorted(set(wish.groups)))
    if not groups or not free.keys() >= set(groups):
        raise CorrectionError(Problem.NO_FREE_PERIOD)
    hours = {it: (span.start.time(), span.end.time()) for it in groups if (span := free[it])}
    return Excuse(groups, _justification(draft, wish.code), hours)


def _time_away(draft: Draft, wish: Wish) -> HoursAway:
    first, last = wish.away
    if first is None or last is None:
        raise CorrectionError(Problem.NO_HOURS)
    start = moment_of(draft.row.day, first, ())
    end = datetime.combine(start.date() if last > first else start.date() + DAY, last)
    if end - start > _LONGEST_TIME_AWAY:
        raise CorrectionError(Problem.NO_HOURS)
    return HoursAway(start, end, _justification(draft, wish.code) if wish.code else None)


def _justification(draft: Draft, code: str | None) -> Justification:
    found = next((it for it in draft.justifications if it.code == code), None)
    if found is None:
        raise CorrectionError(Problem.UNKNOWN_JUSTIFICATION)
    return found
