"""Somebody asks for a person's totals or hour bank, and gets the best that can be had now."""

import asyncio
import logging
from dataclasses import dataclass, replace
from enum import Enum, auto

import secullum
from ponto.core.context import Context
from ponto.days.reader import DayReader
from ponto.people.actors import Actor
from ponto.people.viewing import Viewings, Whose
from ponto.rules.day import Day, Sums, add_up
from ponto.rules.periods import Period, pay_period, read_period
from ponto.rules.periods.period import DAY
from ponto.totals.budget import BudgetSpentError
from ponto.totals.calculator import Calculator, TooSlowError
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
    whose: Whose | None = None  # if not the asker's


@dataclass(frozen=True, slots=True)
class Unofficial:
    """What there is to show without Calcular: an estimate of totals, or the last known bank."""

    obstacle: Obstacle
    will_follow: bool
    estimate: Sums | None = None
    last_balance: Balance | None = None


class Totals:
    def __init__(self, context: Context, calculator: Calculator, days: DayReader) -> None:
        self._context = context
        self._db = context.db
        self._calculator = calculator
        self._days = days
        self._viewings = Viewings(context)

    async def ask(
        self, actor: Actor, employee: Employee, typed: str, *, bank_only: bool
    ) -> tuple[Coverage, Figures | Unofficial]:
        """Answer a query for the typed period, by default the current pay period."""
        coverage = await self.cover(employee, typed)
        period = coverage.period
        if bank_only:  # the closing balance takes one call, however long the period
            period = period.by_month()[-1]
        what = "balance" if bank_only else "totals"
        whose = await self._viewings.disclose(actor, employee, what, period)
        coverage = replace(coverage, period=period, whose=whose)
        viewer = actor.slack_user if whose else None
        try:
            figures = await self._calculator.figures(
                employee, period, is_live=True, patience=_PATIENCE, viewer=viewer
            )
        except (BudgetSpentError, TooSlowError, secullum.SecullumError) as obstacle:
            return coverage, await self._make_do(
                actor, employee, period, obstacle, bank_only=bank_only
            )
        await self._cancel_follow_up(actor.slack_user, employee, period, bank_only=bank_only)
        return coverage, figures.for_others() if whose else figures

    async def cover(self, employee: Employee, typed: str) -> Coverage:
        """The days of the typed period that Calcular can be asked about."""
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
        yesterday = self._context.clock.of(employee).today() - DAY
        days = await self._days_if_any(
            employee, Period(yesterday, yesterday), _PATIENCE_FOR_YESTERDAY
        )
        return any(not day.is_over and (day.made or day.expected) for day in days)

    async def _make_do(
        self,
        actor: Actor,
        employee: Employee,
        period: Period,
        obstacle: Obstacle,
        *,
        bank_only: bool,
    ) -> Unofficial:
        if not isinstance(obstacle, BudgetSpentError):
            log.warning("no official totals", extra={"user": actor.slack_user, "cause": obstacle})
        will_follow = not isinstance(obstacle, secullum.RefusedError) and await self._db.write(
            lambda tx: promise(tx, actor.slack_user, employee.id, period, bank_only=bank_only)
        )
        if bank_only:
            known = await self._db.read(lambda tx: balances.last_known(tx, employee.id))
            return Unofficial(obstacle, will_follow, last_balance=known)
        return Unofficial(obstacle, will_follow, estimate=await self._estimate(employee, period))

    async def _estimate(self, employee: Employee, period: Period) -> Sums | None:
        days = await self._days_if_any(employee, period, None)
        return add_up(days) if days else None

    async def _days_if_any(
        self, employee: Employee, period: Period, patience: float | None
    ) -> list[Day]:
        """The period's days, or none if Secullum does not return the card."""
        try:
            return await asyncio.wait_for(self._days.of(employee, period), patience)
        except (secullum.SecullumError, TimeoutError) as error:
            log.warning("no time card for totals", extra={"cause": error})
            return []

    async def _cancel_follow_up(
        self, slack_user: str, employee: Employee, period: Period, *, bank_only: bool
    ) -> None:
        owed = await self._db.read(
            lambda tx: promised(tx, slack_user, employee.id, period, bank_only=bank_only)
        )
        if owed:
            await self._db.write(lambda tx: totals.strike_off(tx, owed))
