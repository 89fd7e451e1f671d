"""What stands in the way of closing a pay period, for each person of a team."""

import asyncio
from dataclasses import dataclass
from datetime import date

from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.days.calendar import Calendar
from ponto.days.unread import leaves_if_any
from ponto.days.usual_weeks import UsualWeeks
from ponto.people.actors import Actor
from ponto.people.numbers import days_away
from ponto.people.org_chart import OrgChart
from ponto.rules.periods import Period, pay_period, read_period
from ponto.rules.periods.period import DAY
from ponto.rules.words import fold
from ponto.team.company_card import each_row, unsettled_punches, weeks_if_any
from ponto.team.days_off import DaysOff
from ponto.team.obstacles import Judge, Obstacle
from ponto.team.survey import Survey
from store.core import audit
from store.core.transaction import Tx
from store.people.employees import Employee
from store.people.staff import Colleague
from store.requests import requests
from store.requests.requests import OPEN

MOST_MONTHS = 2
_DAYS_TO_CLOSE = 10  # for this long into a pay period, the one before is being closed


class NothingToCloseError(UserError):
    """No day of the period is over yet."""


class ClosingTooLongError(UserError):
    pass


@dataclass(frozen=True, slots=True)
class PersonToClose:
    colleague: Colleague
    obstacles: list[Obstacle]
    is_reachable: bool  # they can use the bot, so a list can be sent to them


@dataclass(frozen=True)
class Closing:
    """`people` are those with an obstacle, whoever has the most first."""

    period: Period
    checked: int
    people: list[PersonToClose]
    unchecked: list[str]  # the names of those with a day that could not be read


def closing_period(text: str, today: date, closing_day: int | None) -> Period:
    """The days that are over, of the period typed or else of the one that is being closed."""
    if text:
        period = read_period(text, today, closing_day=closing_day)
    else:
        period = pay_period(today - _DAYS_TO_CLOSE * DAY, closing_day)
    return days_to_check(period, today)


def days_to_check(period: Period, today: date) -> Period:
    over = period.until(today - DAY)
    if over is None:
        raise NothingToCloseError
    if over.longer_than(months=MOST_MONTHS):
        raise ClosingTooLongError
    return over


class Closings:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._one_at_a_time = asyncio.Lock()  # each streams the whole company's card

    async def report(self, actor: Actor, period: Period) -> Closing:
        closing = await self.check(actor, period)
        details = {"first": str(period.first), "last": str(period.last), "people": closing.checked}
        await self._context.db.write(
            lambda tx: audit.record(tx, actor.slack_user, "closing.reported", details=details)
        )
        return closing

    async def check(self, actor: Actor, period: Period) -> Closing:
        context, today = self._context, self._context.clock.of(actor.linked).today()
        async with self._one_at_a_time:
            seen = await context.db.read(
                lambda tx: OrgChart(tx, today).seen_by(actor, period.first)
            )
            team = [it for it in seen if (it.employee.admitted_on or period.last) <= period.last]
            found, unchecked = await self._obstacles([it.employee for it in team], period)
        people = [
            PersonToClose(it, sorted(obstacles), self._is_reachable(it))
            for it in team
            if (obstacles := found.get(it.employee.id))
        ]
        people.sort(key=lambda it: (-len(it.obstacles), fold(it.colleague.employee.name)))
        names = (it.employee.name for it in team if it.employee.id in unchecked)
        return Closing(period, len(team), people, sorted(names, key=fold))

    def _is_reachable(self, colleague: Colleague) -> bool:
        employee, context = colleague.employee, self._context
        is_served = context.policy.covers(employee)
        today = context.clock.of(employee).today()
        return bool(colleague.slack_user) and is_served and employee.is_active(today)

    async def _obstacles(
        self, team: list[Employee], period: Period
    ) -> tuple[dict[int, list[Obstacle]], set[int]]:
        context = self._context
        with_neighbours = Period(period.first - DAY, period.last + DAY)  # for night shifts
        leaves = await leaves_if_any(context, period)

        def begin(tx: Tx) -> Survey:
            days_off = DaysOff(Calendar(tx, context.policy), days_away(team, leaves or ()))
            own = unsettled_punches(tx, team, with_neighbours, tx.now)
            judge = Judge(days_off, {it.id: context.clock.of(it).local() for it in tx.paced(team)})
            survey = Survey(team, period, judge, own, tx.now, knows_leaves=leaves is not None)
            for request in requests.in_state(tx, *OPEN):
                survey.take_request(request)
            return survey

        survey = await context.db.read(begin)
        unread = await each_row(context, with_neighbours, survey.take_row)
        lacks_rows = await asyncio.to_thread(survey.lacks_rows)
        weeks = await weeks_if_any(context) if lacks_rows else UsualWeeks()
        return await asyncio.to_thread(survey.finish, weeks, unread), survey.unchecked
