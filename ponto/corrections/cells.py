"""A row's ten cells, and the single writes that Secullum offers for them."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, time

from secullum import COLUMNS, PunchKind

GROUPS = range(1, len(COLUMNS) // 2 + 1)


@dataclass(frozen=True, slots=True)
class Cell:
    """A punch's `at`, a justification's `code`, or neither."""

    at: time | None = None
    code: str | None = field(default=None, repr=False)
    kind: int | None = None

    @property
    def is_empty(self) -> bool:
        return self.at is None and self.code is None

    @property
    def punch(self) -> time | None:
        """Its time, unless Secullum fills that in by itself."""
        return None if self.kind == PunchKind.PREFILLED else self.at


Cells = tuple[Cell, ...]
BLANK: Cells = (Cell(),) * len(COLUMNS)


@dataclass(frozen=True, slots=True)
class Swap:
    source: str
    target: str


@dataclass(frozen=True, slots=True)
class TypeIn:
    column: str
    at: time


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


Edit = Swap | TypeIn | Justify | MoveToDay | Disregard
"""Its `repr` is stored while it is in flight, so that it is not sent twice."""


def group_of(column: str) -> int:
    return COLUMNS.index(column) // 2 + 1


def columns_of(group: int) -> tuple[str, ...]:
    return COLUMNS[2 * group - 2 : 2 * group]


def by_column(cells: Cells) -> dict[str, Cell]:
    return dict(zip(COLUMNS, cells, strict=True))


def times_in(cells: Cells) -> Counter[time]:
    return Counter(cell.punch for cell in cells if cell.punch is not None)


def same_entries(one: Cells, other: Cells) -> bool:
    """Whether both read alike. Secullum does not always say of what kind a punch is."""
    return [(it.punch, it.code) for it in one] == [(it.punch, it.code) for it in other]
