"""Claims due rows and handles them, a bounded number at a time."""

import asyncio
import contextlib
import logging
from collections.abc import Awaitable, Callable, Collection, Iterator, Sequence
from typing import Generic, Protocol, TypeVar

from store.core.database import Database
from store.core.errors import StoreError
from store.core.transaction import Tx

log = logging.getLogger(__name__)

_LAST_CLAIMS_SECONDS = 2
# Seconds between a row finishing and the next claim, so that rows which finish together share one
# claim.
_RECHECK_SECONDS = 0.025


class Numbered(Protocol):
    @property
    def id(self) -> int: ...


Row = TypeVar("Row", bound=Numbered)


async def finish(tasks: Collection[asyncio.Task[None]], patience: float) -> None:
    """Wait for tasks, and cancel those that outlast `patience` seconds."""
    if tasks:
        _, late = await asyncio.wait(tasks, timeout=patience)
        for task in late:
            task.cancel()
        await asyncio.gather(*late, return_exceptions=True)


class Worker(Generic[Row]):
    """Claims only as many rows as it can start at once, so no lease expires while a row waits.

    A row whose handler fails is due again when its lease ends.
    """

    def __init__(
        self,
        name: str,
        db: Database,
        claim: Callable[[Tx, int], Sequence[Row]],
        handle: Callable[[Row], Awaitable[None]],
        *,
        slots: int,
        is_urgent: bool = False,
    ) -> None:
        self.name = name
        self._db = db
        self._claim = claim
        self._handle = handle
        self.slots = slots
        self._is_urgent = is_urgent
        self._running: dict[asyncio.Task[None], Row] = {}
        self._kept: set[asyncio.Future[None]] = set()  # slots, each until its future is done
        self._pump: asyncio.Task[None] | None = None
        self._recheck: asyncio.TimerHandle | None = None
        self._woken = False
        self._wakes = 0
        self._stopping = self._stopped = False
        self.handled = 0

    @property
    def in_hand(self) -> list[Row]:
        return list(self._running.values())

    def wake(self) -> None:
        self._wakes += 1
        self._look_for_rows()

    def wake_within(self, seconds: float) -> None:
        self._wakes += 1
        self._look_within(seconds)

    def _look_within(self, seconds: float) -> None:
        if self._recheck is None:
            self._recheck = asyncio.get_running_loop().call_later(seconds, self._look_for_rows)

    def _look_for_rows(self) -> None:
        if self._recheck:
            self._recheck.cancel()
        self._recheck, self._woken = None, True
        if not self._stopped and (self._pump is None or self._pump.done()):
            self._pump = asyncio.create_task(self._claim_while_woken())

    @contextlib.contextmanager
    def spare_slot(self) -> Iterator[bool]:
        """Keep a slot, if one is spare, for a row that the caller may claim itself and `start`.

        A quarter of the slots are never spare, so that new rows cannot starve those in the queue.
        """
        if self._stopping or self._free_slots() <= self.slots // 4:
            yield False
            return
        slot: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._kept.add(slot)
        try:
            yield True
        finally:
            self._kept.remove(slot)
            slot.set_result(None)
            if self._woken:  # while no slot was free, or one was counted as both kept and running
                self._look_for_rows()

    def start(self, row: Row) -> None:
        """Handle a row that never queued. Nothing waits behind it unless the worker is woken."""
        self._running[asyncio.create_task(self._run(row, self._wakes))] = row

    async def idle(self) -> None:
        """Wait until nothing is being claimed or handled."""
        while True:
            if self._recheck:
                self.wake()
            busy = [it for it in (*self._running, *self._kept, self._pump) if it and not it.done()]
            if not busy:
                return
            await asyncio.wait(busy)

    async def stop(self, patience: float) -> None:
        """Keep claiming briefly, then give the running rows `patience` seconds to finish."""
        self._stopping = True
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(self.idle(), _LAST_CLAIMS_SECONDS)
        self._stopped = True
        await finish([self._pump] if self._pump else [], _LAST_CLAIMS_SECONDS)
        await finish(list(self._running), patience)

    async def _claim_while_woken(self) -> None:
        while self._woken and not self._stopped and self._free_slots():
            self._woken = False
            try:
                rows = await self._db.write(self._claim_free_slots, urgent=self._is_urgent)
            except StoreError as error:
                log.warning("could not claim work", extra={"worker": self.name, "cause": error})
                return
            except Exception:
                log.exception("could not claim work", extra={"worker": self.name})
                return
            self._running.update({asyncio.create_task(self._run(row)): row for row in rows})

    def _claim_free_slots(self, tx: Tx) -> Sequence[Row]:
        return self._claim(tx, self._free_slots())

    def _free_slots(self) -> int:
        return max(self.slots - len(self._running) - len(self._kept), 0)

    async def _run(self, row: Row, wakes_before: int | None = None) -> None:
        try:
            await self._handle(row)
        except StoreError as error:
            log.warning(
                "work must wait", extra={"worker": self.name, "row": row.id, "cause": error}
            )
        except Exception:
            log.exception("work failed", extra={"worker": self.name, "row": row.id})
        finally:
            if task := asyncio.current_task():
                del self._running[task]
            self.handled += 1
            if self._wakes != wakes_before:
                self._look_within(_RECHECK_SECONDS)
