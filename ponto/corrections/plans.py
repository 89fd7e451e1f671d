"""The writes that put a forgotten punch, or a justification, in its place.

After a forgotten punch the later ones sit a column early. They are moved right, last first and
each into an empty cell, so a card caught at any step gives the rest of the same plan.
"""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime, time, timedelta

from ponto.corrections.card import (
    Disregard,
    Edit,
    EditableDay,
    Justify,
    Swap,
    TypeIn,
    columns_of,
    group_of,
)
from ponto.corrections.problems import CorrectionError, Problem
from ponto.rules.periods.period import DAY
from ponto.rules.workday import Mark, Span, Workday, missing_punches
from secullum import COLUMNS

_AROUND_THE_SCHEDULE = timedelta(hours=2)
_LONGEST_STRETCH = timedelta(hours=14)
# Nearer than this to the punch in its column, a typed time is an attempt to alter that punch.
ANOTHER_PUNCH = timedelta(hours=1)


def moment_of(day: Workday, column: str, clock: time) -> datetime:
    """When a typed time was: on a night shift, or after a late evening, it is on the next date."""
    same = datetime.combine(day.day, clock)
    if day.expected:
        start, end = day.expected[0].start, day.expected[-1].end
        near = [
            at
            for at in (same - DAY, same, same + DAY)
            if start - _AROUND_THE_SCHEDULE <= at <= end + _AROUND_THE_SCHEDULE
        ]
        if near:  # a 24-hour shift meets the same time twice
            return near[0] if column == COLUMNS[0] else near[-1]
    before = [it.at for it in day.made if _place(it.column) < _place(column)]
    is_next_date = before and same < before[0] and same + DAY - before[-1] <= _LONGEST_STRETCH
    return same + DAY if is_next_date else same


def lacking_columns(day: Workday) -> list[str]:
    """The columns whose punches the schedule misses, wherever the others now sit."""
    return [it.column for it in missing_punches(_closed_up(day))]


def punch_plan(card: EditableDay, column: str, at: datetime, reason: str) -> list[Edit]:
    day = card.workday
    for punch in day.punches:
        if punch.at == at:
            raise CorrectionError(Problem.ALREADY_PUNCHED, at.time())
    for punch in reversed(day.made):
        if punch.at < at and _place(punch.column) >= _place(column):
            problem = Problem.COLUMN_TAKEN if punch.column == column else Problem.TOO_LATE
            raise CorrectionError(problem, punch.at.time())
    later = [punch for punch in day.made if punch.at > at]
    if later and _place(later[0].column) <= _place(column):
        _check_sits_early(day, later[0], column, at)
    return [*_moves(day, later, past=column), TypeIn(column, at.time(), reason)]


def replacement_plan(
    card: EditableDay, column: str, at: datetime, late: time, reason: str
) -> list[Edit]:
    """Secullum alters no original punch, so the `late` one is disregarded and the time typed."""
    holder = next((it for it in card.workday.made if it.at.time() == late), None)
    if holder is None:
        return punch_plan(card, column, at, reason)
    if holder.column != column:
        raise CorrectionError(Problem.COLUMN_TAKEN, late)
    return [Disregard(column, reason), TypeIn(column, at.time(), reason)]


def free_periods(day: Workday) -> dict[int, Span | None]:
    """The groups of columns whose period has no punch, each with its hours if they are known."""
    if not day.schedule_known:
        return {1: None}
    lacking = {it.expected_at for it in missing_punches(_closed_up(day))}
    return {
        group_of(period.columns[0]): Span(period.start, period.end)
        for period in day.expected
        if not day.made
        or {period.start, period.end} <= lacking
        or dict(day.justified).keys() >= set(period.columns)
    }


def justification_plan(card: EditableDay, groups: Collection[int], code: str) -> list[Edit]:
    """Groups that have the code already are left alone."""
    day = card.workday
    free, coded = free_periods(day), dict(day.justified)
    wanted = [it for it in sorted(groups) if coded.get(columns_of(it)[0]) != code]
    if not wanted:
        return []
    if not free.keys() >= set(wanted):
        raise CorrectionError(Problem.NO_FREE_PERIOD)
    reserved = [column for group in wanted for column in columns_of(group)]
    start = first.start if (first := free[wanted[0]]) else datetime.max
    if any(punch.at <= start and punch.column in reserved for punch in day.made):
        raise CorrectionError(Problem.NO_FREE_PERIOD)
    later = [punch for punch in day.made if punch.at > start]
    moves = _moves(day, later, past=reserved[0], reserved=reserved)
    return [*moves, *(Justify(group, code) for group in wanted)]


def _check_sits_early(day: Workday, punch: Mark, column: str, at: datetime) -> None:
    """A punch gives way only to one that was forgotten, never to another time for itself."""
    lacking = lacking_columns(day)
    proper = [it for it in day.columns if it not in lacking]  # where the punches belong
    place = day.made.index(punch)
    if column in lacking and place < len(proper) and _place(proper[place]) > _place(column):
        return
    if punch.column != column:
        raise CorrectionError(Problem.TOO_EARLY, punch.at.time())
    is_past_the_schedule = len(day.made) > max(2 * len(day.due), 2)
    if not (day.is_odd and (is_past_the_schedule or punch.at - at >= ANOTHER_PUNCH)):
        raise CorrectionError(Problem.COLUMN_TAKEN, punch.at.time())


def _moves(
    day: Workday, later: list[Mark], *, past: str, reserved: Collection[str] = ()
) -> list[Swap]:
    usable = [it for it in day.columns if it not in reserved]
    moves, floor = [], _place(past) + 1
    for punch in later:
        floor = max(floor, _place(punch.column))
        target = next((it for it in usable if _place(it) >= floor), None)
        if target is None:
            raise CorrectionError(Problem.NO_ROOM)
        if target != punch.column:
            moves.append(Swap(punch.column, target))
        floor = _place(target) + 1
    return moves[::-1]


def _closed_up(day: Workday) -> Workday:
    """The day with no holes between its punches."""
    made = [replace(it, column=column) for it, column in zip(day.made, day.columns, strict=False)]
    punches = [*made, *(punch for punch in day.punches if punch.premarked)]
    return replace(day, punches=tuple(sorted(punches, key=lambda it: _place(it.column))))


def _place(column: str) -> int:
    return COLUMNS.index(column)
