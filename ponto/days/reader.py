"""The one reader of days: for a person, a team or the company, in the cheapest way."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import aclosing
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from functools import partial
from typing import TypeVar

import secullum
from ponto.core.batches import in_batches
from ponto.core.context import Clock, Context, person_of
from ponto.days.circumstances import circumstances_of
from ponto.days.packing import PackedRows
from ponto.days.unread import Isolated, UnreadRows
from ponto.people.copies import watching
from ponto.rules.day import Circumstances, Day, OwnPunch, OwnStanding, days_of
from ponto.rules.day.cells import EARLIEST_ARRIVAL
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from secullum import CardDay
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import FAILED, ON_ITS_WAY, PunchState, Stamped

log = logging.getLogger(__name__)
T = TypeVar("T")

CARD_LAG = timedelta(hours=1)  # the longest that an accepted punch takes to show on the card
ZONE_STEP = timedelta(minutes=30)  # zones differ by multiples of it; a smaller gap is a delay
_ROWS_FOR_A_CALL = 25  # what one more call to Secullum costs, counted in rows
_CALLS_AT_ONCE = 5
_ROUTE = "Batidas"
_MOST_CALLS = 500  # for one reading: cards read one by one are not packed
_A_FEW_DAYS = 10
_DAYS_IN_A_BATCH = 1500  # people times days, worked out in one read of the database


@dataclass(frozen=True)
class CardCopy:
    """The rows that Secullum gave for one person at one moment. It is stored as JSON."""

    rows: Sequence[CardDay]
    read_at: datetime
    complete_until: datetime  # an accepted punch sent before this is on them, unless taken off
    unread: frozenset[date] = field(default=frozenset())

    @classmethod
    def of(
        cls, rows: Sequence[CardDay], read_at: datetime, unread: Sequence[date] = ()
    ) -> "CardCopy":
        return cls(rows, read_at, read_at - CARD_LAG, frozenset(unread))


class DayReader:
    def __init__(self, context: Context) -> None:
        self._context = context
        # One long company's card is in memory at a time. A short one, as for reminders or the
        # team's day, does not wait for it.
        self._long_card, self._short_card = asyncio.Lock(), asyncio.Lock()

    async def of(self, employee: Employee, period: Period) -> list[Day]:
        """Every day of the period, from one call to Secullum, whose errors propagate."""
        card = await self.card(employee, period)
        return await self._context.db.read(lambda tx: self.known(tx, employee, period, card))

    async def card(self, employee: Employee, period: Period, *, skips: bool = False) -> CardCopy:
        """The period's rows and their neighbours, with those of an earlier record before it.

        A row that cannot be read is an error or, if it `skips`, an unknown day.
        """
        context, unread = self._context, UnreadRows()
        read_at = context.clock.now()
        undecided = await context.db.read(lambda tx: punches.open_of(tx, employee.id))
        days = _to_ask_for(period, context.clock.of(employee).local())
        rows = await context.secullum.time_card(
            days.first, days.last, person_of(employee), on_unreadable=unread.add if skips else None
        )
        complete_until = min([read_at - CARD_LAG, *(punch.created_at for punch in undecided)])
        unknown = _unread_days(employee, days, rows, unread)
        return CardCopy(_theirs(employee, rows), read_at, complete_until, frozenset(unknown))

    def known(self, tx: Tx, employee: Employee, period: Period, card: CardCopy | None) -> list[Day]:
        """With no call to Secullum. With no card, from the bot's own punches and the schedule."""
        own = self._own_punches(tx, [employee], period, {employee.id: card}, every_one=True)
        person = circumstances_of(tx, self._context.policy, [employee], _around(period))
        return self._days(tx, employee, period, person[employee.id], card, own[employee.id])

    async def each(
        self,
        people: Sequence[Employee],
        period: Period,
        take: Callable[[Employee, list[Day]], T],
        *,
        most_calls: int | None = None,
    ) -> dict[int, T]:
        """What `take` makes of each person's days, by employee. It runs off the event loop.

        Somebody whose card cannot be read gets days that are unknown, and somebody for whom
        `take` fails is left out. If no card can be read, Secullum's error propagates.
        """
        if not people:
            return {}
        staff = await self._context.db.read(employees.count)
        days = period.days + 2
        one_by_one = len(people) * (_ROWS_FOR_A_CALL + days) <= _ROWS_FOR_A_CALL + staff * days
        if one_by_one and len(people) <= (most_calls or _MOST_CALLS):
            cards = await self._one_by_one(people, period)
            return await self.each_known(people, period, lambda it: cards.pop(it.id), take)
        async with self._long_card if period.days > _A_FEW_DAYS else self._short_card:
            return await self.each_known(people, period, await self._all(people, period), take)

    async def each_known(
        self,
        people: Sequence[Employee],
        period: Period,
        card_of: Callable[[Employee], CardCopy | None],
        take: Callable[[Employee, list[Day]], T],
    ) -> dict[int, T]:
        """Like `each`, from cards that are at hand."""

        def work(batch: Sequence[Employee], tx: Tx) -> dict[int, T]:
            cards, taken = {person.id: card_of(person) for person in batch}, {}
            own = self._own_punches(tx, batch, period, cards)
            known = circumstances_of(tx, self._context.policy, batch, _around(period))
            for it in tx.paced(batch):
                with Isolated("days", it.id):
                    days = self._days(tx, it, period, known[it.id], cards[it.id], own[it.id])
                    taken[it.id] = take(it, days)
            return taken

        found: dict[int, T] = {}
        size = max(_DAYS_IN_A_BATCH // (period.days + 2), 1)
        for batch in in_batches(people, size):
            found |= await self._context.db.read(partial(work, batch))
        return found

    async def _one_by_one(
        self, people: Sequence[Employee], period: Period
    ) -> dict[int, CardCopy | None]:
        turns, errors = asyncio.Semaphore(_CALLS_AT_ONCE), list[secullum.SecullumError]()
        cards: dict[int, CardCopy | None] = dict.fromkeys(person.id for person in people)

        async def read(person: Employee) -> None:
            async with turns:
                if len(errors) >= _CALLS_AT_ONCE and not any(cards.values()):
                    return  # an outage: the rest would only take their time-outs too
                try:
                    cards[person.id] = await self.card(person, period, skips=True)
                except secullum.SecullumError as error:
                    log.warning("time card not read", extra={"employee": person.id, "cause": error})
                    errors.append(error)

        async with watching(self._context, _ROUTE, on_demand=(secullum.SecullumError,)):
            await asyncio.gather(*map(read, people))
            is_one_persons = len(people) == 1 and errors and not _is_outage(errors[0])
            if errors and not any(cards.values()) and not is_one_persons:
                raise errors[0]
        return cards

    async def _all(
        self, people: Sequence[Employee], period: Period
    ) -> Callable[[Employee], CardCopy]:
        context = self._context
        read_at, wanted = context.clock.now(), {person.id for person in people}
        days = _to_ask_for(period, max(clock.local() for clock in clocks(context)))
        packed, unread = PackedRows(), UnreadRows()
        card = context.secullum.company_time_card(days.first, days.last, on_unreadable=unread.add)
        async with (
            watching(context, _ROUTE, on_demand=(secullum.SecullumError,)),
            aclosing(card) as rows,
        ):
            async for row in context.db.paced(rows):
                if row.employee_id in wanted:
                    packed.add(row)

        def card_of(person: Employee) -> CardCopy:
            rows = packed.take(person.id)
            return CardCopy.of(rows, read_at, _unread_days(person, days, rows, unread))

        return card_of

    def _own_punches(
        self,
        tx: Tx,
        people: Sequence[Employee],
        period: Period,
        cards: Mapping[int, CardCopy | None],
        *,
        every_one: bool = False,
    ) -> defaultdict[int, list[Stamped]]:
        """Those that a card may lack, or show on another clock. Any zone is within the margin."""
        first, last = (datetime.combine(it, time(), UTC) for it in (period.first, period.last))
        since, until = first - 2 * DAY, last + 3 * DAY
        groups = defaultdict(list)
        for person in people:
            card = cards[person.id]
            is_whole = every_one or card is None or any(row.slots[-1].code for row in card.rows)
            groups[self._context.policy.zone_of(person), is_whole].append(person)
        own: defaultdict[int, list[Stamped]] = defaultdict(list)
        for (_, is_whole), group in groups.items():
            complete = (card.complete_until for it in group if (card := cards[it.id]))
            ahead = self._context.clock.of(group[0]).local(tx.now) - tx.now.replace(tzinfo=None)
            for punch in punches.stamped(
                tx,
                [person.id for person in group],
                (since, until),
                accepted_since=since if is_whole else min(complete),
                or_off=(ahead, ZONE_STEP / 2),
            ):
                own[punch.employee_id].append(punch)
        return own

    def _days(
        self,
        tx: Tx,
        employee: Employee,
        period: Period,
        person: Circumstances,
        card: CardCopy | None,
        own: Sequence[Stamped],
    ) -> list[Day]:
        clock, rows = self._context.clock.of(employee), card.rows if card else ()
        return days_of(
            period,
            person,
            {row.day: row for row in rows},
            [_own_punch(clock, punch, card) for punch in own],
            now=clock.local(tx.now),
            read_at=clock.local(card.read_at) if card else None,
            unread=card.unread if card else (),
            earlier_records={
                it.day: it.employee_id for it in rows if it.employee_id != employee.id
            },
        )


def clocks(context: Context) -> list[Clock]:
    """One for each zone that somebody may work in, the company's first."""
    zones = dict.fromkeys([context.policy.zone, *context.policy.zones.values()])
    return [Clock(context.clock.now, context.policy, context.clock.drift, zone) for zone in zones]


def _own_punch(clock: Clock, punch: Stamped, card: CardCopy | None) -> OwnPunch:
    zones_off = round((punch.stamp - clock.local(punch.created_at)) / ZONE_STEP) * ZONE_STEP
    if punch.state == PunchState.ACCEPTED:
        is_fresh = card is None or punch.sent_at >= card.complete_until
        standing = OwnStanding.COUNTS if is_fresh else OwnStanding.SETTLED
    elif punch.state in ON_ITS_WAY:
        standing = OwnStanding.COUNTS
    elif punch.state == PunchState.UNCONFIRMED:
        standing = OwnStanding.UNCONFIRMED
    else:
        standing = OwnStanding.FAILED if punch.state in FAILED else OwnStanding.UNMADE
    return OwnPunch(punch.id, punch.stamp - zones_off, punch.stamp, standing)


def _theirs(employee: Employee, rows: Sequence[CardDay]) -> list[CardDay]:
    """Before an admission, the same CPF may have rows of an earlier record: a transfer."""
    admitted = employee.admitted_on or date.min
    own = {row.day: row for row in rows if row.employee_id == employee.id}
    others = [row for row in rows if row.employee_id != employee.id]
    if not own and any(
        row.day >= admitted and not employee.is_dismissed(row.day) for row in others
    ):
        raise secullum.NotFoundError
    earlier = [row for row in others if row.day < admitted]
    # That record's rows go on past its dismissal, which we may not know: its last entry ends them.
    used = [it.day for it in earlier if any(slot.time or slot.code for slot in it.slots)]
    if len({row.employee_id for row in earlier}) == 1 and used:
        own |= {row.day: row for row in earlier if row.day <= max(used)}
    return sorted(own.values(), key=lambda row: row.day)


def _unread_days(
    employee: Employee, days: Period, rows: Sequence[CardDay], unread: UnreadRows
) -> list[date]:
    lacking = set(days) - {row.day for row in rows} if unread.rows else ()
    return [day for day in lacking if unread.may_hold(employee.id, day)]


def _is_outage(error: secullum.SecullumError) -> bool:
    return not isinstance(error, secullum.NotFoundError)


def _around(period: Period) -> Period:
    """A night shift straddles two days."""
    return Period(period.first - DAY, period.last + DAY)


def _to_ask_for(period: Period, now: datetime) -> Period:
    """Tomorrow's row matters only to somebody who is early for a shift at midnight."""
    wide = _around(period)
    return Period(wide.first, min(wide.last, max(period.last, (now + EARLIEST_ARRIVAL).date())))
