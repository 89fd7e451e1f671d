"""Each person's plan: read to choose who is due, and renewed from a fresh card."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any

from pydantic import TypeAdapter

from ponto.core.context import Clock, Context
from ponto.core.notices import notify
from ponto.corrections.model import CorrectionDetails
from ponto.days.cards import CARD_LAG
from ponto.days.own_clock import ZONE_STEP, own_time
from ponto.days.unread import Isolated
from ponto.reminders.card import Card
from ponto.reminders.choosing import Choice, Telling, Watched, choose_due, next_check, tellings
from ponto.reminders.company import CompanyCards
from ponto.reminders.notices import Lapse, Reminder
from ponto.reminders.preferences import preferences_of
from ponto.rules.periods.period import DAY
from ponto.rules.workday import Workday
from store.core.notices import NoticeRow
from store.core.transaction import Tx
from store.people import employees, links
from store.people.employees import Employee
from store.punches import punches
from store.reminders import reminder_plans
from store.reminders.reminder_plans import Plan
from store.requests import requests

log = logging.getLogger(__name__)

_OLDEST_ODD_DAY = timedelta(days=5)  # reaches over a long weekend
_KEPT = timedelta(days=7)
_READ_AGAIN_IN = timedelta(minutes=20)  # a day that is unknown; less than a reminder may be late


@dataclass(frozen=True, slots=True)
class Renewal:
    slack_user: str
    plan: Plan
    tellings: Sequence[Telling] = ()


class _Format:
    """Each day is a text of its own, since everybody on a shift has the same blank today."""

    def __init__(self) -> None:
        self._days = TypeAdapter(Workday)
        self._read_day = lru_cache(maxsize=256)(self._days.validate_json)

    def write(self, card: Card, *, lacks_today: bool) -> dict[str, Any]:
        return {
            "days": [
                self._days.dump_json(day, exclude_defaults=True).decode() for day in card.days
            ],
            "excused": sorted(day.isoformat() for day in card.excused),
            "lacks_today": lacks_today,
        }

    def read(self, plan: Plan) -> Card | None:
        """None if it is not in this format. A fresh card then replaces it."""
        try:
            excused = frozenset(map(date.fromisoformat, plan.card["excused"]))
            return Card(tuple(map(self._read_day, plan.card["days"])), excused)
        except (ValueError, TypeError, LookupError):
            log.warning("reminder plan not understood", extra={"employee": plan.employee_id})
            return None


class Plans:
    """`users` are Slack users by employee."""

    def __init__(self, context: Context, grace: timedelta) -> None:
        self._context = context
        self._grace = grace
        self._format = _Format()

    def choose(self, users: Mapping[int, str], ids: Sequence[int], clock: Clock, tx: Tx) -> Choice:
        """Among people who share a clock. Somebody who has no plan to go by is due."""
        now = clock.local(tx.now)
        choice = choose_due(self.watched(users, ids, clock, tx), now, self._grace)
        unplanned = set(ids) - choice.due.keys() - choice.waiting.keys()
        choice.due |= dict.fromkeys(unplanned, now.date())
        return choice

    def watched(
        self, users: Mapping[int, str], ids: Sequence[int], clock: Clock, tx: Tx
    ) -> Iterator[Watched]:
        now, plans = clock.local(tx.now), reminder_plans.of(tx, ids)
        seen_at = min((plan.seen_at for plan in plans.values()), default=now)
        own = _own_punches(tx, ids, tx.now - max(now - seen_at, timedelta(0)))
        preferences = preferences_of(tx, [users[each] for each in plans])
        for each, plan in tx.paced(plans.items()):
            card = self._format.read(plan)
            if card and not plan.card.get("lacks_today") and plan.checked_at <= checked_by(now):
                made = tuple(own_time(clock, *punch) for punch in own.get(each, ()))
                yield Watched(each, card, made, plan.checked_at, preferences[users[each]])

    def renew(
        self, users: Mapping[int, str], people: Sequence[Employee], cards: CompanyCards, tx: Tx
    ) -> list[Renewal]:
        """Somebody whose card defeats the rules gets an empty plan, which lasts until tomorrow."""
        ids, grace = [person.id for person in people], self._grace
        before, own = reminder_plans.of(tx, ids), _own_punches(tx, ids, tx.now)
        preferences, renewals = preferences_of(tx, [users[each] for each in ids]), []
        for person, fresh, now in cards.each(tx, self._context, people):
            user, clock = users[person.id], self._context.clock.of(person)
            made = [own_time(clock, *punch) for punch in own.get(person.id, ())]
            with Isolated("reminders", person.id) as attempt:
                told = list(tellings(fresh.with_own(made), preferences[user], now, grace))
                kept = self._worth_keeping(fresh, before.get(person.id), now.date())
                check_at = next_check(kept.with_own(made).awaited(now - grace), now, grace)
                lacks_today = cards.is_unknown(person, now.date())
                plan = self._plan(tx, person.id, kept, now, check_at, lacks_today=lacks_today)
                renewals.append(Renewal(user, plan, told))
            if attempt.has_failed:
                renewals.append(Renewal(user, self._plan(tx, person.id, Card(), now, None)))
        return renewals

    def leave_alone(self, tx: Tx, ids: Sequence[int]) -> None:
        """An empty plan, so that these people are not thought of again until tomorrow."""
        clock = self._context.clock
        people = employees.with_ids(tx, ids)
        reminder_plans.save(
            tx, [self._plan(tx, it.id, Card(), clock.of(it).local(), None) for it in people]
        )

    def _worth_keeping(self, fresh: Card, before: Plan | None, today: date) -> Card:
        """Yesterday, today, and the odd days that wait for the next working day."""
        if not fresh.days:
            return fresh
        old = (self._format.read(before) if before else None) or Card()
        earlier = tuple(day for day in old.days if day.day < fresh.days[0].day)
        whole = Card(earlier + fresh.days, fresh.excused)
        dates = {today - DAY, today, *(day.day for day in whole.odd_days_before(today))}
        days = (
            # A justification's code can reveal a health matter, and only its place counts here.
            replace(day, justified=tuple((column, "") for column, _ in day.justified))
            for day in whole.days
            if day.day in dates and today - day.day <= _OLDEST_ODD_DAY
        )
        return Card(tuple(days), fresh.excused)

    def _plan(
        self,
        tx: Tx,
        employee_id: int,
        card: Card,
        now: datetime,
        check_at: datetime | None,
        *,
        lacks_today: bool = False,
    ) -> Plan:
        if lacks_today:
            check_at = min(check_at or datetime.max, now + _READ_AGAIN_IN)
        stored = self._format.write(card, lacks_today=lacks_today)
        return Plan(employee_id, stored, now, now, check_at, tx.now + _KEPT, tx.now)


def checked_by(now: datetime) -> datetime:
    """A plan that was checked later than this was made for a zone that its owner has left."""
    return now + ZONE_STEP / 2


def save_and_tell(tx: Tx, renewals: Sequence[Renewal]) -> None:
    reminder_plans.save(tx, [each.plan for each in renewals])
    for each in renewals:
        for notice, once, stale_after in each.tellings:
            notify(tx, each.slack_user, notice, once=once, stale_after=stale_after)


def is_answered_reminder(tx: Tx, notice: NoticeRow) -> bool:
    """Whether the person has since punched or, for an odd day, has asked for its correction."""
    if notice.kind != Reminder.kind:
        return False
    reminder = Reminder.model_validate(notice.facts)
    employee = links.employee_of(tx, notice.recipient)
    if employee is None:
        return True
    if reminder.lapse is not Lapse.ODD_DAY:
        return bool(punches.since(tx, employee.id, notice.created_at))
    return any(
        it.state in requests.OPEN
        and CorrectionDetails.model_validate(it.details).day == reminder.day
        for it in requests.about(tx, employee.id, CorrectionDetails.kind)
    )


def _own_punches(
    tx: Tx, ids: Sequence[int], seen_at: datetime
) -> dict[int, list[tuple[datetime, datetime]]]:
    return reminder_plans.own_punches(
        tx, ids, made_after=tx.now - _OLDEST_ODD_DAY, accepted_after=seen_at - CARD_LAG
    )
