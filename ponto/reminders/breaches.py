"""The record of broken rules of working time, for everyone, whether or not they use the bot."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from functools import partial

from ponto.core.batches import to_read, write_in_batches
from ponto.core.context import Context
from ponto.days.unread import Isolated
from ponto.reminders.company import CompanyCards
from store.core.transaction import Tx
from store.people.employees import Employee
from store.reminders import breaches
from store.reminders.breaches import Breach

_KEPT = timedelta(days=100)


class Breaches:
    """A listener hears of new breaches in their own transaction, a few dozen at a time.

    With a listener, the company's cards are read daily even if nobody gets reminders.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self.listeners: list[Callable[[Tx, Sequence[Breach]], None]] = []

    async def record(self, cards: CompanyCards, staff: Sequence[Employee]) -> None:
        db = self._context.db
        for batch in to_read(staff):
            await write_in_batches(db, self._add, await db.read(partial(self._find, cards, batch)))

    def _find(self, cards: CompanyCards, staff: Sequence[Employee], tx: Tx) -> list[Breach]:
        found = []
        for employee, card, now in cards.each(tx, self._context, staff):
            with Isolated("breaches", employee.id):
                found += [
                    Breach(day.day, employee.id, warning.kind)
                    for day in card.days
                    if day.day < now.date()
                    for warning in card.warnings(day, now)
                ]
        return found

    def _add(self, tx: Tx, found: Sequence[Breach]) -> None:
        if new := breaches.add(tx, found, tx.now + _KEPT):
            for listener in self.listeners:
                listener(tx, new)
