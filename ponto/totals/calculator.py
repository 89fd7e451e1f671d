"""Official totals: from the cache, or from Calcular within the budget."""

import asyncio
import time
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial
from typing import Any

import secullum
from ponto.core.context import Context, person_of
from ponto.core.worker import finish
from ponto.days.calculated import note_calculated_days
from ponto.people.copies import watching
from ponto.rules.periods import Period
from ponto.totals import budget
from ponto.totals.figures import Figures, add_up
from store.core.transaction import Tx
from store.people.employees import Employee
from store.punches.punches import Punch, PunchState
from store.requests.requests import RequestRow, RequestState
from store.totals import balances, quota, totals
from store.totals.balances import Balance
from store.totals.quota import QuotaCall, QuotaRoute
from store.totals.totals import CachedTotals

_RETRY_SECONDS = 0.05
_CLOSING_SECONDS = 1
_STRETCH = 4
# Recent days still change: clocks upload late, and HR mends cards.
_RECENT = timedelta(days=7)
_RECENT_LIFETIME = timedelta(minutes=30)
_SETTLED_LIFETIME = timedelta(hours=3)


class TooSlowError(Exception):
    """Secullum has not answered in time. If it still does, its answer is cached."""


def forget_totals(tx: Tx, employee_id: int, since: date = date.min) -> None:
    """Drop cached totals after a card changes. Later periods go too, since their bank changes."""
    quota.outdate_calls(tx, employee_id, since)
    totals.drop_cached(tx, employee_id, since)


@dataclass
class _Query:
    employee: Employee
    is_live: bool
    patience: float
    viewer: str | None = None  # who asks, if it is about somebody else
    began: float = field(default_factory=time.monotonic)
    is_wanted: bool = True
    needs_days: bool = False  # the cache holds only totals
    routes: list[QuotaRoute] = field(default_factory=lambda: list(QuotaRoute))
    people: list[secullum.Person] = field(default_factory=list)  # the numbers still worth trying

    def seconds_left(self, last_answer: float) -> float:
        stalled = max(self.began, last_answer) + self.patience
        return min(stalled, self.began + _STRETCH * self.patience) - time.monotonic()


