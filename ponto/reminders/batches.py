"""Work on the whole company, cut up so that no punch waits long behind it."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from store.database import Database
from store.transaction import Tx

T = TypeVar("T")

_READ, _WRITE = 500, 50


def to_read(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return _batches(items, _READ)


async def write_all(
    db: Database, items: Sequence[T], write: Callable[[Sequence[T], Tx], object], size: int = _WRITE
) -> None:
    for batch in _batches(items, size):
        await db.write(partial(write, batch))


def _batches(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[at : at + size] for at in range(0, len(items), size))
