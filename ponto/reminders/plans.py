"""Each person's plan: their days as last seen, which spare most calls to Secullum."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import lru_cache

from pydantic import TypeAdapter

from ponto.core.context import Clock, Context
from ponto.days.reader import ZONE_STEP
from ponto.reminders.choosing import LATEST_WARNING, Choice, Watched, choose_due, next_check
from ponto.reminders.preferences import preferences_of
from ponto.reminders.prompts import prompts, unmended_before
from ponto.rules.day import Day, Shift, foreseen
from ponto.rules.day.breaches import LEAST_REST
from ponto.rules.periods.period import DAY
from store.core.transaction import Tx
from store.people import employees
from store.punches import punches
from store.reminders import reminder_plans
from store.reminders.reminder_plans import COUNTED, Plan

log = logging.getLogger(__name__)

OLDEST_TO_MEND = timedelta(days=5)  # reaches over a long weekend
_KEPT = timedelta(days=7)
_READ_AGAIN_IN = timedelta(minutes=20)  # a day that should be known; less than a reminder may wait
_FORMAT = TypeAdapter(Shift)


class Plans:
    """`users` are Slack users by employee."""

    def __init__(self, context: Context, grace: timedelta) -> None:
        self._context = context
        self._grace = grace
        # Each day is a text of its own, since everybody on a shift has the same blank today.
        self._parse = lru_cache(maxsize=256)(_FORMAT.validate_json)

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
        clicks = defaultdict(list)
        for each, at in punches.clicks(tx, ids, tx.now - abs(now - seen_at), COUNTED):
            clicks[each].append(clock.local(at))
        preferences = preferences_of(tx, [users[each] for each in plans])
        for each, plan in tx.paced(plans.items()):
            shifts = self._read(plan)
            if shifts is None or plan.card.get("lacks_today") or plan.checked_at > checked_by(now):
                continue
            made = tuple(at for at in clicks[each] if at >= plan.seen_at)
            yield Watched(each, shifts, made, plan.checked_at, preferences[users[each]])

    def seen_before(self, day: date, ids: Sequence[int], tx: Tx) -> dict[int, list[Shift]]:
        """By employee, the older days that still wait for their reminder."""
        return {
            each: older
            for each, plan in tx.paced(reminder_plans.of(tx, ids).items())
            if (older := [it for it in self._read(plan) or () if it.date < day])
        }

    def made_from(
        self,
        employee_id: int,
        older: Sequence[Shift],
        days: Sequence[Day],
        instant: datetime,
        *,
        lacks_schedule: bool,
    ) -> Plan:
        """`days` end today, and were read no earlier than `instant`."""
        today = days[-1]
        kept = _worth_keeping([*foreseen(older, (), today.now), *days])
        check_at = next_check(prompts(kept, self._grace), today.now)
        # A day with a load is unknown only while the leaves are.
        awaits_a_list = not today.is_known and (lacks_schedule or bool(today.expectation.load))
        if lacks_today := awaits_a_list or not today.is_read:
            check_at = min(check_at or datetime.max, today.now + _READ_AGAIN_IN)
        stored = {"shifts": [self._write(day.shift) for day in kept], "lacks_today": lacks_today}
        return Plan(employee_id, stored, today.now, today.now, check_at, instant + _KEPT, instant)

    def leave_alone(self, tx: Tx, ids: Sequence[int]) -> None:
        """An empty plan, so that these people are not thought of again until tomorrow."""
        clock, expires_at = self._context.clock, tx.now + _KEPT
        times = {it.id: clock.of(it).local(tx.now) for it in employees.with_ids(tx, ids)}
        reminder_plans.save(
            tx,
            [
                Plan(it, {"shifts": []}, at, at, None, expires_at, tx.now)
                for it, at in times.items()
            ],
        )

    def _write(self, shift: Shift) -> str:
        """Without its codes, which can reveal a health matter."""
        shift = replace(shift, coded=tuple((column, "") for column, _ in shift.coded))
        return _FORMAT.dump_json(shift, exclude_defaults=True).decode()

    def _read(self, plan: Plan) -> tuple[Shift, ...] | None:
        """None if it is in another format, such as an earlier release's. A look replaces it."""
        try:
            return tuple(map(self._parse, plan.card["shifts"]))
        except (ValueError, TypeError, LookupError):
            log.info("reminder plan not understood", extra={"employee": plan.employee_id})
            return None


def checked_by(now: datetime) -> datetime:
    """A plan that was checked later than this was made for a zone that its owner has left."""
    return now + ZONE_STEP / 2


def _worth_keeping(days: Sequence[Day]) -> list[Day]:
    """Today, the days that wait to be mended, and yesterday if it may bear on today."""
    today = days[-1]
    dates = {today.date, *(day.date for day in unmended_before(days, today))}
    rested_by = (today.starts_at or today.now) - LATEST_WARNING - LEAST_REST
    for day in days:
        has_ended_late = day.made and day.made[-1].at > rested_by
        if day.date == today.date - DAY and (has_ended_late or not day.is_over):
            dates.add(day.date)
    return [
        day
        for day in days
        if day.date in dates and day.is_read and today.date - day.date <= OLDEST_TO_MEND
    ]
