"""Somebody's hour bank, month by month. Every figure is Secullum's: none is worked out here."""

import logging
from dataclasses import dataclass
from datetime import date, timedelta
from typing import ClassVar

import secullum
from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, LaterError, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.people.actors import Actor
from ponto.rules.periods import Period, pay_period
from ponto.rules.periods.period import DAY, add_months, closing_in
from ponto.totals.budget import BudgetSpentError
from ponto.totals.calculator import Calculator, TooSlowError
from ponto.totals.figures import Figures
from ponto.totals.queries import Totals
from store.people import links
from store.people.employees import Employee

log = logging.getLogger(__name__)

_USUAL_MONTHS = 6
_LIVE_PATIENCE_SECONDS, _PATIENCE_SECONDS = 4, 30
_TRY_AGAIN_IN = timedelta(minutes=10)  # failed calls spend the quota too


@dataclass(frozen=True, slots=True)
class BankMonth:
    figures: Figures
    opening: timedelta | None  # None where Secullum gave no balance for the day before


class BankStatement(Notice):
    kind: ClassVar[str] = "totals.bank_statement"
    months: tuple[BankMonth, ...]  # oldest first, and only those with an hour bank
    is_whole: bool = True  # if not, the whole of it follows by DM


class FinishBankStatement(Job):
    kind: ClassVar[str] = "totals.bank_statement"
    slack_user: str
    employee_id: int
    first: date
    last: date


class BankStatements:
    def __init__(
        self, context: Context, calculator: Calculator, totals: Totals, jobs: Jobs
    ) -> None:
        self._context = context
        self._db = context.db
        self._calculator = calculator
        self._totals = totals
        jobs.on(FinishBankStatement, self._finish)

    async def ask(self, actor: Actor, typed: str) -> BankStatement:
        """For the pay periods that the typed period touches; by default, the last six."""
        employee, user = actor.employee, actor.slack_user
        period = (await self._totals.cover(employee, typed)).period
        if not typed:
            closing_day = self._context.policy.closing_day
            ends = add_months(pay_period(period.last, closing_day).last, 1 - _USUAL_MONTHS)
            period = Period(closing_in(ends, closing_day).first, period.last)
        found: list[Figures] = []
        try:
            await self._read(employee, period, found, is_live=True)
        except (BudgetSpentError, TooSlowError, secullum.SecullumError) as error:
            if isinstance(error, secullum.RefusedError):
                raise
            log.info("bank statement must follow", extra={"user": user, "cause": error})
            job = FinishBankStatement(
                slack_user=user, employee_id=employee.id, first=period.first, last=period.last
            )
            key, poll = f"{job.kind}:{user}:{job.first}:{job.last}", self._context.policy.poll
            await self._db.write(lambda tx: enqueue(tx, job, key=key, delay=poll, slack_user=user))
            return BankStatement(months=_months(found, period), is_whole=False)
        return BankStatement(months=_months(found, period))

    async def _finish(self, job: FinishBankStatement, _run: Run) -> None:
        employee = await self._db.read(lambda tx: links.employee_of(tx, job.slack_user))
        if employee is None or employee.id != job.employee_id:
            return
        period, found = Period(job.first, job.last), list[Figures]()
        try:
            await self._read(employee, period, found, is_live=False)
        except BudgetSpentError as spent:
            raise LaterError(spent.until - self._context.clock.now()) from None
        except (TooSlowError, secullum.SecullumError):
            raise LaterError(_TRY_AGAIN_IN) from None
        statement = BankStatement(months=_months(found, period))
        await self._db.write(lambda tx: notify(tx, job.slack_user, statement))

    async def _read(
        self, employee: Employee, period: Period, found: list[Figures], *, is_live: bool
    ) -> None:
        """Add to `found`, newest first, back to the month before the period or the bank."""
        patience = _LIVE_PATIENCE_SECONDS if is_live else _PATIENCE_SECONDS
        last = period.last
        while last >= (employee.admitted_on or date.min):
            month = Period(pay_period(last, self._context.policy.closing_day).first, last)
            found.append(
                await self._calculator.figures(employee, month, is_live=is_live, patience=patience)
            )
            if found[-1].bank is None or last < period.first:
                return
            last = month.first - DAY


def _months(newest_first: list[Figures], period: Period) -> tuple[BankMonth, ...]:
    closing = {it.last: it.bank for it in newest_first}
    return tuple(
        BankMonth(it, closing.get(it.first - DAY))
        for it in reversed(newest_first)
        if it.bank is not None and it.last >= period.first
    )
