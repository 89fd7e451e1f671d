"""Where each person of a team is now: two or three calls to Secullum, whatever its size."""

import asyncio
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from ponto.core.context import Clock, Context
from ponto.core.errors import UserError
from ponto.days.calendar import Calendar
from ponto.days.own_clock import clocks, shifts_of
from ponto.days.unread import Isolated, UnreadRows, leaves_if_any
from ponto.days.usual_weeks import UsualWeeks
from ponto.people.actors import Actor
from ponto.people.numbers import days_away
from ponto.people.org_chart import OrgChart, unit_key
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.rules.words import fold
from ponto.rules.workday import Presence, Workday, current_workday, presence
from ponto.rules.workday.card import EARLIEST_ARRIVAL
from ponto.team.company_card import card_of, each_row, unsettled_punches, weeks_if_any
from ponto.team.days_off import DaysOff
from secullum import CardDay, Leave
from store.core.transaction import Tx
from store.people import staff
from store.people.employees import Employee

_GOOD_FOR_PAGING = timedelta(minutes=2)
_ORDER = (
    *(Presence.NOT_IN_YET, Presence.WORKING, Presence.ON_BREAK),
    *(Presence.LEFT, Presence.AWAY, Presence.OFF),
)


@dataclass(frozen=True, slots=True)
class Whereabouts:
    name: str
    presence: Presence
    at: datetime | None = None  # their last punch, or when they are expected
    is_expected: bool = False  # known to have work on this day
    is_late: bool = False
    zone: ZoneInfo | None = None  # of `at`, where their clock is not the viewer's


@dataclass(frozen=True)
class Roster:
    """`people` come by presence, then by name."""

    people: list[Whereabouts]
    as_of: datetime  # on the viewer's clock
    unknown: list[str]  # the names of those whose day could not be read


@dataclass(frozen=True)
class Reading:
    """What Secullum said of the whole company at one moment."""

    read_at: datetime
    rows: dict[int, list[CardDay]]
    leaves: list[Leave] | None  # None, like `weeks`, if Secullum would not give them
    weeks: UsualWeeks | None
    unread: UnreadRows

    def rows_of(self, employee: Employee, today: date) -> list[CardDay] | None:
        """None if today is unknown, or yesterday, whose night shift may still be running."""
        rows = self.rows.get(employee.id, [])
        lacking = {today - DAY, today} - {row.day for row in rows}
        if any(self.unread.may_hold(employee.id, day) for day in lacking):
            return None
        if self.weeks is None:
            return None if today in lacking else rows
        return [*rows, *filter(None, (self.weeks.row(employee, day) for day in lacking))]


class UnknownUnitError(UserError):
    def __init__(self, known: list[str]) -> None:
        self.known = known


