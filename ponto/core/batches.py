"""Company-wide work in small batches, so that a punch never waits long for the writer."""

import logging
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from store.core.database import Database
from store.core.errors import StoreUnavailableError, StoreUncertainError
from store.core.transaction import Tx
from store.core.writer import DATABASE_FAULTS

log = logging.getLogger(__name__)
T = TypeVar("T")

BATCH = 50
_READ_BATCH = 500


def to_read(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return _batches(items, _READ_BATCH)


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

    return sum([await commit(batch) for batch in _batches(items, size)])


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


def _batches(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[at : at + size] for at in range(0, len(items), size))
