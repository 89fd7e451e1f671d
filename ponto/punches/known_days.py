"""The day that a punch belongs to, from what the bot already knows. Nothing here can fail one."""

import logging
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache
from typing import Protocol, TypeVar

from ponto.core.batches import try_apart
from ponto.core.context import Context
from ponto.core.rates import has_room
from ponto.punches.naming import NamedMark, Naming, is_all_ours, named_marks, naming_of
from ponto.punches.notices import DayLine
from ponto.punches.rush import Rush
from ponto.rules.day import Day, Step, day_of
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from store.core.transaction import Tx
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import Punch, PunchState

log = logging.getLogger(__name__)
T = TypeVar("T")

# A day costs about as much CPU as sending a punch. Past this rate, only the verdict names one.
_REPLIES_A_SECOND = 5
_SECOND = timedelta(seconds=1)
_BURST, _MOMENT = 3, timedelta(seconds=0.1)  # after so many in so short a time, none is named
_LONGEST_WAIT = 1.0  # seconds that a reply waits for its name
_HABIT_DAYS = 5


class DaySource(Protocol):
    """Days with no call to Secullum. Their subject comes after this one, so it is passed in."""

    def days(self, tx: Tx, employee: Employee, period: Period) -> list[Day]: ...

    def may_show_punch(self, tx: Tx, employee: Employee, since: datetime) -> bool: ...


@dataclass(frozen=True)
class KnownDay:
    day: Day
    marks: list[NamedMark]
    own: dict[int, Punch]

    def naming(self, punch: Punch) -> Naming:
        if named := next((it for it in self.marks if it.mark.own_id == punch.id), None):
            return naming_of(self.day, named)
        return Naming(day=self.day.date, step=direction_of(punch))  # it repeats the one before

    def lines(self) -> dict[int | datetime, DayLine]:
        """The punches that count, in order: ours by id, and the others by time."""
        steps, lines = {it.mark.at: it.step for it in self.marks}, dict[int | datetime, DayLine]()
        for mark in sorted(self.day.marks, key=lambda it: it.at):
            own, step = self.own.get(mark.own_id or 0), steps.pop(mark.at, None)
            if own and own.state == PunchState.ACCEPTED:
                lines[own.id] = DayLine(at=mark.at, step=step, stamp=own.stamp)
            elif mark.on_card and not mark.premarked and own is None:
                lines[mark.at] = DayLine(at=mark.at, step=step)
        return lines


class KnownDays:
    def __init__(self, context: Context, source: DaySource, rush: Rush) -> None:
        self._rush = rush
        self._context = context
        self._source = source
        self._named_at: deque[datetime] = deque(maxlen=_REPLIES_A_SECOND)
        self._asked_at: deque[datetime] = deque(maxlen=_BURST)

    async def name_for_reply(self, employee: Employee, punch: Punch, patience: float) -> Naming:
        """It is read after the commit, so the punch is already on its way."""
        now = self._context.clock.now()
        may_name = has_room(self._asked_at, now, _MOMENT) and has_room(self._named_at, now, _SECOND)
        self._asked_at.append(now)
        if may_name and not self._rush.is_straining():
            self._named_at.append(now)
            try:
                return await self._context.db.read(
                    lambda tx: self._around(tx, employee, punch.created_at).naming(punch),
                    patience=min(patience, _LONGEST_WAIT),
                    urgent=True,
                )
            except Exception as error:
                cause = type(error).__name__
                log.warning("punch not named", extra={"punch": punch.id, "cause": cause})
        return Naming(step=direction_of(punch))

    def verdict(self, tx: Tx, employee: Employee, punch: Punch) -> tuple[Naming, list[DayLine]]:
        """An accepted punch's name, and the day so far. No lines if the day does not show it."""

        def work() -> tuple[Naming, list[DayLine]]:
            known = self._around(tx, employee, punch.created_at)
            lines = known.lines()
            return known.naming(punch), list(lines.values()) if punch.id in lines else []

        return _or_none(tx, work) or (Naming(step=direction_of(punch)), [])

    def step_of(self, tx: Tx, employee: Employee, punch: Punch) -> Step | None:
        """To be asked before the punch fails, while its day still counts it."""
        naming = _or_none(tx, lambda: self._around(tx, employee, punch.created_at).naming(punch))
        return naming.step if naming else direction_of(punch)

    def last_before(self, tx: Tx, employee: Employee, instant: datetime) -> NamedMark | None:
        at = self._context.clock.of(employee).local(instant)
        marks = _or_none(tx, lambda: self._around(tx, employee, instant).marks) or []
        return next((it for it in reversed(marks) if it.mark.at <= at), None)

    def shift_date(self, tx: Tx, employee: Employee, instant: datetime) -> date | None:
        return _or_none(tx, lambda: self._around(tx, employee, instant).day.date)

    def card_may_show_punch(self, tx: Tx, employee: Employee, since: datetime) -> bool:
        return self._source.may_show_punch(tx, employee, since)

    def _around(self, tx: Tx, employee: Employee, instant: datetime) -> KnownDay:
        at = self._context.clock.of(employee).local(instant)
        days = self._source.days(tx, employee, Period(at.date() - DAY, at.date() + DAY))
        day = day_of(days, at) or days[1]
        own = {it.id: it for it in punches.since(tx, employee.id, instant - DAY)}
        said = {it.id: step for it in own.values() if (step := direction_of(it))}

        @cache
        def uses_only_the_bot() -> bool:
            before = Period(day.date - _HABIT_DAYS * DAY, day.date - DAY)
            worked = [it for it in self._source.days(tx, employee, before) if it.made]
            return bool(worked) and is_all_ours(worked[-1])

        return KnownDay(day, list(named_marks(day, said, uses_only_the_bot)), own)


def direction_of(punch: Punch) -> Step | None:
    return Step(punch.direction) if punch.direction else None


def _or_none(tx: Tx, work: Callable[[], T]) -> T | None:
    found: list[T] = []
    try_apart(tx, lambda: found.append(work()))
    return found[0] if found else None
