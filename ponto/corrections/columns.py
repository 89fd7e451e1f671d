"""Works out the column of each punch, so that nobody has to name one."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from ponto.corrections.cells import GROUPS, Cell, Cells, by_column, columns_of, group_of
from ponto.corrections.model import Excuse
from ponto.corrections.problems import CorrectionError, Problem
from ponto.corrections.rows import DayRow, RowPunch
from ponto.rules.day import Day, Duty, Mark, Span
from ponto.rules.day.findings import due_punches
from ponto.rules.day.shift import Shift, in_columns
from secullum import COLUMNS, PunchKind

_AN_OPEN_STRETCH = timedelta(hours=2)  # what an entry with no exit is taken to cover
_MAY_BE_EXCUSED = (Duty.WORK, Duty.UNKNOWN, Duty.EXCUSED)


def laid_out(
    row: DayRow,
    kept: Sequence[RowPunch],
    added: Sequence[datetime] = (),
    excuse: Excuse | None = None,
) -> Cells:
    """The row with just these punches, in time order and around its justifications."""
    punches = sorted([*kept, *(RowPunch(at, PunchKind.MANUAL) for at in added)])
    moments = [punch.at for punch in punches]
    cells = {
        column: cell if cell.punch is None else Cell()
        for column, cell in by_column(row.cells).items()
    }
    for group in _erased_groups(row, moments, added):
        cells |= dict.fromkeys(columns_of(group), Cell())
    if excuse:
        cells |= dict.fromkeys(excuse.columns, Cell(code=excuse.justification.code))
    columns = _columns_for(row.day, moments, {it for it, cell in cells.items() if cell.code})
    if len(columns) < len(punches):
        raise CorrectionError(Problem.NO_ROOM)
    for column, punch in zip(columns, punches, strict=False):
        cells[column] = Cell(punch.at.time(), kind=punch.kind)
    return tuple(cells.values())


def as_it_stands(row: DayRow) -> Cells:
    """The row's cells, with the awaited punches in the next free ones."""
    cells = list(row.cells)
    last = max((place for place, cell in enumerate(cells) if cell.punch is not None), default=-1)
    free = sorted((it for it, cell in enumerate(cells) if cell.is_empty), key=lambda it: it < last)
    for place, at in zip(free, row.awaited, strict=False):
        cells[place] = Cell(at.time(), kind=PunchKind.ORIGINAL)
    return tuple(cells)


def free_periods(day: Day, punches: Sequence[datetime]) -> dict[int, Span | None]:
    """The groups of columns whose period has none of these punches, with its hours if known."""
    expectation = day.expectation
    if day.duty not in _MAY_BE_EXCUSED:
        return {}
    if not expectation.periods:
        return {} if punches else {1: None}
    excused = expectation.excused_columns
    lacking = {it.expected_at for it in _supposing(day, punches, excused).missing_punches}
    return {
        group_of(period.columns[0]): Span(period.start, period.end)
        for period in expectation.periods
        if not punches or {period.start, period.end} <= lacking or excused >= set(period.columns)
    }


def _columns_for(day: Day, punches: Sequence[datetime], coded: Collection[str]) -> list[str]:
    passed_over = {*coded, *_premarked_columns(day, punches)}
    free = [column for column in COLUMNS if column not in passed_over]
    supposed = _supposing(day, punches, coded)
    if len(punches) % 2 and supposed.is_over:
        # One is still missing. Its cell stays empty, or the later ones would pair up wrongly.
        lacking = {it.expected_at for it in supposed.missing_punches}
        due = zip(free, due_punches(supposed.shift), strict=False)
        matched = [column for column, at in due if at not in lacking]
        if len(matched) == len(punches):
            return matched
    return free


def _premarked_columns(day: Day, punches: Sequence[datetime]) -> Sequence[str]:
    """Left to Secullum, unless the person punched the break or did not work across it."""
    rests, periods = day.shift.premarked_breaks, day.expectation.periods
    if not (rests and periods) or len(punches) > 2:
        return ()
    if len(punches) == 2 and not (punches[0] < rests[0].start and rests[-1].end < punches[1]):
        return ()
    first, last = periods[0].columns[0], periods[-1].columns[1]
    return COLUMNS[COLUMNS.index(first) + 1 : COLUMNS.index(last)]


def _erased_groups(
    row: DayRow, punches: Sequence[datetime], added: Sequence[datetime]
) -> list[int]:
    """A justification gives way to added punches that say its period was worked."""
    cells = by_column(row.cells)
    coded = [it for it in GROUPS if all(cells[column].code for column in columns_of(it))]
    worked = [it for it in _stretches(punches) if it.start in added or it.end in added]
    erased = [
        group
        for period in row.day.expectation.periods
        if (group := group_of(period.columns[0])) in coded
        if any(2 * it.shared_with(period) >= min(it.length, period.length) for it in worked)
    ]
    # A leave's code fills every cell, also those of no period.
    while added and len(erased) < len(coded) == len(GROUPS) and 2 * len(erased) < len(punches):
        erased.append(next(group for group in coded if group not in erased))
    return erased


def _stretches(punches: Sequence[datetime]) -> Iterator[Span]:
    for place in range(0, len(punches), 2):
        entry, *exit_ = punches[place : place + 2]
        yield Span(entry, exit_[0] if exit_ else entry + _AN_OPEN_STRETCH)


def _supposing(day: Day, punches: Sequence[datetime], coded: Collection[str]) -> Day:
    """The day as it would be with just these punches, and no gap between them."""
    expectation = replace(day.expectation, excused_columns=frozenset(coded))
    free = [column for column in COLUMNS if column not in coded]
    marks = in_columns([Mark(COLUMNS[0], at) for at in punches], free)
    return replace(day, shift=Shift(day.date, expectation, marks))
