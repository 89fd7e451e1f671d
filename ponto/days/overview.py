"""Where someone's day and week stand, from what is known locally."""

import asyncio
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime

from ponto.core.context import Context
from ponto.days.cards import Card, own_punches
from ponto.days.days import Day, describe
from ponto.days.own_clock import own_time, shifts_in
from ponto.days.recent import RecentCards, recent_days
from ponto.rules import workday as rules
from ponto.rules.periods.period import DAY
from ponto.rules.workday import Workday, current_workday, is_same_punch
from store.core.transaction import Tx
from store.days.stamps import MAY_COUNT
from store.people.employees import Employee
from store.punches.punches import Punch, PunchState

_PATIENCE_SECONDS = 4.0


@dataclass(frozen=True)
class Entry:
    """A line of the day: a punch that counts, one made through the bot, or one that is both."""

    at: datetime
    counted: rules.Mark | None
    own: Punch | None


@dataclass(frozen=True)
class Overview:
    today: Day
    """For a night worker after midnight, the day on which the shift began."""
    entries: list[Entry]
    week: list[Day]
    troubled: list[Day]
    read_at: datetime | None
    """When the card was read, on the person's clock. None: only the bot's punches are known."""
    is_behind: bool
    """Secullum has not answered since the person asked."""

    @property
    def knows_today(self) -> bool:
        """Whether the card was read today at all. If not, a wall clock's punches may be missing."""
        return self.read_at is not None and self.read_at.date() >= self.today.date


class Overviews:
    def __init__(self, context: Context, cards: RecentCards) -> None:
        self._context = context
        self._cards = cards

    async def fresh(self, employee: Employee) -> Overview:
        """Asks Secullum once, and makes do with what is known if it is slow or down."""
        asked_at = self._context.clock.now()
        await asyncio.wait([self._cards.read(employee)], timeout=_PATIENCE_SECONDS)
        return await self._context.db.read(lambda tx: self.known(tx, employee, asked_at))

    def known(self, tx: Tx, employee: Employee, asked_at: datetime) -> Overview:
        clock = self._context.clock.of(employee)
        now = clock.local()
        period = recent_days(now.date())
        copy = self._cards.known(tx, employee)
        card = Card(copy.rows, copy.read_at, copy.complete_until) if copy else None
        own = own_punches(tx, employee, period.first)
        shifts = shifts_in(clock, own)
        workdays = (card or Card.unread()).workdays(employee, period, own, shifts)
        days = describe(tx, self._context.policy, employee, workdays, now, shifts)
        own = [replace(it, stamp=own_time(clock, it.created_at, it.stamp)) for it in own]
        by_date = {workday.day: workday for workday in workdays}
        current = _workday_at(by_date, now)
        today = replace(next(day for day in days if day.date == current.day), workday=current)
        monday = today.date - today.date.weekday() * DAY
        week = [*(day for day in days if monday <= day.date < today.date), today]
        read_at = clock.local(card.read_at) if card else None
        return Overview(
            today,
            _entries(current, (it for it in own if _belongs(it, current, by_date))),
            week=[day for day in week if _is_known(day, read_at)],
            troubled=[day for day in reversed(days) if _is_surely_troubled(day, read_at)],
            read_at=read_at,
            is_behind=card is None or card.read_at < asked_at,
        )


def _workday_at(days: Mapping[date, Workday], at: datetime) -> Workday:
    before, same = (days.get(day, Workday(day)) for day in (at.date() - DAY, at.date()))
    return current_workday(before, same, at)


def _belongs(punch: Punch, workday: Workday, days: Mapping[date, Workday]) -> bool:
    if punch.state == PunchState.DISCARDED:
        return False
    near = (day for day in days.values() for it in day.made if is_same_punch(it.at, punch.stamp))
    return (next(near, None) or _workday_at(days, punch.stamp)).day == workday.day


def _entries(workday: Workday, own: Iterable[Punch]) -> list[Entry]:
    """The day's punches in the card's order, and among them those of ours that do not count."""
    unmatched = list(own)
    entries = []
    for counted in workday.punches:
        twin = next((punch for punch in unmatched if _is_twin(punch, counted)), None)
        if twin:
            unmatched.remove(twin)
        entries.append(Entry(counted.at, counted, twin))
    for punch in unmatched:
        entries.insert(sum(it.at <= punch.stamp for it in entries), Entry(punch.stamp, None, punch))
    return entries


def _is_twin(punch: Punch, counted: rules.Mark) -> bool:
    if not counted.on_card:
        return punch.stamp == counted.at
    may_count = punch.state in MAY_COUNT and not counted.premarked
    return may_count and is_same_punch(punch.stamp, counted.at)


def _is_known(day: Day, read_at: datetime | None) -> bool:
    """A day that the card did not reach would look like an absence."""
    return read_at is not None and (day.date <= read_at.date() or bool(day.workday.punches))


def _is_surely_troubled(day: Day, read_at: datetime | None) -> bool:
    """A day that was still going when the card was read may have been completed on a wall clock."""
    return bool(read_at and day.trouble and replace(day, now=read_at).trouble)
