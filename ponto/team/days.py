"""A team's days, once Calcular has been asked about the time that looks missing from them."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import TypeVar

from ponto.core.batches import in_batches
from ponto.core.context import Context
from ponto.days.circumstances import circumstances_of
from ponto.days.reader import DayReader
from ponto.rules.day import Day
from ponto.rules.periods import Period
from ponto.totals.explanations import Explanations, Lacking
from store.core.transaction import Tx
from store.people.employees import Employee

T = TypeVar("T")

FEW_ASKED_ABOUT = 5  # enough to find a holiday, and few enough to answer at once


class TeamDays:
    def __init__(self, context: Context, days: DayReader, explanations: Explanations) -> None:
        self._context = context
        self._days = days
        self._explanations = explanations

    async def each(
        self,
        people: Sequence[Employee],
        period: Period,
        take: Callable[[Employee, list[Day]], T],
        most_asked_about: int = FEW_ASKED_ABOUT,
    ) -> dict[int, T]:
        """Like `DayReader.each`. Whoever Calcular turns out to excuse is read a second time."""

        def with_short_days(employee: Employee, days: list[Day]) -> tuple[T, list[date]]:
            return take(employee, days), [day.date for day in days if day.lacks_time]

        if not most_asked_about:
            return await self._days.each(people, period, take)
        read = await self._days.each(people, period, with_short_days)
        found = {key: taken for key, (taken, _) in read.items()}
        lacking = {it: short for it in people if it.id in read and (short := read[it.id][1])}
        if lacking and await self._explanations.of_each(lacking, most_asked_about):
            again = await self._context.db.read(partial(self._explained, lacking, period))
            found |= await self._days.each(again, period, take)
        return found

    def _explained(self, lacking: Lacking, period: Period, tx: Tx) -> list[Employee]:
        found: list[Employee] = []
        for batch in in_batches(list(lacking)):
            known = circumstances_of(tx, self._context.policy, batch, period)
            found += (
                it for it in tx.paced(batch) if any(map(known[it.id].may_excuse, lacking[it]))
            )
        return found
