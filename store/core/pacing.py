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
_TURN, _REST = 0.001, 0.006
_URGENT_FOR = 0.1
_MOST_RESTS = 3  # in a row, so that a long read still ends in time however many punches come


class Pacer:
    def __init__(self) -> None:
        self._urgent_at = -math.inf

    def note_urgent_work(self) -> None:
        self._urgent_at = time.monotonic()

    def paced(self, items: Iterable[T]) -> Iterator[T]:
        """While there is urgent work, the thread that goes through `items` rests between turns."""
        turn_ends = time.thread_time() + _TURN
        for item in items:
            yield item
            if self._must_rest(turn_ends):
                for seconds in self._rests():
                    time.sleep(seconds)
                turn_ends = time.thread_time() + _TURN

    async def paced_stream(self, items: AsyncIterable[T]) -> AsyncIterator[T]:
        """The same for a task, since a busy event loop holds up the database's threads."""
        turn_ends = time.thread_time() + _TURN
        async for item in items:
            yield item
            if self._must_rest(turn_ends):
                await self.rest()
                turn_ends = time.thread_time() + _TURN

    async def rest(self) -> None:
        for seconds in self._rests() if self._is_urgent() else ():
            await asyncio.sleep(seconds)

    def _is_urgent(self) -> bool:
        return time.monotonic() - self._urgent_at < _URGENT_FOR

    def _must_rest(self, turn_ends: float) -> bool:
        return self._is_urgent() and time.thread_time() > turn_ends

    def _rests(self) -> Iterator[float]:
        """Until one passes with no new urgent work, so that turns fall between the punches."""
        for _ in range(_MOST_RESTS):
            latest = self._urgent_at
            yield _REST
            if self._urgent_at == latest:
                return
