"""One look at Secullum: it renews people's plans, and tells them what their days call for."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial

from ponto.core.batches import in_paced_batches, write_in_batches
from ponto.core.context import Context
from ponto.core.notices import notify
from ponto.days.reader import DayReader
from ponto.days.schedules import Schedules
from ponto.days.unread import tell_of_unread_cards
from ponto.reminders import answers, holidays
from ponto.reminders.breaches import Breaches, breaches_in
from ponto.reminders.choosing import Telling, tellings
from ponto.reminders.holidays import HolidayWatch
from ponto.reminders.notices import Occasion, Reminder
from ponto.reminders.plans import Plans
from ponto.reminders.preferences import Preferences, preferences_of
from ponto.rules.day import Day, Shift
from ponto.rules.periods import Period
from store.core.transaction import Tx
from store.people.employees import Employee
from store.reminders import reminder_plans
from store.reminders.breaches import Breach
from store.reminders.reminder_plans import Plan

_MOST_CALLS = 40  # with more people, one call for the whole company serves them


@dataclass(frozen=True, slots=True)
class _Renewal:
    employee: Employee
    slack_user: str
    plan: Plan
    tellings: Sequence[Telling]
    answered: Sequence[int]  # reminders, by notice
    unread: Sequence[date]


class Lookout:
    def __init__(
        self,
        context: Context,
        days: DayReader,
        watch: HolidayWatch,
        breaches: Breaches,
        grace: timedelta,
    ) -> None:
        self._context = context
        self._db = context.db
        self._days = days
        self._watch = watch
        self._grace = grace
        self.breaches = breaches
        self.plans = Plans(context, grace)

    async def look(
        self, users: Mapping[int, str], staff: Sequence[Employee], period: Period, *, is_daily: bool
    ) -> None:
        """`users` are those to remind, by employee. The daily look records everyone's breaches."""
        people = staff if is_daily else [it for it in staff if it.id in users]
        renewals, found = await self._read(users, people, period)
        if explained := await self._watch.explained(_absent(renewals.values()), staff):
            renewals |= (await self._read(users, explained, period))[0]
        for each in await self._watch.held(_absent(renewals.values()), staff):
            kept = [it for it in renewals[each].tellings if not it.presumes_a_working_day]
            renewals[each] = replace(renewals[each], tellings=kept)
        await write_in_batches(self._db, _save_and_tell, list(renewals.values()))
        # Their cards defeated the rules.
        await write_in_batches(self._db, self.plans.leave_alone, [*users.keys() - renewals.keys()])
        await self._db.write(partial(self._note_the_rest, renewals.values()))
        if is_daily:
            await self.breaches.record(found)

    async def _read(
        self, users: Mapping[int, str], people: Sequence[Employee], period: Period
    ) -> tuple[dict[int, _Renewal], list[Breach]]:
        renew = await self._renewer(
            {it.id: users[it.id] for it in people if it.id in users}, period
        )

        def take(person: Employee, days: list[Day]) -> tuple[_Renewal | None, list[Breach]]:
            days = [day for day in days if day.date <= day.now.date()]  # a zone may be behind
            return renew(person, days) if person.id in users else None, breaches_in(person, days)

        read = await self._days.each(people, period, take, most_calls=_MOST_CALLS)
        renewals = {each: renewal for each, (renewal, _) in read.items() if renewal}
        return renewals, [breach for _, found in read.values() for breach in found]

    async def _renewer(
        self, users: Mapping[int, str], period: Period
    ) -> Callable[[Employee, Sequence[Day]], _Renewal]:
        """Reads ahead what is stored of these people, since the reader gives only their days."""
        clock, db = self._context.clock, self._db
        instant, releases = clock.now(), await db.read(holidays.releases)
        schedules = await db.read(Schedules)
        preferences: dict[str, Preferences] = {}
        older: dict[int, list[Shift]] = {}
        posted = defaultdict(list)
        async for batch in in_paced_batches(db, list(users)):
            accounts = [users[each] for each in batch]
            preferences |= await db.read(partial(preferences_of, slack_users=accounts))
            older |= await db.read(partial(self.plans.seen_before, period.first, batch))
            for sent in await db.read(partial(answers.with_buttons, accounts)):
                posted[sent.recipient].append(sent)

        def renew(person: Employee, days: Sequence[Day]) -> _Renewal:
            user = users[person.id]
            released = releases.get((person.company_document or "", days[-1].date))
            released_at = clock.of(person).local(released) if released else None
            lacks_schedule = schedules.numbered(person.schedule_number) is None
            return _Renewal(
                person,
                user,
                self.plans.made_from(
                    person.id,
                    older.get(person.id, ()),
                    days,
                    instant,
                    lacks_schedule=lacks_schedule,
                ),
                list(tellings(days, preferences[user], self._grace, released_at)),
                [sent.id for sent in posted[user] if answers.is_answered_by(days, sent)],
                [day.date for day in days if not day.is_read],
            )

        return renew

    def _note_the_rest(self, renewals: Collection[_Renewal], tx: Tx) -> None:
        if answered := [each for it in renewals for each in it.answered]:
            answers.note_answered(tx, answered)
        if unread := [it for it in renewals if it.unread]:
            latest = max(it.unread[-1] for it in unread)
            tell_of_unread_cards(tx, self._context, latest, [it.employee.name for it in unread])


def _absent(renewals: Collection[_Renewal]) -> dict[Employee, date]:
    return {
        it.employee: notice.day
        for it in renewals
        for notice, _, _ in it.tellings
        if isinstance(notice, Reminder) and notice.lapse is Occasion.ENTRY
    }


def _save_and_tell(tx: Tx, renewals: Sequence[_Renewal]) -> None:
    reminder_plans.save(tx, [each.plan for each in renewals])
    for each in renewals:
        for notice, once, stale_after in each.tellings:
            can_punch = isinstance(notice, Reminder) and notice.lapse is not Occasion.ODD_DAY
            topic = f"{once}:{each.employee.id}" if can_punch else None
            notify(tx, each.slack_user, notice, once=once, topic=topic, stale_after=stale_after)
