"""What the commands share: an event loop, the database, and one-line error messages."""

import asyncio
import contextlib
import signal
from collections.abc import AsyncIterator, Coroutine
from pathlib import Path
from typing import Any, TypeVar

import typer

from bot.cli.output import note
from bot.clock import utc_now
from bot.settings import SettingsError, StoreSettings, load
from store.core import upgrade
from store.core.database import Database
from store.core.engines import describe_url, sqlite_file
from store.core.errors import StoreUnavailableError, StoreUncertainError, WrongKeyError
from store.core.files import check_writable

T = TypeVar("T")


def run_command(work: Coroutine[Any, Any, T], *, lasting_fault_code: int = 1) -> T:
    try:
        return asyncio.run(work)
    except Exception as error:
        from bot.faults import SETUP_FAULTS, describe_fault  # it imports Secullum's client

        if not isinstance(error, SETUP_FAULTS):
            raise
        note(describe_fault(error))
        is_passing = isinstance(error, StoreUnavailableError | StoreUncertainError)
        raise typer.Exit(1 if is_passing else lasting_fault_code) from None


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
async def connect(settings: StoreSettings) -> AsyncIterator[Database]:
    """The database as it is, with no migration."""
    check_database_file(settings)
    db = settings.database(utc_now)
    try:
        yield db
    finally:
        await db.close()


def check_database_file(settings: StoreSettings) -> None:
    if file := sqlite_file(settings.url):
        check_writable(file)


def missing_file(settings: StoreSettings) -> Path | None:
    """The SQLite file that opening the database would create."""
    file = sqlite_file(settings.url)
    with contextlib.suppress(PermissionError):  # it may be there, and `connect` names the cause
        return file if file and not file.exists() else None
    return None


async def key_opens_database(settings: StoreSettings) -> bool:
    """True too if there is no database yet."""
    try:
        if not missing_file(settings):
            async with connect(settings) as db:
                await db.read(upgrade.check_key)
    except WrongKeyError:
        return False
    return True


async def require_database(settings: StoreSettings) -> None:
    """In the wrong folder, a command would make an empty database and report success."""
    if not missing_file(settings):
        async with connect(settings) as db:
            if await db.read(upgrade.is_installed):
                return
    raise SettingsError(
        f"DATABASE_URL: there is no database of pontobot at {describe_url(settings.url)}. "
        "Run this in the bot's folder, with its settings"
    )


@contextlib.asynccontextmanager
async def open_database(*, create: bool = False) -> AsyncIterator[Database]:
    settings = load(StoreSettings)
    if not create:
        await require_database(settings)
    async with connect(settings) as db:
        await upgrade.prepare(db)
        yield db
