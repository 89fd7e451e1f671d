"""Runs a step once for all the callers that wait on it."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any, Generic, TypeVar

from secullum.errors import NotSentError, OutcomeUnknownError, RefusedError
from secullum.wire import Deadline

T = TypeVar("T")


class Prerequisite(Generic[T]):
    """A step that comes before a request, such as the login. Callers share its result or failure.

    However it fails, the request that waited for it has not been sent.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._task: asyncio.Task[T] | None = None

    async def join(self, work: Callable[[], Coroutine[Any, Any, T]], deadline: Deadline) -> T:
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(work())
            # Retrieve the exception, since every caller may have left by the time it fails.
            self._task.add_done_callback(lambda task: task.cancelled() or task.exception())
        task = self._task
        await asyncio.wait([task], timeout=deadline.remaining)
        if not task.done() or task.cancelled():
            raise NotSentError(f"{self._name} did not finish in time")
        try:
            return task.result()
        except (OutcomeUnknownError, RefusedError) as error:
            raise NotSentError(f"{self._name} failed: {error}") from None

    async def aclose(self) -> None:
        if self._task is not None:
            self._task.cancel()
            await asyncio.wait([self._task])
