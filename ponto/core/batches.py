"""Work in small batches, so that a punch waits for the writer neither long nor often."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from typing import TypeVar

from store.core.database import Database
from store.core.errors import StoreUnavailableError, StoreUncertainError
from store.core.transaction import Tx
from store.core.writer import DATABASE_FAULTS

log = logging.getLogger(__name__)
T = TypeVar("T")

BATCH = 50
_READ_BATCH = 200


def in_batches(items: Sequence[T], size: int = _READ_BATCH) -> Iterator[Sequence[T]]:
    return (items[at : at + size] for at in range(0, len(items), size))


async def in_paced_batches(
    db: Database, items: Sequence[T], size: int = _READ_BATCH
) -> AsyncIterator[Sequence[T]]:
    """For a read or write each. While punches are coming, it rests between one and the next."""
    for number, batch in enumerate(in_batches(items, size)):
        if number:
            await db.give_way()
        yield batch


async def write_in_batches(
    db: Database, work: Callable[[Tx, Sequence[T]], object], items: Sequence[T], size: int = BATCH
) -> int:
    """Run `work` on each batch, and return how many items failed and were skipped.

    A failure of the database itself is raised.
    """

    async def commit(batch: Sequence[T]) -> int:
        try:
            await db.write(lambda tx: work(tx, batch))
        except (StoreUnavailableError, StoreUncertainError):
            raise
        except Exception:
            if len(batch) > 1:
                return sum([await commit([item]) for item in batch])
            log.exception("row skipped")
            return 1
        return 0

    return sum([await commit(batch) async for batch in in_paced_batches(db, items, size)])


class GatheredWrites:
    """Small urgent writes that wait a moment and go as one. Each must be safe to repeat."""

    def __init__(self, db: Database, seconds: float) -> None:
        self._db = db
        self._seconds = seconds
        self._waiting: list[Callable[[Tx], object]] = []
        self._commit: asyncio.Task[None] | None = None

    async def write(self, work: Callable[[Tx], object]) -> None:
        self._waiting.append(work)
        self._commit = self._commit or asyncio.create_task(self._commit_soon())
        try:
            await asyncio.shield(self._commit)
        except Exception:  # it may be another's fault, or a deadlock over another's row
            await self._db.write(work, urgent=True)

    async def _commit_soon(self) -> None:
        await asyncio.sleep(self._seconds)
        gathered, self._waiting, self._commit = self._waiting, [], None
        await self._db.write(lambda tx: [work(tx) for work in gathered], urgent=True)


def try_apart(tx: Tx, work: Callable[[], object]) -> bool:
    """Run `work` under a savepoint. If it fails, roll back only its writes and return False."""
    try:
        with tx.connection.begin_nested():
            work()
    except DATABASE_FAULTS:
        raise
    except Exception:
        log.exception("part of a transaction failed")
        return False
    return True
