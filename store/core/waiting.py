"""A write, and the line in which it waits for the writer."""

import asyncio
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

from store.core.errors import StoreUnavailableError
from store.core.transaction import Tx


class Write:
    """It can be withdrawn until its work is done, so "nothing was recorded" stays true."""

    def __init__(
        self, work: Callable[[Tx], Any], outcome: asyncio.Future[Any], *, is_urgent: bool
    ) -> None:
        self.outcome = outcome
        self.is_urgent = is_urgent
        self.is_withdrawn = False
        self.tx: Tx | None = None
        self.error: Exception | None = None
        self._work = work
        self._result: Any = None
        self._fate = threading.Lock()  # never released: `withdraw` or `run` takes it first

    def withdraw(self) -> bool:
        """False if it is too late."""
        if self._fate.acquire(blocking=False):
            self.is_withdrawn = True
        return self.is_withdrawn

    def run(self, tx: Tx) -> None:
        self.tx, self._result = tx, self._work(tx)
        if not self._fate.acquire(blocking=False):
            raise StoreUnavailableError("the write was withdrawn")

    def report(self) -> None:
        """To be called in the event loop."""
        if self.outcome.done():
            return
        if self.error is None:
            self.outcome.set_result(self._result)
        else:
            self.outcome.set_exception(self.error)


class WriteLine:
    """Urgent writes pass the ordinary ones, which begin every other commit so as not to starve."""

    def __init__(self) -> None:
        self._urgent: deque[Write] = deque()
        self._ordinary: deque[Write] = deque()
        self._began_urgent = self._is_closed = False
        self._changed = threading.Condition(threading.Lock())

    def __bool__(self) -> bool:
        return bool(self._urgent or self._ordinary)

    def add(self, write: Write) -> None:
        with self._changed:
            (self._urgent if write.is_urgent else self._ordinary).append(write)
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()

    def first(self) -> Write | None:
        """Wait for a write to begin a commit with. None once the line is closed and empty."""
        with self._changed:
            self._changed.wait_for(lambda: self or self._is_closed)
            if not self:
                return None
            is_their_turn = self._ordinary and (self._began_urgent or not self._urgent)
            self._began_urgent = not is_their_turn
            return (self._ordinary if is_their_turn else self._urgent).popleft()

    def joining(self, first: Write, turn_ends: float) -> Iterator[Write]:
        """The writes that share its commit, each chosen once the one before has run.

        An ordinary `first` brings others like it until `turn_ends`, whatever else is waiting.
        Only for a line with a single writer.
        """
        while self._ordinary and not first.is_urgent and time.monotonic() < turn_ends:
            yield self._ordinary.popleft()
        is_hurried = first.is_urgent
        while self._urgent or (self._ordinary and not is_hurried):
            write = (self._urgent or self._ordinary).popleft()
            is_hurried = write.is_urgent
            yield write
