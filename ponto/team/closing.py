"""What stands in the way of closing a pay period, for each person of a team."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.people.actors import Actor
from ponto.people.org_chart import OrgChart
from ponto.rules.periods import Period, pay_period, read_period
from ponto.rules.periods.period import DAY
from ponto.rules.words import fold
from ponto.team.days import TeamDays
from ponto.team.obstacles import CardReview, Obstacle, review, waiting_requests
from ponto.team.units import in_unit
from store.core import audit
from store.core.transaction import Tx
from store.people.staff import Colleague

MOST_ASKED_ABOUT = 20  # people whose missing time one closing looks up in Calcular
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
    unknown: Sequence[date]  # the days of which the data cannot say
    is_reachable: bool  # they can use the bot, so a list can be sent to them


@dataclass(frozen=True)
class Closing:
    """`people` are those with an obstacle, whoever has the most first."""

    period: Period
    checked: int
    people: list[PersonToClose]
    unchecked: list[PersonToClose]  # those with an unknown day, by name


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


def team_to_close(
    tx: Tx, context: Context, actor: Actor, period: Period, unit: str
) -> list[Colleague]:
    """Those of the actor's people who were employed in the period. `unit` narrows it."""
    seen = OrgChart(tx, context.clock.of(actor.linked).today()).seen_by(actor, period.first)
    chosen = in_unit([it.employee for it in seen], unit)
    ids = {it.id for it in chosen if (it.admitted_on or period.last) <= period.last}
    return [it for it in seen if it.employee.id in ids]


def is_reachable(context: Context, colleague: Colleague) -> bool:
    employee = colleague.employee
    is_served = context.policy.covers(employee)
    today = context.clock.of(employee).today()
    return bool(colleague.slack_user) and is_served and employee.is_active(today)


class Closings:
    def __init__(self, context: Context, days: TeamDays) -> None:
        self._context = context
        self._days = days

    async def report(self, actor: Actor, period: Period, unit: str = "") -> Closing:
        closing = await self.check(actor, period, unit)
        details = {"first": str(period.first), "last": str(period.last), "people": closing.checked}
        await self._context.db.write(
            lambda tx: audit.record(tx, actor.slack_user, "closing.reported", details=details)
        )
        return closing

    async def check(
        self, actor: Actor, period: Period, unit: str = "", *, asks_calcular: bool = True
    ) -> Closing:
        db = self._context.db
        team = await db.read(lambda tx: team_to_close(tx, self._context, actor, period, unit))
        people, most = [it.employee for it in team], MOST_ASKED_ABOUT if asks_calcular else 0
        reviews = await self._days.each(people, period, lambda _, days: review(days), most)
        return await db.read(lambda tx: self._closing(tx, team, period, reviews))

    def _closing(
        self, tx: Tx, team: list[Colleague], period: Period, reviews: Mapping[int, CardReview]
    ) -> Closing:
        waiting = waiting_requests(tx, {it.employee.id for it in team}, period)
        unread, everyone = CardReview((), tuple(period)), []
        for it in tx.paced(team):
            card = reviews.get(it.employee.id, unread)
            obstacles = [*card.obstacles, *waiting.get(it.employee.id, ())]
            if obstacles or card.unknown:
                obstacles.sort(key=lambda obstacle: (obstacle.day, obstacle.kind))
                person = PersonToClose(it, obstacles, card.unknown, is_reachable(self._context, it))
                everyone.append((fold(it.employee.name), person))
        by_name = [person for _, person in sorted(everyone, key=lambda it: it[0])]
        people = sorted((it for it in by_name if it.obstacles), key=lambda it: -len(it.obstacles))
        return Closing(period, len(team), people, [it for it in by_name if it.unknown])
