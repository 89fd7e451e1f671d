"""A team's report: each person's estimated hours over a period, whoever needs attention first."""

import asyncio
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError, UserError
from ponto.people.actors import Actor, actor_of
from ponto.people.org_chart import OrgChart
from ponto.rules.day import Day, add_up
from ponto.rules.day.cells import NO_TIME
from ponto.rules.periods import Period, pay_period
from ponto.rules.periods.period import DAY
from ponto.rules.words import fold
from ponto.team.days import FEW_ASKED_ABOUT, TeamDays
from ponto.team.units import in_unit
from ponto.team.vacations import Vacations
from store.core import audit
from store.core.transaction import Tx
from store.people.employees import Employee
from store.totals import balances
from store.totals.balances import Balance

LONGEST_REPORT = 2  # months
MOST_WHILE_WAITING = 500  # people; the cards of more can take minutes
_GOOD_FOR_PAGING = timedelta(hours=1)


class NothingToReportError(UserError):
    """No day of the period is over yet."""


class ReportTooLongError(UserError):
    pass


class SlowReportError(UserError):
    """The team is too large for anybody to wait for its cards."""

    def __init__(self, people: int) -> None:
        self.people = people


@dataclass(frozen=True, slots=True)
class Tally:
    """What is kept of a person's days: a company's would not fit in memory. All are estimates."""

    worked: timedelta = NO_TIME
    expected: timedelta = NO_TIME
    lateness: timedelta = NO_TIME
    absence: timedelta = NO_TIME
    overtime: timedelta = NO_TIME
    breaches: Mapping[str, int] = field(default_factory=dict)  # days, by kind
    incomplete_days: int = 0  # a punch is missing, so they add no absence or overtime
    unknown_days: int = 0
    troubled_days: int = 0  # with a breach, a finding or a late arrival
    is_read: bool = False


@dataclass(frozen=True, slots=True)
class ReportLine:
    employee: Employee
    tally: Tally
    bank: Balance | None  # the last that Secullum told, of whatever day
    lacks_vacation: bool


@dataclass(frozen=True)
class TeamReport:
    period: Period
    unit: str
    lines: list[ReportLine]
    knows_vacations: bool


@dataclass(frozen=True)
class _Reading:
    at: datetime
    period: Period
    tallies: Mapping[int, Tally]
    lacking_vacation: set[int] | None


def report_period(asked: Period | None, today: date, closing_day: int | None) -> Period:
    """The days that are over, of the period asked for or else of yesterday's pay period."""
    over = (asked or pay_period(today - DAY, closing_day)).until(today - DAY)
    if over is None:
        raise NothingToReportError
    if over.longer_than(months=LONGEST_REPORT):
        raise ReportTooLongError
    return over


def tally_of(days: Sequence[Day]) -> Tally:
    over = [day for day in days if day.is_over and day.earlier_record is None]
    sums, breaches = add_up(over), [day.breaches for day in over]
    return Tally(
        sums.worked,
        sums.expected,
        lateness=total(day.lateness for day in over),
        absence=total(day.absence for day in over),
        overtime=total(day.overtime for day in over),
        breaches=Counter(it.kind for found in breaches for it in found),
        incomplete_days=sums.incomplete_days,
        unknown_days=sums.unknown_days,
        troubled_days=sum(
            bool(found or day.findings or day.lateness)
            for day, found in zip(over, breaches, strict=True)
        ),
        is_read=any(day.is_read for day in days),
    )


def total(times: Iterable[timedelta]) -> timedelta:
    return sum(times, NO_TIME)


def team_in(tx: Tx, context: Context, slack_user: str, period: Period, unit: str) -> list[Employee]:
    """Those employed in the period whom this person may see now, as a manager or HR."""
    actor = actor_of(tx, context, slack_user)
    if not (actor.is_hr or actor.is_manager):
        raise NotAllowedError
    seen = OrgChart(tx, context.clock.of(actor.linked).today()).seen_by(actor, period.first)
    chosen = in_unit([it.employee for it in seen], unit)
    return [it for it in chosen if (it.admitted_on or period.last) <= period.last]


async def record_disclosure(
    context: Context, slack_user: str, action: str, period: Period, unit: str, people: int
) -> None:
    details = {"first": str(period.first), "last": str(period.last), "unit": unit, "people": people}
    await context.db.write(lambda tx: audit.record(tx, slack_user, action, details=details))


class TeamReports:
    def __init__(self, context: Context, days: TeamDays) -> None:
        self._context = context
        self._days = days
        self._vacations = Vacations(context)
        self._shown: dict[str, _Reading] = {}  # by viewer, so that turning a page costs no call

    async def show(
        self,
        actor: Actor,
        period: Period,
        unit: str,
        *,
        is_paging: bool = False,
        is_live: bool = True,
    ) -> TeamReport:
        user, fresh_since = actor.slack_user, self._context.clock.now() - _GOOD_FOR_PAGING
        team = await self.team(user, period, unit)
        self._shown = {who: it for who, it in self._shown.items() if it.at > fresh_since}
        seen = self._shown.get(user) if is_paging else None
        if not (seen and seen.period == period and all(it.id in seen.tallies for it in team)):
            if is_live and len(team) > MOST_WHILE_WAITING:
                raise SlowReportError(len(team))
            seen = self._shown[user] = await self._read(team, period, FEW_ASKED_ABOUT)
        report = await self._context.db.read(lambda tx: self._report(tx, user, unit, seen))
        people = len(report.lines)
        await record_disclosure(self._context, user, "team.report_seen", period, unit, people)
        return report

    async def make(self, slack_user: str, period: Period, unit: str) -> TeamReport:
        """Like `show`, for a caller that audits it. `show` has asked Calcular already."""
        reading = await self._read(await self.team(slack_user, period, unit), period, 0)
        return await self._context.db.read(lambda tx: self._report(tx, slack_user, unit, reading))

    async def team(self, slack_user: str, period: Period, unit: str) -> list[Employee]:
        return await self._context.db.read(
            lambda tx: team_in(tx, self._context, slack_user, period, unit)
        )

    async def _read(self, team: Sequence[Employee], period: Period, asked_about: int) -> _Reading:
        at = self._context.clock.now()
        found, lacking = await asyncio.gather(
            self._days.each(team, period, lambda _, days: tally_of(days), asked_about),
            self._vacations.lacking(team),
        )
        return _Reading(at, period, {it.id: found.get(it.id) or Tally() for it in team}, lacking)

    def _report(self, tx: Tx, slack_user: str, unit: str, reading: _Reading) -> TeamReport:
        """The team is looked up again, since a company's cards take a while to read."""
        team = team_in(tx, self._context, slack_user, reading.period, unit)
        banks = balances.last_known_of(tx, [it.id for it in team])
        lacking = reading.lacking_vacation
        lines = [
            ReportLine(it, reading.tallies[it.id], banks.get(it.id), it.id in (lacking or ()))
            for it in tx.paced(team)
            if it.id in reading.tallies
        ]
        return TeamReport(reading.period, unit, sorted(lines, key=_urgency), lacking is not None)


def _urgency(line: ReportLine) -> tuple[object, ...]:
    tally = line.tally
    return (
        -tally.troubled_days,
        -sum(tally.breaches.values()),
        -(tally.absence + tally.overtime + tally.lateness),
        not line.lacks_vacation,
        fold(line.employee.name),
    )
