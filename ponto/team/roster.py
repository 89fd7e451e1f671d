"""Where each person of a team is now, or how a past day went for them."""

import asyncio
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from enum import Enum, auto
from functools import partial
from zoneinfo import ZoneInfo

from ponto.core.context import Clock, Context
from ponto.days.reader import clocks
from ponto.people.actors import Actor
from ponto.people.org_chart import OrgChart
from ponto.rules.day import Day, Duty, Fault, Presence, current_day
from ponto.rules.day.cells import EARLIEST_ARRIVAL, NO_TIME
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.rules.words import fold
from ponto.team.days import FEW_ASKED_ABOUT, TeamDays
from ponto.team.units import in_unit
from store.people.employees import Employee

_GOOD_FOR_PAGING = timedelta(minutes=2)


class RosterGroup(Enum):
    """In the order shown. Each `Presence` is here by its name."""

    NO_PUNCHES = auto()  # and their day is over
    LATE = auto()
    NOT_IN_YET = auto()  # and not due yet
    WORKING = auto()
    ON_BREAK = auto()
    LEFT = auto()
    AWAY = auto()
    OFF = auto()
    EXEMPT = auto()
    UNKNOWN = auto()
    NOT_EMPLOYED = auto()


@dataclass(frozen=True, slots=True)
class Whereabouts:
    """The little that is kept of a `Day`: a company's would not fit in memory."""

    employee_id: int
    name: str
    group: RosterGroup
    presence: Presence = Presence.UNKNOWN
    zone: ZoneInfo | None = None  # of its times
    at: datetime | None = None  # their last punch, or when they are expected
    is_expected: bool = False  # known to have work on this day
    is_late: bool = False
    punches: tuple[datetime, ...] = ()
    worked: timedelta = NO_TIME
    faults: tuple[Fault, ...] = ()


@dataclass(frozen=True)
class TeamReading:
    """Some people's whereabouts, by employee, from one reading of their cards."""

    read_at: datetime
    day: date | None  # None: now
    people: Mapping[int, Whereabouts]


@dataclass(frozen=True)
class Roster:
    """`people` come by group, then by name."""

    people: list[Whereabouts]
    day: date | None
    as_of: datetime  # on the viewer's clock
    other_zones: set[ZoneInfo]  # those whose time is not the viewer's
    unknown: list[str]  # the names of those whose day could not be read


class Rosters:
    def __init__(self, context: Context, days: TeamDays) -> None:
        self._context = context
        self._days = days
        self._shown: dict[str, TeamReading] = {}  # by viewer, so that turning a page costs no call

    async def of(
        self, actor: Actor, unit: str = "", day: date | None = None, *, is_paging: bool = False
    ) -> Roster:
        """`unit` narrows it to a department or a structure; `day` is one before today."""
        team = in_unit(await self.team(actor, day), unit)
        fresh_since = self._context.clock.now() - _GOOD_FOR_PAGING
        self._shown = {who: it for who, it in self._shown.items() if it.read_at > fresh_since}
        seen = self._shown.get(actor.slack_user) if is_paging else None
        if not (seen and seen.day == day and all(it.id in seen.people for it in team)):
            seen = self._shown[actor.slack_user] = await self.locate(team, day)
        return await asyncio.to_thread(roster_of, team, seen, self._context.clock.of(actor.linked))

    async def team(self, actor: Actor, since: date | None = None) -> list[Employee]:
        today = self._context.clock.of(actor.linked).today()
        seen = await self._context.db.read(lambda tx: OrgChart(tx, today).seen_by(actor, since))
        return [it.employee for it in seen]

    async def locate(self, people: Sequence[Employee], day: date | None = None) -> TeamReading:
        context = self._context
        read_at, times = context.clock.now(), [clock.local() for clock in clocks(context)]
        # A night shift is on yesterday's row, and an early start for midnight on tomorrow's.
        around_now = Period(min(times).date() - DAY, (max(times) + EARLIEST_ARRIVAL).date())
        period = Period(day, day) if day else around_now
        take = partial(self._whereabouts, day)
        # Time is not missing from a day that is under way.
        found = await self._days.each(people, period, take, FEW_ASKED_ABOUT if day else 0)
        return TeamReading(read_at, day, {it.id: found.get(it.id) or _unknown(it) for it in people})

    def _whereabouts(self, asked: date | None, employee: Employee, days: list[Day]) -> Whereabouts:
        day = days[0] if asked else current_day(days)
        if day.duty is Duty.NOT_EMPLOYED or day.earlier_record:
            return Whereabouts(employee.id, employee.name, RosterGroup.NOT_EMPLOYED)
        # With no punch today, an unread yesterday may hold a night shift that is still running.
        needed = [day] if day.made else [it for it in days if it.date <= day.date]
        if day.duty is not Duty.EXEMPT and any(it.read_at is None for it in needed):
            return _unknown(employee)
        return Whereabouts(
            employee.id,
            employee.name,
            _group(day),
            day.presence,
            self._context.policy.zone_of(employee) or self._context.policy.zone,
            _moment(day),
            is_expected=day.duty is Duty.WORK,
            is_late=day.is_late,
            punches=tuple(mark.at for mark in day.marks) if asked else (),
            worked=day.worked,
            faults=tuple(dict.fromkeys(finding.fault for finding in day.findings)),
        )


def roster_of(team: Sequence[Employee], reading: TeamReading, viewer: Clock) -> Roster:
    everyone = sorted(
        (reading.people[it.id] for it in team), key=lambda it: (it.group.value, fold(it.name))
    )
    unknown = [it.name for it in everyone if it.group is RosterGroup.UNKNOWN]
    unlisted = (RosterGroup.UNKNOWN, RosterGroup.NOT_EMPLOYED)
    people = [it for it in everyone if it.group not in unlisted]
    as_of = viewer.local(reading.read_at)
    zones = {it.zone for it in people if it.zone}
    other_zones = {it for it in zones if replace(viewer, zone=it).local(reading.read_at) != as_of}
    return Roster(people, reading.day, as_of, other_zones, unknown)


def _unknown(employee: Employee) -> Whereabouts:
    return Whereabouts(employee.id, employee.name, RosterGroup.UNKNOWN)


def _group(day: Day) -> RosterGroup:
    if day.duty is Duty.EXEMPT and not day.made:
        return RosterGroup.EXEMPT
    if day.presence is Presence.NOT_IN_YET and day.is_over:
        return RosterGroup.NO_PUNCHES
    return RosterGroup.LATE if day.is_late else RosterGroup[day.presence.name]


def _moment(day: Day) -> datetime | None:
    if not day.made:
        return day.starts_at if day.presence is Presence.NOT_IN_YET else None
    is_premarked_break = day.presence is Presence.ON_BREAK and day.is_open
    return None if is_premarked_break else day.made[-1].at
