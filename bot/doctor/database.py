"""The database, which may not exist yet, or may still have an earlier release's schema."""

import stat
import sys
import tempfile
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from sqlalchemy import Table, inspect

from bot.clock import utc_now
from bot.doctor.findings import Diagnosis, Variables, fault, ok, warning
from bot.settings import SettingsError, StoreSettings, load
from store.core import upgrade
from store.core.database import Database
from store.core.engines import describe_url, sqlite_file
from store.core.errors import StoreError
from store.core.transaction import Tx

T = TypeVar("T")
_PATIENCE = 8  # seconds


async def check_database(variables: Variables) -> AsyncIterator[Diagnosis]:
    settings = load(StoreSettings, variables)
    if file := missing_file(settings):
        yield _folder_fault(file.parent) or ok(f"{file} will be created by `pontobot run`")
        return
    if file := sqlite_file(settings.url):
        if unwritable := _folder_fault(file.parent):  # SQLite keeps its log beside the file
            yield unwritable
            return
        if sys.platform != "win32" and file.stat().st_mode & stat.S_IROTH:
            yield warning(f"every user of this machine may read {file}. Run chmod 600 on it")
    db = _open(settings)
    try:
        await db.write(upgrade.check_key, patience=_PATIENCE)
        yield ok(f"{describe_url(settings.url)} takes writes, and PONTO_SECRET_KEY opens it")
        is_current = await db.read(upgrade.is_current)
        yield ok("the schema is current" if is_current else "`pontobot run` will migrate it")
    finally:
        await db.close()


def missing_file(settings: StoreSettings) -> Path | None:
    """The SQLite file that opening the database would create."""
    file = sqlite_file(settings.url)
    return file if file and not file.exists() else None


def _folder_fault(folder: Path) -> Diagnosis | None:
    if not folder.is_dir():
        return fault(f"DATABASE_URL: the folder {folder} does not exist. Create it")
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        return fault(f"DATABASE_URL: the folder {folder} cannot be written to: {error.strerror}")
    return None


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
