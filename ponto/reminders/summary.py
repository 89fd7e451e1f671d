"""Monday's summary of the week before, for those who asked for it."""

from calendar import MONDAY
from collections.abc import Sequence
from datetime import date, time, timedelta
from functools import partial

from ponto.core.batches import to_read, write_in_batches
from ponto.core.context import Clock, Context
from ponto.core.notices import notify
from ponto.days.own_clock import clocks
from ponto.days.unread import Isolated
from ponto.people.actors import actor_of
from ponto.reminders.card import Card
from ponto.reminders.company import CompanyCards, read_cards
from ponto.reminders.notices import WEEKLY_SUMMARY, DayInSummary, WeeklySummary
from ponto.reminders.preferences import opted_in
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from store.core import named_values
from store.core.transaction import Tx
from store.people.employees import Employee

SUMMARY_INTERVAL = timedelta(minutes=10)
_FROM, _UNTIL = time(9), time(20)  # by nine, Sunday's night shift has ended
_FACT = "summarised_week"


class WeeklySummaries:
    def __init__(self, context: Context) -> None:
        self._context = context

    async def send(self) -> None:
        for clock in clocks(self._context):
            await self._send_in_zone(clock)

    async def _send_in_zone(self, clock: Clock) -> None:
        db, now, fact = self._context.db, clock.local(), f"{_FACT}:{clock.zone}"
        if now.weekday() != MONDAY or not _FROM <= now.time() < _UNTIL:
            return
        week = Period(now.date() - 7 * DAY, now.date() - DAY)
        if await db.read(lambda tx: named_values.get(tx, fact)) == week.first.isoformat():
            return
        if readers := await db.read(partial(self._readers, clock)):
            cards = await read_cards(self._context, week, readers.values())
            for batch in to_read(list(readers.items())):
                await write_in_batches(
                    db, _tell, await db.read(partial(self._summaries, cards, batch))
                )
        await db.write(lambda tx: named_values.put(tx, fact, week.first.isoformat()))

    def _readers(self, clock: Clock, tx: Tx) -> dict[str, Employee]:
        actors = (actor_of(tx, self._context, user) for user in opted_in(tx, WEEKLY_SUMMARY))
        return {
            actor.slack_user: actor.linked
            for actor in actors
            if actor.linked and actor.linked.listed and actor.is_covered
            if self._context.policy.zone_of(actor.linked) == clock.zone
        }

    def _summaries(
        self, cards: CompanyCards, readers: Sequence[tuple[str, Employee]], tx: Tx
    ) -> list[tuple[str, WeeklySummary]]:
        users, summaries = {it.id: user for user, it in readers}, []
        for employee, card, _ in cards.each(tx, self._context, [it for _, it in readers]):
            with Isolated("weekly summary", employee.id):
                unread = tuple(day for day in cards.period if cards.is_unknown(employee, day))
                summary = _summary(cards.period.first, card, unread)
                # Somebody who was away all week is left in peace.
                if any(day.worked or day.expected or day.is_odd for day in summary.days):
                    summaries.append((users[employee.id], summary))
        return summaries


def _summary(monday: date, card: Card, unread: tuple[date, ...]) -> WeeklySummary:
    days = []
    for day in card.days:
        expected = day.due_time if card.is_working_day(day) else timedelta(0)
        if day.made or day.expected:
            days.append(
                DayInSummary(
                    day=day.day,
                    worked=day.worked(),
                    expected=expected,
                    is_odd=day.is_odd,
                    is_excused=expected < day.expected_time,
                )
            )
    return WeeklySummary(monday=monday, days=tuple(days), unread=unread)


def _tell(tx: Tx, summaries: Sequence[tuple[str, WeeklySummary]]) -> None:
    for user, summary in summaries:
        notify(tx, user, summary, once=f"summary:{summary.monday}", stale_after=DAY)
