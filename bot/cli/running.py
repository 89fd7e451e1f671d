"""What the commands share: an event loop, the database, and one-line error messages."""

import asyncio
import contextlib
import signal
from collections.abc import AsyncIterator, Coroutine
from typing import Any, TypeVar

from bot.cli.output import fail
from bot.clock import utc_now
from bot.faults import SETUP_FAULTS, describe_fault
from bot.settings import StoreSettings, load
from store.core import upgrade
from store.core.database import Database

T = TypeVar("T")


def run_command(work: Coroutine[Any, Any, T]) -> T:
    try:
        return asyncio.run(work)
    except SETUP_FAULTS as error:
        fail(describe_fault(error))


async def until_signalled(work: Coroutine[Any, Any, None]) -> None:
    """SIGTERM or Ctrl-C cancels the work, and lets it tidy up."""
    task = asyncio.create_task(work)

    def stop() -> None:
        if not task.cancelling():  # a second signal must not cut the drain short
            task.cancel()

    for number in (signal.SIGTERM, signal.SIGINT):
        with contextlib.suppress(NotImplementedError):  # Windows; there Ctrl-C cancels us
            asyncio.get_running_loop().add_signal_handler(number, stop)
    with contextlib.suppress(asyncio.CancelledError):
        await task


@contextlib.asynccontextmanager
async def open_database() -> AsyncIterator[Database]:
    settings = load(StoreSettings)
    db = Database(settings.database_url.get_secret_value(), settings.cipher(), utc_now)
    try:
        await upgrade.prepare(db)
        yield db
    finally:
        await db.close()
