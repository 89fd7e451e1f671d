"""Official totals for many people, gathered in the background with the calls that can be spared.

Place an `order` under a name, and have a job of your own await `BulkTotals.gather` before it reads
the `answers`. All that is known is in the database, so a restart repeats no call.
"""

import logging
from collections.abc import Collection
from datetime import timedelta
from functools import partial

from pydantic import BaseModel, ConfigDict

import secullum
from ponto.core.context import Context
from ponto.core.jobs import LaterError
from ponto.days.unread import Isolated
from ponto.rules.periods import Period, pay_period
from ponto.rules.periods.period import DAY
from ponto.totals import budget
from ponto.totals.budget import BudgetSpentError, ShareSpentError
from ponto.totals.calculator import Calculator, TooSlowError
from ponto.totals.figures import Figures
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.totals import orders
from store.totals.orders import OrderRow

log = logging.getLogger(__name__)

_ROUND = 20  # people in one run of the job, after which other orders get a turn
_PATIENCE_SECONDS = 30
_POLLS_FOR_FOLLOW_UPS = 2  # whoever asked and was promised a DM gets a new hour's calls first
_POLLS_AFTER_A_FAILURE = 4  # failed calls spend the quota too
_MOST_FAILURES = 3
_TRY_AGAIN_IN = timedelta(minutes=20)
_KEPT = timedelta(days=30)


class Gathered(BaseModel):
    """One person's answer. Without `figures`, Secullum refused or kept failing on their card."""

    model_config = ConfigDict(frozen=True, hide_input_in_errors=True)
    figures: Figures | None = None
    opening: timedelta | None = None  # the hour bank at the end of the day before the period


def order(
    tx: Tx, name: str, employee_ids: Collection[int], period: Period, *, with_opening: bool = False
) -> None:
    """The period must be over. `with_opening` costs another call for whoever has an hour bank."""
    orders.add(
        tx,
        name,
        employee_ids,
        first_day=period.first,
        last_day=period.last,
        with_opening=with_opening,
        expires_at=tx.now + _KEPT,
    )


def answers(tx: Tx, name: str, limit: int | None = None) -> dict[int, Gathered]:
    """Those that are in so far, by employee."""
    found = orders.answered(tx, name, limit)
    return {it.employee_id: Gathered.model_validate(it.answer) for it in tx.paced(found)}


def forget(tx: Tx, name: str, employee_ids: Collection[int] | None = None) -> None:
    """Drop the order, or these people's part of it."""
    orders.remove(tx, name, employee_ids)


def time_needed(tx: Tx, calls: int, name: str = "") -> timedelta:
    """About how long so many calls will take, in turns with every order but the one named."""
    others = (min(it, calls) for other, it in orders.calls_waiting(tx).items() if other != name)
    return budget.time_for(tx, calls + sum(others))


def time_left(tx: Tx, name: str) -> timedelta:
    return time_needed(tx, orders.calls_waiting(tx).get(name, 0), name)


class BulkTotals:
    def __init__(self, context: Context, calculator: Calculator) -> None:
        self._context = context
        self._db = context.db
        self._calculator = calculator

    async def gather(self, name: str) -> None:
        """Return once every answer is in. Until then, have the job that awaits this run again."""
        if later := await self.advance(name):
            raise later

    async def advance(self, name: str) -> LaterError | None:
        """Ask about the next few people. Gives what to raise to go on, or None if all are in."""
        poll, made_progress = self._context.policy.poll, False
        for row in await self._db.read(lambda tx: orders.due(tx, name, _ROUND)):
            try:
                answer = await self._ask(row)
            except ShareSpentError as spent:
                await self._db.write(partial(orders.change, row=row, due_at=spent.until))
            except BudgetSpentError as spent:
                wait = spent.until - self._context.clock.now() + poll * _POLLS_FOR_FOLLOW_UPS
                return LaterError(wait, made_progress=made_progress)
            except (secullum.SecullumError, TooSlowError) as error:
                log.warning("ordered totals must wait", extra={"cause": error})
                await self._db.write(partial(_note_failure, row=row))
                return LaterError(poll * _POLLS_AFTER_A_FAILURE, made_progress=made_progress)
            else:
                await self._db.write(partial(_keep, row=row, answer=answer))
                made_progress = True
        due_at = await self._db.read(lambda tx: orders.next_due_at(tx, name))
        if due_at is None:
            return None
        wait = max(due_at - self._context.clock.now(), timedelta(0))
        return LaterError(wait, made_progress=made_progress)

    async def _ask(self, row: OrderRow) -> Gathered:
        period = Period(row.first_day, row.last_day)
        with Isolated("totals.bulk", row.employee_id):
            employee = await self._db.read(lambda tx: employees.get(tx, row.employee_id))
            async with self._calculator.watched():
                figures = await self._figures(employee, period)
                if not (row.with_opening and figures and figures.bank is not None):
                    return Gathered(figures=figures)
                eve = period.first - DAY
                before = Period(pay_period(eve, self._context.policy.closing_day).first, eve)
                earlier = await self._figures(employee, before)
                return Gathered(figures=figures, opening=earlier.bank if earlier else None)
        return Gathered()

    async def _figures(self, employee: Employee, period: Period) -> Figures | None:
        try:
            return await self._calculator.figures(
                employee, period, is_live=False, patience=_PATIENCE_SECONDS
            )
        except secullum.RefusedError:
            return None


def _keep(tx: Tx, row: OrderRow, answer: Gathered) -> None:
    orders.change(tx, row, due_at=None, answer=answer.model_dump(mode="json"))


def _note_failure(tx: Tx, row: OrderRow) -> None:
    """Move it to the back, in case Secullum fails only on this card."""
    if row.failures + 1 < _MOST_FAILURES:
        orders.change(tx, row, due_at=tx.now + _TRY_AGAIN_IN, failures=row.failures + 1)
    else:
        _keep(tx, row, Gathered())
