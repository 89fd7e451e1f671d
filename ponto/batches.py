"""Work on the whole company, in pieces small enough for a punch to wait behind."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from store.database import Database
from store.transaction import Tx

T = TypeVar("T")

BATCH = 50
_READ_BATCH = 500


def to_read(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return _batches(items, _READ_BATCH)


async def write_in_batches(
    db: Database, work: Callable[[Tx, Sequence[T]], object], items: Sequence[T], size: int = BATCH
) -> None:
    async def commit(batch: Sequence[T]) -> None:
        await db.write(lambda tx: work(tx, batch))

    for batch in _batches(items, size):
        await commit(batch)


def _batches(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[at : at + size] for at in range(0, len(items), size))
