"""A request to mend a day, and whether it still fits the day when its time comes."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import ClassVar

from ponto.corrections.card import Cells, Edit, EditableDay, cell_in, columns_of, edited
from ponto.corrections.plans import (
    justification_plan,
    lacking_columns,
    punch_plan,
    replacement_plan,
)
from ponto.corrections.problems import CorrectionError
from ponto.corrections.writing import DAY_CHANGED
from ponto.days.justifications import Justification
from ponto.requests.model import CannotFileError, Details
from secullum import PunchKind

LONGEST_REASON = 150  # Secullum's limit
_ON_ITS_WAY = timedelta(minutes=15)  # a punch takes a few minutes to reach the card


@dataclass(frozen=True, slots=True)
class ForgottenPunch:
    column: str
    at: datetime
    replaces: time | None = None  # the later time at which Secullum recorded this very punch

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.column,)


@dataclass(frozen=True, slots=True)
class Excuse:
    groups: tuple[int, ...]
    justification: Justification

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(column for group in self.groups for column in columns_of(group))


Change = ForgottenPunch | Excuse


def plan_for(card: EditableDay, change: Change, reason: str) -> list[Edit]:
    if isinstance(change, ForgottenPunch):
        if change.replaces is not None:
            return replacement_plan(card, change.column, change.at, change.replaces, reason)
        return punch_plan(card, change.column, change.at, reason)
    return justification_plan(card, change.groups, change.justification.code)


class CorrectionDetails(Details):
    kind: ClassVar[str] = "correction"
    day: date
    change: Change
    reason: str
    before: Cells
    after: Cells
    asked_at: datetime  # on Secullum's clock
    in_closed_period: bool

    @property
    def is_for_hr(self) -> bool:
        return self.in_closed_period

    @property
    def card_day(self) -> date:
        return self.day

    def remaining(self, card: EditableDay, others: Collection[Change]) -> list[Edit]:
        """The edits still to make, if the day has changed in no way that matters.

        What does not matter is our own work so far, the person's other corrections (`others`)
        and the punches that they have gone on making.
        """
        if self._is_written(card.cells):
            return []
        try:
            plan = plan_for(card, self.change, self.reason)
        except CorrectionError:
            raise CannotFileError(DAY_CHANGED) from None
        if self._would_erase_more(card.cells) or not self._still_fits(card, plan, others):
            raise CannotFileError(DAY_CHANGED)
        return plan

    def _is_written(self, cells: Cells) -> bool:
        if isinstance(self.change, Excuse):
            code = self.change.justification.code
            return all(cell_in(cells, column).code == code for column in self.change.columns)
        clock = self.change.at.time()
        is_new = _times(cells)[clock] > _times(self.before)[clock]
        return is_new and cell_in(cells, self.change.column).at == clock

    def _would_erase_more(self, cells: Cells) -> bool:
        return any(
            cell_in(cells, column).code
            not in (None, cell_in(self.before, column).code, cell_in(self.after, column).code)
            for column in self.change.columns
        )

    def _still_fits(self, card: EditableDay, plan: list[Edit], others: Collection[Change]) -> bool:
        shown, present = _times(self.before), _times(card.cells)
        if isinstance(self.change, ForgottenPunch) and (late := self.change.replaces) is not None:
            shown[late] = present[late]  # our own first step disregards it
        if shown - present:
            return False
        if shown == present:  # unless somebody has rearranged them
            return _punches(edited(card.cells, plan)) == _punches(self.after) or bool(others)
        typed = Counter(it.at.time() for it in others if isinstance(it, ForgottenPunch))
        added = present - shown - typed
        made = [punch.at for punch in card.workday.made]
        new = [at for at in made if at.time() in added]
        if made != sorted(made) or any(at < self.asked_at - _ON_ITS_WAY for at in new):
            return False
        # A new punch may be the very one that was asked for.
        is_excuse = isinstance(self.change, Excuse)
        return not new or is_excuse or self.change.columns[0] in lacking_columns(card.workday)


def _punches(cells: Cells) -> list[time | None]:
    """The time in each column, but for those that Secullum fills in by itself."""
    return [None if cell.kind == PunchKind.PREFILLED else cell.at for cell in cells]


def _times(cells: Cells) -> Counter[time]:
    return Counter(at for at in _punches(cells) if at is not None)
