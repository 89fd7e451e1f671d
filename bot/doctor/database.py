"""The database, which may not exist yet, or may still have an earlier release's schema."""

from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from sqlalchemy import Table, inspect

from bot.clock import utc_now
from bot.doctor.findings import Diagnosis, Variables, fault, ok
from bot.settings import SettingsError, StoreSettings, load
from store.core import upgrade
from store.core.database import Database
from store.core.engines import parse_url
from store.core.errors import StoreError
from store.core.transaction import Tx

T = TypeVar("T")
_PATIENCE = 8  # seconds


async def check_database(variables: Variables) -> AsyncIterator[Diagnosis]:
    settings = load(StoreSettings, variables)
    if file := missing_file(settings):
        if file.parent.is_dir():
            yield ok(f"{file} will be created by `pontobot run`")
        else:
            yield fault(f"DATABASE_URL: the folder {file.parent} does not exist. Create it")
        return
    db = _open(settings)
    try:
        await db.write(upgrade.check_key, patience=_PATIENCE)
        yield ok("takes writes, and PONTO_SECRET_KEY opens it")
        is_current = await db.read(upgrade.is_current)
        yield ok("the schema is current" if is_current else "`pontobot run` will migrate it")
    finally:
        await db.close()


def missing_file(settings: StoreSettings) -> Path | None:
    """The SQLite file that opening the database would create."""
    url = parse_url(settings.database_url.get_secret_value())
    file = Path(url.database or "")
    return file if url.get_backend_name() == "sqlite" and not file.exists() else None


async def read_if_there(variables: Variables, table: Table, work: Callable[[Tx], T]) -> T | None:
    """Read a table. None if its schema is not today's, or `check_database` found a fault."""

    def read(tx: Tx) -> T | None:
        schema = inspect(tx.connection)
        columns = schema.get_columns(table.name) if schema.has_table(table.name) else []
        return work(tx) if {it["name"] for it in columns} >= set(table.columns.keys()) else None

    with suppress(SettingsError, StoreError):
        settings = load(StoreSettings, variables)
        if not missing_file(settings):
            db = _open(settings)
            try:
                return await db.read(read, patience=_PATIENCE)
            finally:
                await db.close()
    return None


def _open(settings: StoreSettings) -> Database:
    return Database(settings.database_url.get_secret_value(), settings.cipher(), utc_now)
