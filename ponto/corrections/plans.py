"""The next write that a correction needs.

It is worked out from the card as it is now, so one that stopped at any step carries on from there.
Each swap puts a punch in its final column, so none is ever needed twice.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from ponto.corrections.cells import (
    Cell,
    Cells,
    Disregard,
    Edit,
    Justify,
    MoveToDay,
    Swap,
    TypeIn,
    by_column,
    times_in,
)
from ponto.corrections.columns import free_periods, laid_out
from ponto.corrections.model import CorrectionDetails, Mending, RowChange
from ponto.corrections.moments import may_stand_for
from ponto.corrections.problems import DAY_CHANGED, CorrectionError
from ponto.corrections.rows import DayRow, Rows
from ponto.requests.model import CannotFileError
from ponto.rules.day import is_same_punch

_ON_ITS_WAY = timedelta(minutes=15)  # a wall clock's punch takes some minutes to reach the card


def next_edit(
    correction: CorrectionDetails, rows: Rows, others: Sequence[Mending] = ()
) -> tuple[date, Edit] | None:
    """The edit and its row, or None when all is written. `others` were approved for that day."""
    correction = _as_they_arrived(correction, rows)
    left = correction.left_to_do({day: row.cells for day, row in rows.items()})
    try:
        step = next(_edits(correction, left, rows), None)
    except CorrectionError:
        raise CannotFileError(DAY_CHANGED) from None
    row = rows[correction.day]
    if _has_lost_punches(correction, left, row, others):
        raise CannotFileError(DAY_CHANGED)
    if step and not _still_fits(correction, left, row, others):
        raise CannotFileError(DAY_CHANGED)
    return step


def _edits(correction: CorrectionDetails, left: Mending, rows: Rows) -> Iterator[tuple[date, Edit]]:
    """Only the first is good: Secullum chooses where a moved punch lands."""
    for at in left.disregard:
        yield correction.day, Disregard(_column_of(rows[correction.day], at))
    for move in left.moves:
        yield move.source, MoveToDay(_column_of(rows[move.source], move.at), move.target)
    for change in correction.rows:
        row, mending = rows[change.day], left if change.day == correction.day else Mending()
        for edit in _toward(row.cells, _goal(change, row, mending)):
            yield change.day, edit
        if mending.excuse:
            yield change.day, Justify(mending.excuse.groups[0], mending.excuse.justification.code)


def _column_of(row: DayRow, at: time) -> str:
    """Of two punches in one minute, the second."""
    holders = [column for column, cell in by_column(row.cells).items() if cell.punch == at]
    if not holders:
        raise CannotFileError(DAY_CHANGED)
    return holders[-1]


def _goal(change: RowChange, row: DayRow, left: Mending) -> Cells:
    """What was approved; or, if the row has gained something since, the columns worked out anew."""
    times = times_in(row.cells) + Counter(at.time() for at in left.add)
    if times == times_in(change.after) and not _new_codes(change, row.cells):
        return change.after
    return laid_out(row, row.on_card, left.add, left.excuse)


def _toward(cells: Cells, goal: Cells) -> Iterator[Edit]:
    has, wants = by_column(cells), by_column(goal)
    wrong = [column for column in has if has[column].punch != wants[column].punch]
    holders = {has[column].punch: column for column in wrong}
    unfilled = {column: at for column in wrong if (at := wants[column].punch) is not None}
    swaps = [Swap(holders[at], column) for column, at in unfilled.items() if at in holders]
    # Into empty cells first, so that a card caught half way is still in order.
    swaps.sort(key=lambda swap: has[swap.target].punch is not None)
    yield from (swap for swap in swaps if not has[swap.target].code)
    for column, at in unfilled.items():
        if at not in holders and has[column].punch is None:
            yield TypeIn(column, at)
    # Typing erases a justification. One that is in a swap's way, or left over, is cleared.
    yield from (Disregard(column) for column in has if has[column].code and not wants[column].code)


def _has_lost_punches(
    correction: CorrectionDetails, left: Mending, row: DayRow, others: Sequence[Mending]
) -> bool:
    """Whether somebody else has taken off a punch that should be on the row by now."""
    gone = times_in(correction.after) - times_in(row.cells) - left.brings(row.date)
    return bool(gone - sum((it.takes(row.date) for it in others), Counter[time]()))


def _still_fits(
    correction: CorrectionDetails, left: Mending, row: DayRow, others: Sequence[Mending]
) -> bool:
    """Other approved corrections are no obstacle, nor are the punches made since it was asked."""
    approved = {it.excuse.justification.code for it in others if it.excuse}
    if _new_codes(correction.rows[0], row.cells) - approved:
        return False
    brought = sum((it.brings(row.date) for it in (correction.mending, *others)), Counter[time]())
    unforeseen = times_in(row.cells) - times_in(correction.before) - brought
    new = [punch.at for punch in row.on_card if punch.at.time() in unforeseen]
    if any(at < correction.asked_at - _ON_ITS_WAY for at in new):
        return False
    if any(may_stand_for(row.day, at, wanted) for at in new for wanted in left.add):
        return False
    if new and left.excuse:
        punches = sorted([*(punch.at for punch in row.on_card), *left.add])
        return free_periods(row.day, punches).keys() >= set(left.excuse.groups)
    return True


def _new_codes(change: RowChange, cells: Cells) -> set[str]:
    known = zip(cells, change.before, change.after, strict=True)
    return {it.code for it, old, new in known if it.code and it.code not in (old.code, new.code)}


def _as_they_arrived(correction: CorrectionDetails, rows: Rows) -> CorrectionDetails:
    """An awaited punch may have reached the card a minute off, or not at all."""
    for awaited in correction.awaited:
        row, at = rows[correction.day], awaited.time()
        known = times_in(correction.before) + correction.mending.brings(row.date)
        if times_in(row.cells)[at] >= times_in(correction.before)[at]:
            continue
        if twins := [it.time() for it in _twins(row, awaited) if it.time() not in known]:
            correction = _retimed(correction, at, twins[0])
        elif at not in correction.mending.takes(row.date):
            correction = _retimed(correction, at, None)
        elif at in correction.mending.disregard and any(
            _twins(other, awaited) for other in rows.values() if other is not row
        ):
            raise CannotFileError(DAY_CHANGED)  # it went to another day's row
    return correction


def _twins(row: DayRow, at: datetime) -> list[datetime]:
    return [punch.at for punch in row.on_card if is_same_punch(punch.at, at)]


def _retimed(correction: CorrectionDetails, old: time, new: time | None) -> CorrectionDetails:
    """With the last punch at `old` given another time, or left out."""

    def retime(cells: Cells, *, is_there: bool = True) -> Cells:
        places = [place for place, cell in enumerate(cells) if cell.punch == old and is_there]
        return tuple(Cell(new) if [at] == places[-1:] else it for at, it in enumerate(cells))

    mending = correction.mending
    changes: dict[str, object] = {
        "before": retime(correction.before),
        "after": retime(correction.after, is_there=old not in mending.takes(correction.day)),
    }
    if new is not None:
        changes["mending"] = replace(
            mending,
            disregard=tuple(new if at == old else at for at in mending.disregard),
            moves=tuple(replace(it, at=new) if it.at == old else it for it in mending.moves),
        )
    return correction.model_copy(update=changes)
