"""Somebody asks for their totals or their hour bank, and gets the best that can be had now."""

import asyncio
import logging
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto

import secullum
from ponto.core.context import Context
from ponto.days.calendar import Calendar
from ponto.days.cards import Cards
from ponto.people.actors import Actor
from ponto.rules.periods import Period, pay_period, read_period
from ponto.rules.periods.period import DAY
from ponto.rules.workday import Workday
from ponto.totals.budget import BudgetSpentError
from ponto.totals.calculator import Calculator, TooSlowError
from ponto.totals.estimates import Estimate, estimate
from ponto.totals.figures import Figures
from ponto.totals.follow_ups import promise, promised
from store.people.employees import Employee
from store.totals import balances, totals
from store.totals.balances import Balance

log = logging.getLogger(__name__)

# Seconds to wait for a silent Secullum.
_PATIENCE = 4.0
_PATIENCE_FOR_YESTERDAY = 3.0

Obstacle = BudgetSpentError | TooSlowError | secullum.SecullumError


class Unfinished(Enum):
    """Why some requested days are left out: Calcular would treat them as finished."""

    TODAY = auto()
    LAST_NIGHT = auto()


@dataclass(frozen=True, slots=True)
class Coverage:
    period: Period
    left_out: Unfinished | None = None
    is_substitute: bool = False  # none of the days that were asked for is over


@dataclass(frozen=True, slots=True)
class Unofficial:
    """What there is to show without Calcular: an estimate of totals, or the last known bank."""

    obstacle: Obstacle
    will_follow: bool
    estimate: Estimate | None = None
    last_balance: Balance | None = None


class Totals:
    def __init__(self, context: Context, calculator: Calculator) -> None:
        self._context = context
        self._db = context.db
        self._calculator = calculator
        self._cards = Cards(context)

    async def ask(
        self, actor: Actor, typed: str, *, bank_only: bool
    ) -> tuple[Coverage, Figures | Unofficial]:
        """Answer a query for the typed period, by default the current pay period."""
        coverage = await self._cover(actor.employee, typed)
        period = coverage.period
        if bank_only:  # the closing balance takes one call, however long the period
            period = period.by_month()[-1]
            coverage = Coverage(period, coverage.left_out, coverage.is_substitute)
        try:
            figures = await self._calculator.figures(
                actor.employee, period, is_live=True, patience=_PATIENCE
            )
        except (BudgetSpentError, TooSlowError, secullum.SecullumError) as obstacle:
            return coverage, await self._make_do(actor, period, obstacle, bank_only=bank_only)
        await self._cancel_follow_up(actor.slack_user, period, bank_only=bank_only)
        return coverage, figures

    async def _cover(self, employee: Employee, typed: str) -> Coverage:
        today = self._context.clock.of(employee).today()
        closing_day = self._context.policy.closing_day
        asked = (
            read_period(typed, today, closing_day=closing_day)
            if typed
            else pay_period(today, closing_day)
        )
        last, unfinished = today - DAY, Unfinished.TODAY
        if asked.last >= last and await self._is_still_on_last_night(employee):
            last, unfinished = last - DAY, Unfinished.LAST_NIGHT
        if finished := asked.until(last):
            return Coverage(finished, None if finished == asked else unfinished)
        latest = Period(pay_period(last, closing_day).first, last)
        return Coverage(latest, unfinished, is_substitute=True)

    async def _is_still_on_last_night(self, employee: Employee) -> bool:
        clock = self._context.clock.of(employee)
        yesterday = clock.today() - DAY
        days = await self._workdays(employee, Period(yesterday, yesterday), _PATIENCE_FOR_YESTERDAY)
        return any(_is_running(day, clock.local()) for day in days)

    async def _make_do(
        self, actor: Actor, period: Period, obstacle: Obstacle, *, bank_only: bool
    ) -> Unofficial:
        employee = actor.employee
        if not isinstance(obstacle, BudgetSpentError):
            log.warning("no official totals", extra={"user": actor.slack_user, "cause": obstacle})
        will_follow = not isinstance(obstacle, secullum.RefusedError) and await self._db.write(
            lambda tx: promise(tx, actor.slack_user, employee.id, period, bank_only=bank_only)
        )
        if bank_only:
            known = await self._db.read(lambda tx: balances.last_known(tx, employee.id))
            return Unofficial(obstacle, will_follow, last_balance=known)
        return Unofficial(obstacle, will_follow, estimate=await self._estimate(employee, period))

    async def _estimate(self, employee: Employee, period: Period) -> Estimate | None:
        days = await self._workdays(employee, period, None)
        if not days:
            return None
        policy = self._context.policy
        return await self._db.read(lambda tx: estimate(days, Calendar(tx, policy).of(employee)))

    async def _workdays(
        self, employee: Employee, period: Period, patience: float | None
    ) -> list[Workday]:
        """The period's days, or none if Secullum does not return the card."""
        try:
            days, _ = await asyncio.wait_for(self._cards.on_own_clock(employee, period), patience)
        except (secullum.SecullumError, TimeoutError) as error:
            log.warning("no time card for totals", extra={"cause": error})
            return []
        return days

    async def _cancel_follow_up(self, slack_user: str, period: Period, *, bank_only: bool) -> None:
        owed = await self._db.read(lambda tx: promised(tx, slack_user, period, bank_only=bank_only))
        if owed:
            await self._db.write(lambda tx: totals.strike_off(tx, owed))


def _is_running(day: Workday, now: datetime) -> bool:
    """Whether the shift is still running, which includes being on a break."""
    return day.is_open(now) or any(now < period.end for period in day.due)