class Rosters:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._reading = asyncio.Lock()
        # Punches need the database's few readers too, and a large team keeps one for a while.
        self._computing = asyncio.Lock()
        self._last: Reading | None = None

    async def of(self, actor: Actor, unit: str = "", *, is_paging: bool = False) -> Roster:
        """`unit` narrows it to a department or a structure."""
        team = _in_unit(await self.team(actor), unit_key(unit))
        reading, now = self._last, self._context.clock.now()
        if not (is_paging and reading and now - reading.read_at < _GOOD_FOR_PAGING):
            reading = await self.read()
        return await self.place(team, reading, actor)

    async def team(self, actor: Actor) -> list[Employee]:
        clock = self._context.clock
        today = clock.of(actor.linked).today()
        async with self._computing:
            seen = await self._context.db.read(lambda tx: OrgChart(tx, today).seen_by(actor))
        people = (it.employee for it in seen)
        return [it for it in people if _has_started(it, today, clock)]

    async def read(self) -> Reading:
        """Those who ask while a reading is under way share it."""
        before = self._last
        async with self._reading:
            if self._last is None or self._last is before:
                self._last = await self._ask_secullum()
            return self._last

    async def place(self, team: list[Employee], reading: Reading, viewer: Actor) -> Roster:
        clock = self._context.clock.of(viewer.linked)
        async with self._computing:
            return await self._context.db.read(lambda tx: self._roster(tx, team, reading, clock))

    async def _ask_secullum(self) -> Reading:
        context = self._context
        read_at, times = context.clock.now(), [clock.local() for clock in clocks(context)]
        # A night shift is on yesterday's row, and an early start for midnight on tomorrow's.
        days = Period(min(times).date() - DAY, (max(times) + EARLIEST_ARRIVAL).date())
        rows: defaultdict[int, list[CardDay]] = defaultdict(list)
        unread = await each_row(context, days, lambda row: rows[row.employee_id].append(row))
        leaves = await leaves_if_any(context, days)
        dates = {now.date() for now in times}
        with_a_row = {who for who, its in rows.items() if dates <= {it.day for it in its}}
        employed = await context.db.read(lambda tx: staff.ids_at_work(tx, max(dates)))
        weeks = UsualWeeks() if employed <= with_a_row else await weeks_if_any(context)
        return Reading(read_at, dict(rows), leaves, weeks, unread)

    def _roster(self, tx: Tx, team: list[Employee], reading: Reading, viewer: Clock) -> Roster:
        context, there = self._context, viewer.local(tx.now)
        in_any_zone = Period(there.date() - 2 * DAY, there.date() + 2 * DAY)
        own = unsettled_punches(tx, team, in_any_zone, reading.read_at)
        shifts = shifts_of(tx, context.clock, team, tx.now - 2 * DAY)
        days_off = DaysOff(Calendar(tx, context.policy), days_away(team, reading.leaves or ()))

        def locate(employee: Employee) -> Whereabouts | None:
            clock = context.clock.of(employee)
            now = clock.local(tx.now)
            rows = reading.rows_of(employee, now.date())
            if rows is None:
                return None
            days = Period(now.date() - DAY, now.date() + DAY)
            yesterday, today, tomorrow = card_of(rows, reading.read_at).workdays(
                employee, days, own.get(employee.id, ()), shifts.get(employee.id)
            )
            day = tomorrow if tomorrow.made else current_workday(yesterday, today, now)
            found = _locate(employee, day, now, days_off)
            if found.presence == Presence.NOT_IN_YET and reading.leaves is None:
                return None
            return found if now == there else replace(found, zone=clock.zone)

        people, unknown = [], []
        for employee in team:
            found = None
            with Isolated("roster", employee.id):
                found = locate(employee)
            if found:
                people.append(found)
            else:
                unknown.append(employee.name)
        as_of = viewer.local(reading.read_at)
        return Roster(sorted(people, key=_by_presence), as_of, sorted(unknown, key=fold))


def _has_started(employee: Employee, about_today: date, clock: Clock) -> bool:
    first = employee.admitted_on
    return first is None or first < about_today - DAY or first <= clock.of(employee).today()


def _locate(employee: Employee, day: Workday, now: datetime, days_off: DaysOff) -> Whereabouts:
    name, found = employee.name, presence(day, now)
    is_holiday = days_off.is_holiday(employee, day.day)
    is_expected = bool(day.due) and not is_holiday
    if day.made:
        # A pre-marked break began with no punch.
        is_premarked = found == Presence.ON_BREAK and day.made[-1].is_entry
        return Whereabouts(name, found, None if is_premarked else day.made[-1].at, is_expected)
    if found == Presence.AWAY or days_off.is_leave(employee, day.day):
        return Whereabouts(name, Presence.AWAY)
    if is_holiday:
        return Whereabouts(name, Presence.OFF)
    start = day.due[0].start if day.due else None
    is_late = found == Presence.NOT_IN_YET and start is not None and start <= now
    return Whereabouts(name, found, start, is_expected, is_late)


def _by_presence(person: Whereabouts) -> tuple[int, str]:
    return _ORDER.index(person.presence), fold(person.name)


def _in_unit(team: list[Employee], key: str) -> list[Employee]:
    """Those of the unit with that name or, if there is none, of all whose names contain it."""
    if not key:
        return team
    units = {unit for it in team for unit in (it.department, it.structure) if unit}
    chosen = {it for it in units if unit_key(it) == key} or {
        it for it in units if key in unit_key(it)
    }
    if not chosen:
        raise UnknownUnitError(sorted(units, key=unit_key))
    return [it for it in team if it.department in chosen or it.structure in chosen]