class Calculator:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._db = context.db
        # Excess callers wait here, so that they do not keep the database's writer from punches.
        self._turns = asyncio.Semaphore(budget.MARGIN * len(QuotaRoute))
        self._tasks: set[asyncio.Task[Any]] = set()
        self._answered_at = 0.0  # of time.monotonic()

    async def figures(
        self,
        employee: Employee,
        period: Period,
        *,
        is_live: bool,
        patience: float,
        viewer: str | None = None,
    ) -> Figures:
        """The official figures. Raises BudgetSpentError, Secullum's error, or TooSlowError.

        `patience` is in seconds, and is extended while Secullum keeps answering queued calls.
        """
        answers = await self._answers(_Query(employee, is_live, patience, viewer), period)
        clock = self._context.clock.of(employee)
        oldest = clock.local(min(answer.calculated_at for answer in answers))
        return add_up(period, [answer.cells for answer in answers], oldest)

    async def read_days(self, employee: Employee, period: Period, *, patience: float) -> None:
        """Note what Calcular says of each day. It raises as `figures` does."""
        query = _Query(employee, False, patience, needs_days=True, routes=[QuotaRoute.DAYS])
        await self._answers(query, period)

    def watched(self) -> AbstractAsyncContextManager[None]:
        """HR hears if the route is denied within. Any other failure may be one card's."""
        denials = (secullum.AccessError, secullum.MissingRouteError)
        return watching(self._context, "Calcular", on_demand=denials)

    async def _answers(self, query: _Query, period: Period) -> list[CachedTotals]:
        # A call that has spent quota runs to its end, even if nobody waits for it any more.
        task = asyncio.create_task(self._months(query, period))
        self._tasks.add(task)
        task.add_done_callback(self._forget)
        try:
            while not task.done():
                seconds = query.seconds_left(self._answered_at)
                if seconds <= 0:
                    raise TooSlowError
                await asyncio.wait([task], timeout=seconds)
        finally:
            query.is_wanted = False
        return task.result()

    async def close(self) -> None:
        await finish(self._tasks, _CLOSING_SECONDS)

    def _forget(self, task: asyncio.Task[Any]) -> None:
        self._tasks.discard(task)
        if not task.cancelled():
            task.exception()  # or asyncio would log it where its caller had stopped waiting

    async def _months(self, query: _Query, period: Period) -> list[CachedTotals]:
        return [await self._month(query, month) for month in period.by_month()]

    async def _month(self, query: _Query, month: Period) -> CachedTotals:
        if cached := await self._db.read(partial(_cached, query, month)):
            return cached
        if not query.people:
            query.people = await self._db.read(partial(_names, query.employee))
        async with self._turns:
            while query.is_wanted:
                turn = await self._db.write(partial(_cached_or_reserved, query, month))
                if isinstance(turn, CachedTotals):
                    return turn
                if turn is None:
                    await asyncio.sleep(_RETRY_SECONDS)
                elif answer := await self._call(query, month, turn):
                    return answer
        raise TooSlowError

    async def _call(self, query: _Query, month: Period, call: QuotaCall) -> CachedTotals | None:
        """Make one call. None if it failed in a way that another route or number may fix."""
        try:
            calculation = await self._context.secullum.calculate(
                month.first,
                month.last,
                query.people[0],
                totals_only=call.route == QuotaRoute.TOTALS,
            )
        except secullum.SecullumError as error:
            await self._db.write(
                partial(
                    budget.settle_failure,
                    call=call,
                    error=error,
                    lag=self._lag,
                    is_live=query.is_live,
                )
            )
            if await self._find_another_way(query, call, error):
                return None
            raise
        self._answered_at = time.monotonic()
        return await self._db.write(partial(self._keep, query, call, month, calculation))

    async def _find_another_way(
        self, query: _Query, call: QuotaCall, error: secullum.SecullumError
    ) -> bool:
        if _is_about_the_number(error) and len(query.people) > 1:
            del query.people[0]
            by_pis = query.people[0].pis is not None
            await self._db.write(lambda tx: totals.set_found_by_pis(tx, query.employee.id, by_pis))
            return True
        is_barred = isinstance(error, secullum.MissingRouteError | secullum.AccessError)
        if is_barred and len(query.routes) > 1:
            query.routes.remove(QuotaRoute(call.route))
            return True
        return isinstance(error, secullum.QuotaError)  # the budget now knows of it

    def _keep(
        self,
        query: _Query,
        call: QuotaCall,
        month: Period,
        calculation: secullum.Calculation,
        tx: Tx,
    ) -> CachedTotals:
        answer = CachedTotals(calculation.totals, tx.now)
        if not budget.settle(tx, call, calculation.quota, lag=self._lag):
            return answer
        if call.route == QuotaRoute.DAYS:
            note_calculated_days(tx, query.employee, month, calculation.rows)
        if query.needs_days:  # its period may end today, which spoils the totals
            return answer
        is_recent = self._context.clock.today() - month.last <= _RECENT
        lifetime = _RECENT_LIFETIME if is_recent else _SETTLED_LIFETIME
        totals.cache(tx, call.employee_id, month.first, month.last, answer, lifetime)
        bank = add_up(month, [answer.cells], tx.now).bank
        if bank is None:
            balances.forget(tx, call.employee_id, up_to=month.last)
        else:
            balances.remember(tx, call.employee_id, Balance(bank, month.last))
        return answer

    @property
    def _lag(self) -> timedelta:
        return max(-self._context.clock.drift, timedelta(0))


def _cached(query: _Query, month: Period, tx: Tx) -> CachedTotals | None:
    return (
        None if query.needs_days else totals.cached(tx, query.employee.id, month.first, month.last)
    )


def _cached_or_reserved(query: _Query, month: Period, tx: Tx) -> CachedTotals | QuotaCall | None:
    quota.lock_windows(tx)  # first, or an identical query could finish between the two reads
    return _cached(query, month, tx) or budget.reserve(
        tx, query.employee.id, month, query.routes, is_live=query.is_live, viewer=query.viewer
    )


def _names(employee: Employee, tx: Tx) -> list[secullum.Person]:
    """The CPF and the PIS apart: given both, the client could make a second, uncounted call."""
    person = person_of(employee)
    by_cpf = [secullum.Person(cpf=person.cpf)] if person.cpf else []
    by_pis = [secullum.Person(pis=person.pis)] if person.pis else []
    return by_pis + by_cpf if totals.is_found_by_pis(tx, employee.id) else by_cpf + by_pis


def _is_about_the_number(error: secullum.SecullumError) -> bool:
    """Whether the error is about the number. An older server ignores the CPF and wants the PIS."""
    if not isinstance(error, secullum.RefusedError):
        return False
    fields = ((problem.property or "").lower() for problem in error.problems)
    return isinstance(error, secullum.NotFoundError) or any(
        name.endswith(("cpf", "pis")) for name in fields
    )


_NIGHT_SHIFT_REACH = timedelta(hours=12)  # a morning's punch may land on the day before


def after_punch(tx: Tx, punch: Punch) -> None:
    if punch.state in (PunchState.ACCEPTED, PunchState.UNCONFIRMED, PunchState.MISTIMED):
        forget_totals(tx, punch.employee_id, (punch.stamp - _NIGHT_SHIFT_REACH).date())


def after_request(tx: Tx, request: RequestRow) -> None:
    """Drop cached totals after a request, even a failed one, which may be partly written."""
    was_sent = request.state in (RequestState.FILED, RequestState.FAILED)
    if was_sent and request.employee_id is not None:
        forget_totals(tx, request.employee_id)
