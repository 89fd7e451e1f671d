"""A `Day` beside the cells that Secullum keeps for it, which are what a correction edits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from ponto.corrections.cells import BLANK, Cell, Cells
from ponto.rules.day import Day
from ponto.rules.day.cells import read_marks
from secullum import CardDay, PunchKind, Slot


@dataclass(frozen=True, slots=True, order=True)
class RowPunch:
    """`at` is on the card's clock, and on the punch's true date."""

    at: datetime
    kind: int = PunchKind.ORIGINAL


@dataclass(frozen=True)
class DayRow:
    day: Day
    cells: Cells = BLANK
    on_card: tuple[RowPunch, ...] = ()  # in time order, and none pre-marked
    awaited: tuple[datetime, ...] = ()  # made in Slack, and not on the card yet
    exists: bool = False  # Secullum may list no row for a day

    @classmethod
    def of(cls, day: Day, row: CardDay | None, awaited: Sequence[datetime] = ()) -> "DayRow":
        if row is None:
            return cls(day, awaited=tuple(awaited))
        expected = day.expectation
        marks = read_marks(
            day.date, row.slots, expected.periods, expected.premarks_breaks, day.read_at or day.now
        )
        premarked = {mark.column for mark in marks if mark.premarked}
        cells = {slot.column: _cell(slot, slot.column in premarked) for slot in row.slots}
        punches = sorted(
            RowPunch(mark.at, cells[mark.column].kind or PunchKind.ORIGINAL)
            for mark in marks
            if cells[mark.column].punch is not None
        )
        return cls(day, tuple(cells.values()), tuple(punches), tuple(awaited), exists=True)

    @property
    def date(self) -> date:
        return self.day.date

    @property
    def punches(self) -> list[RowPunch]:
        """All that the row will have once the awaited ones arrive, in time order."""
        return sorted([*self.on_card, *map(RowPunch, self.awaited)])


Rows = Mapping[date, DayRow]
"""A day and its neighbours."""


def _cell(slot: Slot, is_premarked: bool) -> Cell:
    kind = slot.source.kind if slot.source else None
    if slot.time is None or kind == PunchKind.DISREGARDED:
        return Cell(code=slot.code)
    return Cell(slot.time, kind=PunchKind.PREFILLED if is_premarked else kind or PunchKind.ORIGINAL)
