"""Leaves that were typed into Secullum, found by comparing its list with the last one."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import partial
from typing import ClassVar

from pydantic import BaseModel, ValidationError

import secullum
from ponto.core.batches import write_in_batches
from ponto.core.context import Clock, Context
from ponto.core.notices import Notice, notify
from ponto.days.card_updates import CardUpdates
from ponto.days.justifications import all_justifications, meanings
from ponto.people.directory import has_employees
from ponto.people.numbers import ByNumber
from ponto.rules.periods import Period
from ponto.rules.words import fold
from store.core import named_values
from store.core.transaction import Tx
from store.leaves import known_leaves
from store.leaves.known_leaves import Days, KnownLeave
from store.people import employees, links
from store.people.employees import Employee

_LAST_LOOK = "leaves_compared"
_BACK = known_leaves.KEPT - timedelta(days=8)  # a leave must leave the window before it is purged
_AHEAD = timedelta(days=400)


class LeaveEntered(Notice):
    """For its owner. `by` is the person in HR, where it was done in Slack."""

    kind: ClassVar[str] = "leave.entered"
    first_day: date
    last_day: date
    kind_name: str
    by: str | None = None


class _LastRead(BaseModel):
    """A leave that starts after `until` was out of its sight."""

    at: datetime
    until: date


@dataclass(frozen=True, slots=True)
class _Finding:
    leave: KnownLeave
    changes_card: bool
    news: LeaveEntered | None = None


def tell_employee(tx: Tx, context: Context, employee_id: int, notice: Notice, once: str) -> bool:
    """False if the bot does not speak to them: they are not linked, or not in the pilot."""
    user = links.user_of(tx, employee_id)
    if user is None or not context.policy.covers(employees.get(tx, employee_id)):
        return False
    notify(tx, user, notice, once=once)
    return True


class LeaveWatch:
    def __init__(self, context: Context, cards: CardUpdates) -> None:
        self._context = context
        self._cards = cards

    async def compared_within(self, span: timedelta) -> bool:
        last = await self._context.db.read(_last_look)
        return last is not None and last.at > self._context.clock.now() - span

    async def compare(self) -> None:
        """One call to Secullum. Until one comparison has run to its end, nothing is news."""
        db, clock = self._context.db, self._context.clock
        if not await db.read(has_employees):
            return
        window = Period(clock.today() - _BACK, clock.today() + _AHEAD)
        look = _LastRead(at=clock.now(), until=window.last).model_dump(mode="json")
        listed = await self._context.secullum.company_leaves(window.first, window.last)
        findings = await db.read(lambda tx: list(_findings(tx, clock, listed, window)))
        await write_in_batches(db, self._record, findings)
        await db.write(partial(named_values.put, name=_LAST_LOOK, value=look))
        await db.write(lambda tx: known_leaves.note_complete(tx, window.first, window.last))

    def _record(self, tx: Tx, findings: Sequence[_Finding]) -> None:
        known_leaves.save(tx, [finding.leave for finding in findings])
        for finding in findings:
            employee_id, first, last = finding.leave.days
            if finding.changes_card:
                self._cards.announce(tx, employee_id)
            if finding.news:
                once = f"leave:{first}:{last}:{finding.leave.secullum_id}"
                tell_employee(tx, self._context, employee_id, finding.news, once)


def _findings(
    tx: Tx, clock: Clock, listed: list[secullum.Leave], window: Period
) -> Iterator[_Finding]:
    last_look = _last_look(tx) or _LastRead(at=tx.now, until=date.min)
    names = {kind.code: kind.name for kind in all_justifications(tx)}
    known, work = known_leaves.everything(tx), meanings(tx, clock.policy).work
    linked_at = {link.employee_id: link.created_at for link in links.current(tx)}
    present = _by_days(ByNumber(employees.everyone(tx) if listed else []), listed, known, linked_at)

    def is_news(days: Days, leave: secullum.Leave) -> bool:
        if before := known.get(days):  # the bot filed it, or it is back after a list cut short
            return before.secullum_id not in (None, leave.id)
        # The old leaves of somebody who was missing from the directory were not noted.
        is_old = leave.created_at and leave.created_at.replace(tzinfo=None) <= clock.local(
            last_look.at
        )
        return not (is_old and linked_at.get(days.employee_id, tx.now) > last_look.at)

    for days, leave in present.items():
        before, now = (
            known.get(days),
            KnownLeave(days, leave.id, True, fold(leave.justification) in work),
        )
        if before == now:
            continue
        has_appeared = not (before and before.listed) and days.first_day <= last_look.until
        news = LeaveEntered(
            first_day=days.first_day,
            last_day=days.last_day,
            kind_name=names.get(leave.justification, leave.justification),
        )
        yield _Finding(now, has_appeared, news if has_appeared and is_news(days, leave) else None)
    for days, before in known.items():
        if before.listed and days not in present and days.last_day >= window.first:
            yield _Finding(replace(before, listed=False), changes_card=True)


def _last_look(tx: Tx) -> _LastRead | None:
    try:
        return _LastRead.model_validate(named_values.get(tx, _LAST_LOOK))
    except ValidationError:  # there is none, or none to go by
        return None


def _by_days(
    staff: ByNumber, listed: list[secullum.Leave], known: Container[Days], linked: Container[int]
) -> dict[Days, secullum.Leave]:
    """A leave names a person, not a record: it stays with the record that we first gave it to."""

    def days_of(leave: secullum.Leave, record: Employee) -> Days:
        return Days(record.id, leave.first_day, leave.last_day)

    found = {}
    for leave in listed:
        ranked = [
            (days_of(leave, it) in known, it.id in linked, days_of(leave, it))
            for it in staff.of_person(leave.cpf, leave.pis)
            if (it.admitted_on or date.min) <= leave.last_day
        ]
        if ranked and leave.first_day <= leave.last_day:
            found[max(ranked)[-1]] = leave
    return found
