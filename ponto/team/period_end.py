"""A pay period that is over: who has answered their statement, and closing or reopening it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError
from ponto.people.actors import Actor
from ponto.people.org_chart import unit_key
from ponto.requests.closures import open_until
from ponto.requests.waiting import review_soon
from ponto.rules.periods import Period, pay_period
from ponto.rules.words import fold
from ponto.team.closing import is_reachable, team_to_close
from ponto.team.issuing import Issuer, order_name
from ponto.team.obstacles import waiting_requests
from ponto.team.units import units_named
from ponto.totals import bulk
from store.core import audit
from store.core.transaction import Tx
from store.people.staff import Colleague
from store.requests import closures
from store.team import statements
from store.team.statements import StatementState, StatementStatus

_CALLS_FOR_A_STATEMENT = 2  # at most: the period, and the one before for the opening balance


class Reply(StrEnum):
    """Where somebody stands with their statement, in the order that HR should look at them."""

    CONTESTED = "contested"
    LAPSED = "lapsed"
    FAILED = "failed"
    UNANSWERED = "unanswered"
    QUEUED = "queued"
    NOT_SENT = "not_sent"
    UNREACHABLE = "unreachable"
    CONFIRMED = "confirmed"


_REPLIES = {
    StatementState.QUEUED: Reply.QUEUED,
    StatementState.SENT: Reply.UNANSWERED,
    StatementState.CONFIRMED: Reply.CONFIRMED,
    StatementState.CONTESTED: Reply.CONTESTED,
    StatementState.FAILED: Reply.FAILED,
}


@dataclass(frozen=True, slots=True)
class PeriodStanding:
    replies: dict[Reply, int]
    wait: timedelta  # for the statements that are queued
    open_until: date | None  # None if it is closed for all of these people
    closed_for: int

    def count(self, *replies: Reply) -> int:
        return sum(self.replies.get(it, 0) for it in replies)

    @property
    def to_send(self) -> int:
        return self.count(Reply.NOT_SENT, Reply.FAILED)

    @property
    def has_statements(self) -> bool:
        return bool(self.replies.keys() - {Reply.NOT_SENT, Reply.UNREACHABLE})


@dataclass(frozen=True, slots=True)
class Outlook:
    """What HR should know before it sends the statements, or closes the period."""

    standing: PeriodStanding
    time_to_send: timedelta
    waiting_requests: int


def is_whole(context: Context, period: Period) -> bool:
    """Whether it is a pay period, and over."""
    is_over = period.last < context.clock.today()
    return is_over and period == pay_period(period.last, context.policy.closing_day)


def standing_of(
    tx: Tx,
    context: Context,
    team: Sequence[Colleague],
    period: Period,
    *,
    with_replies: bool = True,
) -> PeriodStanding:
    """The replies are read for the whole company, so a manager's closing goes without."""
    untils: dict[tuple[str | None, str | None], date | None] = {}
    closed_for = 0
    for it in tx.paced(team):
        units = it.employee.department, it.employee.structure
        if units not in untils:
            untils[units] = open_until(tx, context, it.employee, period.last)
        closed_for += untils[units] is None
    until = max(filter(None, untils.values()), default=None)
    if not with_replies:
        return PeriodStanding({}, timedelta(0), until, closed_for)
    replies = Counter(reply for reply, _ in _replies(tx, context, team, period))
    return PeriodStanding(dict(replies), bulk.time_left(tx, order_name(period)), until, closed_for)


class PeriodEnds:
    """HR's acts on a whole pay period, of the company or of a unit."""

    def __init__(self, context: Context, issuer: Issuer) -> None:
        self._context = context
        self._db = context.db
        self._issuer = issuer
        self.listeners: list[Callable[[Tx, Period], None]] = []  # of a closing or a reopening

    async def outlook(self, actor: Actor, period: Period, unit: str) -> Outlook:
        def work(tx: Tx) -> Outlook:
            team = self._team(tx, actor, period, unit)
            standing = standing_of(tx, self._context, team, period)
            waiting = waiting_requests(tx, {it.employee.id for it in team}, period)
            wait = bulk.time_needed(tx, standing.to_send * _CALLS_FOR_A_STATEMENT)
            return Outlook(standing, wait, sum(map(len, waiting.values())))

        return await self._db.read(work)

    async def replies(self, actor: Actor, period: Period, unit: str) -> list[tuple[Reply, str]]:
        """Each person's name, those who need attention first."""
        order = list(Reply)

        def work(tx: Tx) -> list[tuple[Reply, str]]:
            found = _replies(tx, self._context, self._team(tx, actor, period, unit), period)
            named = [(reply, it.employee.name) for reply, it in found]
            return sorted(named, key=lambda it: (order.index(it[0]), fold(it[1])))

        return await self._db.read(work)

    async def close(self, actor: Actor, period: Period, unit: str) -> PeriodStanding:
        """The cards are compared first, so that no lapsed confirmation is counted."""
        team = await self._db.read(lambda tx: self._team(tx, actor, period, unit))
        await self._issuer.recheck(period, {it.employee.id for it in team})
        return await self._record(actor, period, unit, team, is_closed=True)

    async def reopen(self, actor: Actor, period: Period, unit: str) -> PeriodStanding:
        team = await self._db.read(lambda tx: self._team(tx, actor, period, unit))
        return await self._record(actor, period, unit, team, is_closed=False)

    async def _record(
        self, actor: Actor, period: Period, unit: str, team: list[Colleague], *, is_closed: bool
    ) -> PeriodStanding:
        def standing(tx: Tx) -> PeriodStanding:
            return standing_of(tx, self._context, team, period)

        names = sorted(units_named([it.employee for it in team], unit)) if unit and team else []
        details = {
            "first": str(period.first),
            "last": str(period.last),
            "units": names,
            "statements": (await self._db.read(standing)).replies,
        }

        def work(tx: Tx) -> None:
            units = {unit_key(it) for it in names or [unit]} if unit else {closures.EVERYONE}
            closures.add(tx, period.first, period.last, units, is_closed=is_closed)
            action = "period.closed" if is_closed else "period.reopened"
            audit.record(tx, actor.slack_user, action, details=details)
            review_soon(tx)
            for listener in self.listeners:
                listener(tx, period)

        await self._db.write(work)
        return await self._db.read(standing)

    def _team(self, tx: Tx, actor: Actor, period: Period, unit: str) -> list[Colleague]:
        if not is_whole(self._context, period):
            raise NotAllowedError
        return team_to_close(tx, self._context, actor, period, unit)


def _replies(
    tx: Tx, context: Context, team: Sequence[Colleague], period: Period
) -> list[tuple[Reply, Colleague]]:
    statuses = statements.statuses(tx, period.first, period.last)
    return [(_reply(context, it, statuses.get(it.employee.id)), it) for it in tx.paced(team)]


def _reply(context: Context, colleague: Colleague, status: StatementStatus | None) -> Reply:
    reply = _REPLIES[StatementState(status.state)] if status else Reply.NOT_SENT
    if reply in (Reply.NOT_SENT, Reply.FAILED):
        return reply if is_reachable(context, colleague) else Reply.UNREACHABLE
    return Reply.LAPSED if status and status.has_lapsed else reply
