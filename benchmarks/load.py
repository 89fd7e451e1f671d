"""Open-loop load: each person acts at a moment fixed beforehand, however slow the bot is."""

import asyncio
import contextlib
import gc
import math
import random
import time
from collections.abc import Awaitable, Callable, Collection, Iterator
from typing import TypeVar

from sandbox.slack import User

T = TypeVar("T")


async def crowd(
    users: Collection[User], seconds: float, act: Callable[[User, float], Awaitable[T]], seed: int
) -> dict[User, T]:
    """Run `act` for each person at a random moment, which it is given.

    Timing from that moment counts any lateness of ours against the bot, never for it.
    """
    chance, start = random.Random(seed), time.time()
    moments = sorted(start + chance.uniform(0, seconds) for _ in users)
    acting = {}
    for user, moment in zip(chance.sample(list(users), len(users)), moments, strict=True):
        if (wait := moment - time.time()) > 0:
            await asyncio.sleep(wait)
        acting[user] = asyncio.ensure_future(act(user, moment))
    return {user: await task for user, task in acting.items()}


async def until_reached(
    count: Callable[[], int], goal: int, patience: float, every: float = 0.25
) -> None:
    """Wait for `count()` to reach `goal`, or to stand still for `patience` seconds."""
    seen, moved_at = -1, time.monotonic()
    while (now := count()) < goal and time.monotonic() - moved_at < patience:
        if now != seen:
            seen, moved_at = now, time.monotonic()
        await asyncio.sleep(every)


@contextlib.contextmanager
def without_collections() -> Iterator[None]:
    """Turn off garbage collection here, since a pause would be measured as the bot's."""
    gc.collect()
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def percentile(values: Collection[float], percent: float) -> float:
    """By nearest rank: the 99th of 1,000 values is the 990th smallest."""
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1]
