"""Word that somebody's time card is no longer what a cache may hold."""

from collections.abc import Callable

from store.core.transaction import Tx


class CardUpdates:
    """Listeners get the employee's id, in the transaction that records the change."""

    def __init__(self) -> None:
        self.listeners: list[Callable[[Tx, int], None]] = []

    def announce(self, tx: Tx, employee_id: int) -> None:
        for listener in self.listeners:
            listener(tx, employee_id)
