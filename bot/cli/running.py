"""What the commands share: an event loop, the database, and faults told in one line."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Coroutine
from typing import Any, NoReturn, TypeVar

import typer

from bot.faults import SETUP_FAULTS, describe_fault
from bot.service import utc_now
from bot.settings import StoreSettings, load
from store import upgrade
from store.database import Database

T = TypeVar("T")


def fail(problem: str) -> NoReturn:
    typer.echo(f"pontobot: {problem}", err=True)
    raise typer.Exit(1)


def run_command(work: Coroutine[Any, Any, T]) -> T:
    try:
        return asyncio.run(work)
    except SETUP_FAULTS as error:
        fail(describe_fault(error))


@contextlib.asynccontextmanager
async def open_database() -> AsyncIterator[Database]:
    settings = load(StoreSettings)
    db = Database(settings.database_url.get_secret_value(), settings.cipher(), utc_now)
    try:
        await upgrade.prepare(db)
        yield db
    finally:
        await db.close()
