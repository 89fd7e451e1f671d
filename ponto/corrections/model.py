"""A correction: all that is to change in one person's day, with the card before and after."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from typing import Any, ClassVar

from pydantic import model_validator

from ponto.corrections.cells import Cells, by_column, columns_of, same_entries, times_in
from ponto.corrections.released import upgraded_request
from ponto.days.justifications import Justification
from ponto.requests.model import Details

LONGEST_REASON = 150  # Secullum's limit


@dataclass(frozen=True, slots=True)
class DayMove:
    """A punch goes from one day's row to its neighbour's."""

    at: time
    source: date
    target: date


@dataclass(frozen=True, slots=True)
class Excuse:
    groups: tuple[int, ...]
    justification: Justification
    hours: dict[int, tuple[time, time]] = field(default_factory=dict, compare=False)  # by group

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(column for group in self.groups for column in columns_of(group))


@dataclass(frozen=True, slots=True)
class HoursAway:
    """Lateness, or some hours away. The API excuses only whole periods, so HR enters it."""

    start: datetime
    end: datetime
    justification: Justification | None = None


@dataclass(frozen=True, slots=True)
class Mending:
    """It names no columns: whatever else it does, it leaves the day's punches in order."""

    add: tuple[datetime, ...] = ()
    disregard: tuple[time, ...] = ()
    moves: tuple[DayMove, ...] = ()
    excuse: Excuse | None = None
    away: HoursAway | None = None

    @property
    def justifications(self) -> list[Justification]:
        return [it.justification for it in (self.excuse, self.away) if it and it.justification]

    def brings(self, day: date) -> Counter[time]:
        """The times that it puts on the row of the day that it mends."""
        moved = (move.at for move in self.moves if move.target == day)
        return Counter([*(at.time() for at in self.add), *moved])

    def takes(self, day: date) -> Counter[time]:
        """The times that it takes off that row."""
        return Counter([*self.disregard, *(it.at for it in self.moves if it.source == day)])


@dataclass(frozen=True, slots=True)
class RowChange:
    day: date
    before: Cells
    after: Cells


@dataclass(frozen=True, slots=True)
class Amendment:
    """An approver changed the times. `asked` is what the person had asked for."""

    by: str
    asked: Mending
    note: str | None = None


class CorrectionDetails(Details):
    """Whose day it is, and who asked, are in the request or in HR's act."""

    kind: ClassVar[str] = "correction"
    day: date
    mending: Mending
    reason: str
    before: Cells
    after: Cells
    asked_at: datetime  # on the card's clock
    in_closed_period: bool
    neighbours: tuple[RowChange, ...] = ()  # the rows that a moved punch leaves or joins
    awaited: tuple[datetime, ...] = ()  # shown in `before`, though not on the card yet
    clicked: tuple[datetime, ...] = ()  # added times at which the person did punch in Slack
    of_earlier_record: bool = False  # before a transfer: the API edits only the current record
    stands: dict[date, Cells] | None = None  # as last read, once writing has begun
    entered_by: str | None = None  # who in HR did the part that the API cannot
    amendment: Amendment | None = None
    is_waiting: bool = False  # see `Request.is_waiting`

    @model_validator(mode="before")
    @classmethod
    def _upgrade(cls, stored: Any) -> Any:
        return upgraded_request(stored)

    @property
    def is_for_hr(self) -> bool:
        return self.in_closed_period

    @property
    def card_day(self) -> date:
        return min(self.days)

    @property
    def day_away(self) -> date | None:
        return self.day if self.mending.excuse or self.mending.away else None

    @property
    def days(self) -> set[date]:
        """Every day that it touches."""
        return {self.day, *(day for it in self.mending.moves for day in (it.source, it.target))}

    @property
    def rows(self) -> tuple[RowChange, ...]:
        return (RowChange(self.day, self.before, self.after), *self.neighbours)

    @property
    def needs_hr(self) -> bool:
        """Whether HR has to enter some of it in Secullum by hand."""
        return self.of_earlier_record or self.mending.away is not None

    @property
    def is_written_by_bot(self) -> bool:
        changes_cells = any(not same_entries(row.before, row.after) for row in self.rows)
        return changes_cells and not self.of_earlier_record

    @property
    def can_be_amended(self) -> bool:
        """Whether it has typed times, and none of it has been written."""
        return bool(self.mending.add or self.mending.away) and not self.stands

    @property
    def is_ahead(self) -> bool:
        """Whether all that it does is excuse a period of a day that was not over."""
        excuse = self.mending.excuse
        is_only_that = excuse is not None and self.mending == Mending(excuse=excuse)
        return is_only_that and self.asked_at.date() <= self.day

    def left_to_do(self, present: Mapping[date, Cells]) -> Mending:
        """The part of the mending that these rows do not show yet."""
        mending, had = self.mending, {row.day: times_in(row.before) for row in self.rows}
        moves, has = [], times_in(present[self.day])
        for move in (it for it in mending.moves if it.target == self.day):
            if times_in(present[move.source])[move.at] < had[move.source][move.at]:
                had[move.source][move.at] -= 1
                had[self.day][move.at] += 1
            else:
                moves.append(move)
        gone, come = had[self.day] - has, has - had[self.day]
        disregard = [at for at in mending.disregard if not _spend(gone, at)]
        leaving = [it for it in mending.moves if it.source == self.day and not _spend(gone, it.at)]
        return replace(
            mending,
            add=tuple(at for at in mending.add if not _spend(come, at.time())),
            disregard=tuple(disregard),
            moves=(*leaving, *moves),
            excuse=_unwritten(mending.excuse, present[self.day]),
        )


def _spend(times: Counter[time], at: time) -> bool:
    """Count one off, if there is one."""
    times[at] -= 1
    return times[at] >= 0


def _unwritten(excuse: Excuse | None, cells: Cells) -> Excuse | None:
    if excuse is None:
        return None
    row, code = by_column(cells), excuse.justification.code
    groups = tuple(it for it in excuse.groups if row[columns_of(it)[0]].code != code)
    return replace(excuse, groups=groups) if groups else None
