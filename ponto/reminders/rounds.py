"""The round that decides, every minute, whether anybody is worth a call to Secullum."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from enum import Enum, auto
from functools import partial
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ValidationError

from ponto.core.batches import in_paced_batches, write_in_batches
from ponto.core.context import Clock, Context
from ponto.days.reader import clocks
from ponto.people.directory import is_loaded
from ponto.reminders import holidays
from ponto.reminders.answers import take_buttons_off
from ponto.reminders.choosing import LATEST_WARNING
from ponto.reminders.looks import Lookout
from ponto.reminders.plans import OLDEST_TO_MEND, checked_by
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from store.core import named_values
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.reminders import reminder_plans

ROUND_INTERVAL = timedelta(minutes=1)
_BETWEEN_LOOKS = timedelta(minutes=10)  # whoever comes due meanwhile shares the next call
_BETWEEN_HEADS_UPS = timedelta(minutes=3)  # ten would use up most of the notice that they give
_AFTER_A_PUNCH = timedelta(minutes=3)  # time for its verdict, and for colleagues to punch too
_PUT_OFF_AT_ONCE = 250  # most share a statement
_FACT = "reminder_rounds"


class Audience(Enum):
    NOBODY = auto()
    USERS = auto()  # who have punched through the bot or opened their preferences
    EVERYONE = auto()


class _Progress(BaseModel):
    looked_at: datetime | None = None  # the last attempt, so that an outage is not hammered
    planned: dict[str, date] = {}  # by zone, the date there at the last daily look
    released_at: datetime | None = None  # the latest release of held reminders that was acted on


class Rounds:
    """A new day in any zone has a look that plans for everyone. Others are for those due."""

    def __init__(self, context: Context, audience: Audience, lookout: Lookout) -> None:
        self._context = context
        self._db = context.db
        self._audience = audience
        self._lookout = lookout
        self._breaches = lookout.breaches
        self._plans = lookout.plans
        self._zones: dict[int, ZoneInfo] = {}  # by employee
        self._zones_read_at: datetime | None = None
        self._chosen_at: datetime | None = None

    async def run(self) -> None:
        if self._audience is Audience.NOBODY and not self._breaches.listeners:
            return
        await take_buttons_off(self._context)
        progress, released_at = await self._db.read(_progress_and_release)
        if progress is None:
            await self._look_at_limits()
            return
        dates = {str(clock.zone): clock.today() for clock in clocks(self._context)}
        is_release = released_at != progress.released_at and released_at is not None
        is_daily = progress.planned != dates or is_release
        users, first = await self.due()
        if is_daily:
            users = await self._db.read(self._whole_audience)
            # Two days back, since yesterday's night shift has not ended at midnight.
            first = min(first, min(dates.values()) - (OLDEST_TO_MEND if is_release else 2 * DAY))
        if users or (is_daily and self._breaches.listeners):
            await self._look(users, Period(first, max(dates.values())), is_daily=is_daily)
            if is_daily:
                await self._db.write(lambda tx: _note(tx, planned=dates, released_at=released_at))

    async def _look_at_limits(self) -> None:
        """Between two looks, and without putting off the next."""
        now, chosen_at = self._context.clock.now(), self._chosen_at
        if chosen_at and abs(now - chosen_at) < _BETWEEN_HEADS_UPS:
            return
        users, first = await self.due(only_limits=True)
        if users:
            last = max(clock.today() for clock in clocks(self._context))
            await self._look(users, Period(first, last), is_extra=True)

    async def due(self, *, only_limits: bool = False) -> tuple[dict[int, str], date]:
        """Their Slack users, and the first day that any of them needs read."""
        self._chosen_at = self._context.clock.now()
        found: dict[int, str] = {}
        days = []
        for clock in clocks(self._context):
            now = clock.local()
            users = await self._db.read(partial(self._to_consider, now))
            days.append(now.date() - DAY)
            async for batch in in_paced_batches(self._db, await self._on_clock(clock, list(users))):
                choice = await self._db.read(partial(self._plans.choose, users, batch, clock))
                due = choice.near_a_limit if only_limits else choice.due.keys()
                found |= {each: users[each] for each in due}
                days += (choice.due[each] for each in due)
                waiting = list(choice.waiting.items())
                await write_in_batches(self._db, partial(_put_off, now), waiting, _PUT_OFF_AT_ONCE)
        return found, min(days)

    async def _on_clock(self, clock: Clock, ids: list[int]) -> list[int]:
        """Zones are read as often as the directory is: a look uses each person's latest."""
        policy, read_at = self._context.policy, self._zones_read_at
        if not policy.zones or not ids:
            return ids
        is_old = read_at is None or abs(clock.now() - read_at) >= policy.directory_interval
        if is_old or not self._zones.keys() >= set(ids):
            self._zones_read_at, self._zones = clock.now(), await self._db.read(self._read_zones)
        return [each for each in ids if self._zones.get(each) == clock.zone]

    def _read_zones(self, tx: Tx) -> dict[int, ZoneInfo]:
        return {it.id: self._context.policy.zone_of(it) for it in tx.paced(employees.everyone(tx))}

    async def _look(
        self,
        users: dict[int, str],
        period: Period,
        *,
        is_daily: bool = False,
        is_extra: bool = False,
    ) -> None:
        policy = self._context.policy
        staff = await self._db.read(self._staff)
        covered = {it.id: users[it.id] for it in staff if it.id in users and policy.covers(it)}
        await write_in_batches(self._db, self._plans.leave_alone, list(users.keys() - covered))
        if covered or (is_daily and self._breaches.listeners):
            if not is_extra:
                await self._db.write(lambda tx: _note(tx, looked_at=tx.now))
            await self._lookout.look(covered, staff, period, is_daily=is_daily)

    def _staff(self, tx: Tx) -> list[Employee]:
        clock, everyone = self._context.clock, tx.paced(employees.everyone(tx))
        return [it for it in everyone if it.is_active(clock.of(it).today())]

    def _whole_audience(self, tx: Tx) -> dict[int, str]:
        if self._audience is Audience.NOBODY:
            return {}
        everyone = self._audience is Audience.EVERYONE
        return reminder_plans.audience(tx, everyone=everyone, punched_by=tx.now - _AFTER_A_PUNCH)

    def _to_consider(self, now: datetime, tx: Tx) -> dict[int, str]:
        if self._audience is Audience.NOBODY:
            return {}
        return reminder_plans.to_consider(
            tx,
            now,
            everyone=self._audience is Audience.EVERYONE,
            punched_after=tx.now - LATEST_WARNING,
            punched_by=tx.now - _AFTER_A_PUNCH,
            checked_by=checked_by(now),
        )


def _progress(tx: Tx) -> _Progress:
    try:
        return _Progress.model_validate(named_values.get(tx, _FACT) or {})
    except ValidationError:  # it costs one more look
        return _Progress()


def _progress_and_release(tx: Tx) -> tuple[_Progress | None, datetime | None]:
    """No progress while it is too soon for a look. Reminders that HR released do not wait."""
    progress, released_at = _progress(tx), max(holidays.releases(tx).values(), default=None)
    is_too_soon = False
    if looked_at := progress.looked_at:
        is_awaited = (
            released_at and released_at != progress.released_at and released_at >= looked_at
        )
        is_too_soon = abs(tx.now - looked_at) < _BETWEEN_LOOKS and not is_awaited
    return progress if is_loaded(tx) and not is_too_soon else None, released_at


def _note(tx: Tx, **changes: object) -> None:
    named_values.put(tx, _FACT, _progress(tx).model_copy(update=changes).model_dump(mode="json"))


def _put_off(now: datetime, tx: Tx, waiting: Sequence[tuple[int, datetime | None]]) -> None:
    reminder_plans.put_off(tx, dict(waiting), now)
