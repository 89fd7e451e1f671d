"""Long work for the one writer, in pieces small enough for a punch to wait behind."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from store.database import Database
from store.transaction import Tx

T = TypeVar("T")

BATCH = 50


async def write_in_batches(
    db: Database, work: Callable[[Tx, Sequence[T]], None], items: Sequence[T]
) -> None:
    async def commit(batch: Sequence[T]) -> None:
        await db.write(lambda tx: work(tx, batch))

    for start in range(0, len(items), BATCH):
        await commit(items[start : start + BATCH])
