"""Monday's summary of the week before, for those who asked for it."""

from calendar import MONDAY
from collections.abc import Sequence
from datetime import time, timedelta
from functools import partial

from ponto.core.batches import write_in_batches
from ponto.core.context import Clock, Context
from ponto.core.notices import notify
from ponto.days.reader import DayReader, clocks
from ponto.people.actors import actor_of
from ponto.reminders.notices import WEEKLY_SUMMARY, DayInSummary, WeeklySummary
from ponto.reminders.preferences import opted_in
from ponto.rules.day import Day, Duty, Fault
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from store.core import named_values
from store.core.transaction import Tx
from store.people.employees import Employee

SUMMARY_INTERVAL = timedelta(minutes=10)
_FROM, _UNTIL = time(9), time(20)  # by nine, Sunday's night shift has ended
_MOST_CALLS = 40
_EXCUSING = (Duty.WORK, Duty.HOLIDAY, Duty.EXCUSED)
_FACT = "summarised_week"


class WeeklySummaries:
    def __init__(self, context: Context, days: DayReader) -> None:
        self._context = context
        self._days = days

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
            found = await self._days.each(
                list(readers.values()), week, _summary, most_calls=_MOST_CALLS
            )
            summaries = [(user, it) for user, who in readers.items() if (it := found.get(who.id))]
            await write_in_batches(db, _tell, summaries)
        await db.write(lambda tx: named_values.put(tx, fact, week.first.isoformat()))

    def _readers(self, clock: Clock, tx: Tx) -> dict[str, Employee]:
        actors = (actor_of(tx, self._context, user) for user in opted_in(tx, WEEKLY_SUMMARY))
        return {
            actor.slack_user: actor.linked
            for actor in actors
            if actor.linked and actor.linked.listed and actor.is_covered
            if self._context.policy.zone_of(actor.linked) == clock.zone
        }


def _summary(_: Employee, days: Sequence[Day]) -> WeeklySummary | None:
    """Somebody who was away all week is left in peace."""
    shown = [_line(day) for day in days if day.is_known and (day.made or day.expectation.load)]
    if not any(it.worked or it.expected or it.faults for it in shown):
        return None
    unknown = tuple(day.date for day in days if not day.is_known)
    return WeeklySummary(monday=days[0].date, days=tuple(shown), unread=unknown)


def _line(day: Day) -> DayInSummary:
    faults = tuple(dict.fromkeys(finding.fault for finding in day.findings))
    return DayInSummary(
        day=day.date,
        worked=day.worked,
        expected=day.expected,
        is_odd=Fault.MISSING_PUNCH in faults,
        is_excused=day.duty in _EXCUSING and day.expected < day.expectation.load,
        faults=faults,
    )


def _tell(tx: Tx, summaries: Sequence[tuple[str, WeeklySummary]]) -> None:
    for user, summary in summaries:
        notify(tx, user, summary, once=f"summary:{summary.monday}", stale_after=DAY)
