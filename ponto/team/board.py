"""A closing as its one message shows it: small enough to store, whatever the company's size."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import ClassVar

from ponto.core.notices import Notice
from ponto.rules.periods import Period
from ponto.team.closing import MOST_ASKED_ABOUT, Closing, PersonToClose
from ponto.team.obstacles import ObstacleKind
from ponto.team.period_end import PeriodStanding

MOST_PEOPLE = 30


@dataclass(frozen=True, slots=True)
class BoardLine:
    name: str
    employee_id: int
    days: dict[ObstacleKind, list[date]]
    short_by: timedelta
    ended_on: date | None  # dismissed, or transferred to a new record


@dataclass(frozen=True, slots=True)
class UncheckedLine:
    name: str
    days: list[date]


@dataclass(frozen=True, slots=True)
class ClosingTally:
    at: datetime  # on the reader's clock
    people: int
    obstacles: int


class ClosingBoard(Notice):
    kind: ClassVar[str] = "closing.board"
    first: date
    last: date
    unit: str
    checked: int
    tally: ClosingTally
    counts: dict[ObstacleKind, int]
    people_to_settle: tuple[BoardLine, ...]  # the first few
    people_unchecked: tuple[UncheckedLine, ...]  # the same
    unchecked: int
    unreachable: int
    may_be_excused: bool  # more people lack time than one check asks Secullum about
    is_for_hr: bool = False
    earlier: ClosingTally | None = None  # what progress is measured from
    standing: PeriodStanding | None = None  # of a pay period that is over

    @property
    def period(self) -> Period:
        return Period(self.first, self.last)


def board_of(closing: Closing, unit: str, now: datetime) -> ClosingBoard:
    people = closing.people
    counts = Counter(it.kind for person in people for it in person.obstacles)
    short = sum(any(it.short_by for it in person.obstacles) for person in people)
    return ClosingBoard(
        first=closing.period.first,
        last=closing.period.last,
        unit=unit,
        checked=closing.checked,
        tally=ClosingTally(now, len(people), counts.total()),
        counts=counts,
        people_to_settle=tuple(_line(it, now.date()) for it in people[:MOST_PEOPLE]),
        people_unchecked=tuple(
            UncheckedLine(it.colleague.employee.name, list(it.unknown))
            for it in closing.unchecked[:MOST_PEOPLE]
        ),
        unchecked=len(closing.unchecked),
        unreachable=sum(not it.is_reachable for it in people),
        may_be_excused=short > MOST_ASKED_ABOUT,
    )


def _line(person: PersonToClose, today: date) -> BoardLine:
    employee = person.colleague.employee
    return BoardLine(
        employee.name,
        employee.id,
        {
            kind: days
            for kind in ObstacleKind
            if (days := sorted({it.day for it in person.obstacles if it.kind == kind}))
        },
        sum((it.short_by for it in person.obstacles if it.short_by), timedelta(0)),
        employee.dismissed_on if employee.is_dismissed(today) else None,
    )
