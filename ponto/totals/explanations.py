"""Asks Calcular about time that looks missing: only it shows holidays, and some excuses."""

import logging
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from datetime import date, timedelta

import secullum
from ponto.core.context import Context
from ponto.rules.day import Day
from ponto.rules.periods import Period
from ponto.totals.budget import BudgetSpentError, calls_left
from ponto.totals.calculator import Calculator, TooSlowError
from store.core.transaction import Tx
from store.days import calculated_days
from store.people.employees import Employee
from store.totals.quota import QuotaRoute

log = logging.getLogger(__name__)

_ASK_AGAIN_AFTER = timedelta(hours=3)
_PATIENCE_SECONDS = 3.0
# Home is opened all day long, so it asks seldom and only while this many calls are left.
_IN_PASSING_AGAIN_AFTER, _KEPT_FROM_PASSERS_BY = timedelta(days=1), 60

Lacking = Mapping[Employee, Collection[date]]


class Explanations:
    """Its calls come out of the budget, and leave room for people who ask for their totals."""

    def __init__(self, context: Context, calculator: Calculator) -> None:
        self._context = context
        self._calculator = calculator

    async def of_holidays(self, lacking: Lacking, most_calls: int) -> bool:
        """About one person of each company, unless one of theirs was asked about lately."""
        known = await self._known()
        seen = {it.company_document for it, days in lacking.items() if _is_known(it, days, known)}
        chosen = {it.company_document: it for it in lacking if it.company_document not in seen}
        return await self._ask({it: lacking[it] for it in list(chosen.values())[:most_calls]})

    async def of_each(self, lacking: Lacking, most_calls: int) -> bool:
        """First about those who lack the days that most people lack, one from each company."""
        known = await self._known()
        shared = Counter(day for days in lacking.values() for day in days)
        people = [it for it, days in lacking.items() if not _is_known(it, days, known)]
        people.sort(key=lambda it: -max(shared[day] for day in lacking[it]))
        firsts = {it.company_document: it for it in reversed(people)}.values()
        chosen = list(dict.fromkeys([*firsts, *people]))[:most_calls]
        return await self._ask({it: lacking[it] for it in chosen})

    async def in_passing(self, employee: Employee, days: Iterable[Day]) -> bool:
        """For a view that shows missing time without having been asked for it."""
        lacking = [day.date for day in days if day.lacks_time]

        def is_worth_a_call(tx: Tx) -> bool:
            asked = calculated_days.calculated_at(tx, employee.id)
            since = tx.now - _IN_PASSING_AGAIN_AFTER
            is_news = any(asked.get(day, since) <= since for day in lacking)
            return is_news and calls_left(tx)[QuotaRoute.DAYS] > _KEPT_FROM_PASSERS_BY

        if not lacking or not await self._context.db.read(is_worth_a_call):
            return False
        return await self._ask({employee: lacking})

    async def _known(self) -> set[tuple[int, date]]:
        return await self._context.db.read(
            lambda tx: calculated_days.calculated_since(tx, tx.now - _ASK_AGAIN_AFTER)
        )

    async def _ask(self, lacking: Lacking) -> bool:
        """Whether any answer came, after which the days are worth working out again."""
        has_answers = False
        for employee, days in lacking.items():
            try:
                period = Period(min(days), max(days))
                await self._calculator.read_days(employee, period, patience=_PATIENCE_SECONDS)
            except secullum.RefusedError:  # it does not find some people
                continue
            except (BudgetSpentError, TooSlowError, secullum.SecullumError) as error:
                log.info("missing time not checked", extra={"cause": error})
                break
            has_answers = True
        return has_answers


def _is_known(employee: Employee, days: Collection[date], known: set[tuple[int, date]]) -> bool:
    return all((employee.id, day) in known for day in days)
