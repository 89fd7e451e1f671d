"""The record of broken rules of working time, for everyone, whether or not they use the bot."""

from collections.abc import Callable, Sequence
from datetime import timedelta

from ponto.core.batches import write_in_batches
from ponto.core.context import Context
from ponto.rules.day import Day
from store.core.transaction import Tx
from store.people.employees import Employee
from store.reminders import breaches
from store.reminders.breaches import Breach

_KEPT = timedelta(days=100)


def breaches_in(employee: Employee, days: Sequence[Day]) -> list[Breach]:
    """Not today's: a punch that is yet to come may mend one."""
    past = (day for day in days if day.date < day.now.date())
    return [Breach(day.date, employee.id, it.kind) for day in past for it in day.breaches]


class Breaches:
    """A listener hears of new breaches in their own transaction, a few dozen at a time.

    With a listener, the company's cards are read daily even if nobody gets reminders.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self.listeners: list[Callable[[Tx, Sequence[Breach]], None]] = []

    async def record(self, found: Sequence[Breach]) -> None:
        await write_in_batches(self._context.db, self._add, found)

    def _add(self, tx: Tx, found: Sequence[Breach]) -> None:
        if new := breaches.add(tx, found, tx.now + _KEPT):
            for listener in self.listeners:
                listener(tx, new)
