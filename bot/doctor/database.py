"""The database, which may not exist yet, or may still have an earlier release's schema."""

from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import TypeVar

from sqlalchemy import Table, inspect

from bot.cli.running import check_database_file, connect, missing_file
from bot.doctor.findings import Diagnosis, Variables, ok, privacy_findings
from bot.settings import SettingsError, StoreSettings, load
from store.core import upgrade
from store.core.engines import describe_url, sqlite_file
from store.core.errors import StoreError
from store.core.transaction import Tx

T = TypeVar("T")
_PATIENCE = 8  # seconds


async def check_database(variables: Variables) -> AsyncIterator[Diagnosis]:
    settings = load(StoreSettings, variables)
    if file := missing_file(settings):
        check_database_file(settings)
        yield ok(f"{file} will be created by `pontobot run`")
        return
    async with connect(settings) as db:
        for finding in privacy_findings(sqlite_file(settings.url)):
            yield finding
        await db.write(upgrade.check_key, patience=_PATIENCE)
        yield ok(f"{describe_url(settings.url)} takes writes, and PONTO_SECRET_KEY opens it")
        is_current = await db.read(upgrade.is_current)
        yield ok("the schema is current" if is_current else "`pontobot run` will migrate it")


async def read_if_there(variables: Variables, table: Table, work: Callable[[Tx], T]) -> T | None:
    """Read a table. None if its schema is not today's, or `check_database` found a fault."""

    def read(tx: Tx) -> T | None:
        schema = inspect(tx.connection)
        columns = schema.get_columns(table.name) if schema.has_table(table.name) else []
        return work(tx) if {it["name"] for it in columns} >= set(table.columns.keys()) else None

    with suppress(SettingsError, StoreError):
        settings = load(StoreSettings, variables)
        if not missing_file(settings):
            async with connect(settings) as db:
                return await db.read(read, patience=_PATIENCE)
    return None
