"""Where each person of a team is now: two or three calls to Secullum, whatever its size."""

import asyncio
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from ponto.calendar import Calendar
from ponto.context import Context
from ponto.errors import UserError
from ponto.people.actors import Actor
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.rules.words import fold
from ponto.rules.workday import Presence, Workday, current_workday, presence
from ponto.rules.workday.card import EARLIEST_ARRIVAL
from ponto.team.chart import Chart, unit_key
from ponto.team.company_card import card_of, each_row, unsettled_punches
from ponto.team.days_off import DaysOff
from ponto.team.numbers import days_away
from ponto.usual_weeks import UsualWeeks
from secullum import CardDay, Leave
from store import staff
from store.employees import Employee
from store.transaction import Tx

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


@dataclass(frozen=True)
class Roster:
    """`people` come by presence, then by name."""

    people: list[Whereabouts]
    as_of: datetime


@dataclass(frozen=True)
class Reading:
    """What Secullum said of the whole company at one moment."""

    read_at: datetime
    rows: dict[int, list[CardDay]]
    leaves: list[Leave]
    weeks: UsualWeeks

    def rows_of(self, employee: Employee, today: date) -> list[CardDay]:
        rows = self.rows.get(employee.id, [])
        lacking = {today - DAY, today} - {row.day for row in rows}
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
        return await self.place(team, reading)

    async def team(self, actor: Actor) -> list[Employee]:
        today = self._context.clock.today()
        async with self._computing:
            seen = await self._context.db.read(lambda tx: Chart(tx, today).seen_by(actor))
        return [it.employee for it in seen if (it.employee.admitted_on or today) <= today]

    async def read(self) -> Reading:
        """Those who ask while a reading is under way share it."""
        before = self._last
        async with self._reading:
            if self._last is None or self._last is before:
                self._last = await self._ask_secullum()
            return self._last

    async def place(self, team: list[Employee], reading: Reading) -> Roster:
        async with self._computing:
            people = await self._context.db.read(
                lambda tx: sorted(self._whereabouts(tx, team, reading), key=_by_presence)
            )
        return Roster(people, self._context.clock.local(reading.read_at))

    async def _ask_secullum(self) -> Reading:
        context = self._context
        read_at, now = context.clock.now(), context.clock.local()
        # A night shift is on yesterday's row, and an early start for midnight on tomorrow's.
        days = Period(now.date() - DAY, (now + EARLIEST_ARRIVAL).date())
        rows: defaultdict[int, list[CardDay]] = defaultdict(list)
        await each_row(context, days, lambda row: rows[row.employee_id].append(row))
        leaves = await context.secullum.company_leaves(days.first, days.last)
        with_a_row = {who for who, its in rows.items() if any(it.day == now.date() for it in its)}
        employed = await context.db.read(lambda tx: staff.ids_at_work(tx, now.date()))
        weeks = UsualWeeks() if employed <= with_a_row else await UsualWeeks.read(context.secullum)
        return Reading(read_at, dict(rows), leaves, weeks)

    def _whereabouts(self, tx: Tx, team: list[Employee], reading: Reading) -> Iterator[Whereabouts]:
        now = self._context.clock.local()
        days = Period(now.date() - DAY, now.date() + DAY)
        own = unsettled_punches(tx, team, days, reading.read_at)
        calendar = Calendar(tx, self._context.policy)
        days_off = DaysOff(calendar, days_away(team, reading.leaves))
        for employee in team:
            card = card_of(reading.rows_of(employee, now.date()), reading.read_at)
            yesterday, today, tomorrow = card.workdays(employee, days, own.get(employee.id, ()))
            day = tomorrow if tomorrow.made else current_workday(yesterday, today, now)
            yield _locate(employee, day, now, days_off)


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
    return Whereabouts(name, found, day.due[0].start if day.due else None, is_expected)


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
