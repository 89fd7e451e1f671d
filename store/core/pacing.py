"""Keeps long reads out of the way of urgent work.

Threads share one interpreter lock. A reader that never pauses makes every other thread wait for it
at each of their system calls, and a punch makes dozens.
"""

import asyncio
import math
import time
from collections.abc import AsyncIterable, AsyncIterator, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

# Seconds.
_TURN, _REST = 0.001, 0.008
_URGENT_FOR = 0.1


class Pacer:
    def __init__(self) -> None:
        self._urgent_until = -math.inf

    def note_urgent_work(self) -> None:
        self._urgent_until = time.monotonic() + _URGENT_FOR

    def paced(self, items: Iterable[T]) -> Iterator[T]:
        """While there is urgent work, the thread that goes through `items` rests between turns."""
        turn_ends = time.thread_time() + _TURN
        for item in items:
            yield item
            if self._must_rest(turn_ends):
                time.sleep(_REST)
                turn_ends = time.thread_time() + _TURN

    async def paced_stream(self, items: AsyncIterable[T]) -> AsyncIterator[T]:
        """The same for a task, since a busy event loop holds up the database's threads."""
        turn_ends = time.thread_time() + _TURN
        async for item in items:
            yield item
            if self._must_rest(turn_ends):
                await asyncio.sleep(_REST)
                turn_ends = time.thread_time() + _TURN

    def _must_rest(self, turn_ends: float) -> bool:
        return time.monotonic() < self._urgent_until and time.thread_time() > turn_ends
