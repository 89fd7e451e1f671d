"""A day's ten cells, and the single writes that Secullum offers for them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time

from ponto.rules.workday import Workday
from secullum import COLUMNS, CardDay, PunchKind, Slot


@dataclass(frozen=True, slots=True)
class Cell:
    """A punch's `at`, a justification's `code`, or neither."""

    at: time | None = None
    code: str | None = field(default=None, repr=False)
    kind: int | None = None

    @property
    def is_empty(self) -> bool:
        return self.at is None and self.code is None


Cells = tuple[Cell, ...]


@dataclass(frozen=True, slots=True)
class EditableDay:
    """One employee's day, as it stood when it was read."""

    day: date
    row: CardDay | None = None

    @property
    def cells(self) -> Cells:
        return tuple(map(_cell, self.row.slots)) if self.row else (Cell(),) * len(COLUMNS)

    @property
    def workday(self) -> Workday:
        return Workday.of(self.day, self.row)


@dataclass(frozen=True, slots=True)
class Click:
    """A punch made in Slack that did not reach the card at its time."""

    at: datetime
    is_on_record: bool = False  # we hold that punch, so its time is not merely claimed
    recorded_at: datetime | None = None  # where Secullum put it instead


def _cell(slot: Slot) -> Cell:
    kind = slot.source.kind if slot.source else None
    if slot.time is None or kind == PunchKind.DISREGARDED:
        return Cell(code=slot.code)
    return Cell(slot.time, kind=kind or PunchKind.ORIGINAL)


@dataclass(frozen=True, slots=True)
class Swap:
    source: str
    target: str


@dataclass(frozen=True, slots=True)
class TypeIn:
    column: str
    at: time
    reason: str = field(repr=False)


@dataclass(frozen=True, slots=True)
class Justify:
    group: int
    code: str = field(repr=False)


@dataclass(frozen=True, slots=True)
class MoveToDay:
    column: str
    target: date


@dataclass(frozen=True, slots=True)
class Disregard:
    column: str
    reason: str = field(repr=False)


Edit = Swap | TypeIn | Justify | MoveToDay | Disregard


def group_of(column: str) -> int:
    return COLUMNS.index(column) // 2 + 1


def columns_of(group: int) -> tuple[str, ...]:
    return COLUMNS[2 * group - 2 : 2 * group]


def cell_in(cells: Cells, column: str) -> Cell:
    return cells[COLUMNS.index(column)]


def edited(cells: Cells, edits: Sequence[Edit]) -> Cells:
    """What Secullum makes of the cells."""
    row = dict(zip(COLUMNS, cells, strict=True))
    for edit in edits:
        match edit:
            case Swap(source, target):
                row[source], row[target] = row[target], row[source]
            case TypeIn(column, at):
                if row[column].code:  # a justification goes with its pair
                    row |= dict.fromkeys(columns_of(group_of(column)), Cell())
                row[column] = Cell(at, kind=PunchKind.MANUAL)
            case Justify(group, code):
                row |= dict.fromkeys(columns_of(group), Cell(code=code))
            case MoveToDay(column) | Disregard(column):
                row[column] = Cell()
    return tuple(row.values())


def same_entries(one: Cells, other: Cells) -> bool:
    """Whether both read alike. Secullum does not always say of what kind a punch is."""
    return [replace(it, kind=None) for it in one] == [replace(it, kind=None) for it in other]
