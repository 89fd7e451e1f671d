"""Backups: a copy of a SQLite file, or PostgreSQL's own dump.

Whatever `restore` puts back carries a mark, so that the bot knows of it before it sends anything.
"""

import os
import shutil
import sqlite3
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import URL, inspect, text
from sqlalchemy.exc import SQLAlchemyError

from store.core.engines import open_engine, sqlite_file
from store.core.errors import BackupError
from store.core.schema import whole_schema
from store.core.transaction import Tx
from store.core.writer import translate

_MARK = "restored_from_backup"
_SET_MARK = f"CREATE TABLE IF NOT EXISTS {_MARK} (unused INTEGER)"
_SQLITE, _DUMP = b"SQLite format 3\0", b"PGDMP"
_VERSIONS = "alembic_version"
_IN_USE = "the database is in use. Stop every `pontobot run` first"


def take_mark(tx: Tx) -> bool:
    """Whether the database has been restored since this was last asked."""
    if marked := inspect(tx.connection).has_table(_MARK):
        tx.connection.exec_driver_sql(f"DROP TABLE {_MARK}")
    return marked


def back_up(url: URL, target: Path) -> None:
    """Safe while the bot runs. The file appears whole or not at all, and is private."""
    with _draft_of(target) as draft:
        if file := sqlite_file(url):
            _copy_sqlite(file, draft)
        else:
            _run("pg_dump", url, "--format=custom", f"--file={draft}")
        draft.replace(target)


@contextmanager
def sqlite_draft(url: URL, backup: Path) -> Iterator[Path | None]:
    """A checked, marked copy of a SQLite backup beside the database. None on PostgreSQL."""
    file = sqlite_file(url)
    with backup.open("rb") as content:
        start = content.read(len(_SQLITE))
    if not start.startswith(_SQLITE if file else _DUMP):
        kind = "SQLite" if file else "PostgreSQL"
        raise BackupError(f"{backup} is not a backup of a {kind} database")
    if file is None:
        yield None
        return
    with _draft_of(file) as draft:
        _copy_sqlite(backup, draft)
        yield draft


def replace_sqlite(file: Path, draft: Path, aside: Path) -> bool:
    """Put the draft in the database's place. True if there was one, which is now at `aside`."""
    if is_there := file.exists():
        _check_idle(file)
    for suffix in ("", "-wal", "-shm"):
        with suppress(FileNotFoundError):
            Path(f"{file}{suffix}").replace(f"{aside}{suffix}")
    draft.replace(file)
    return is_there


def replace_postgres(url: URL, dump: Path, aside: Path) -> bool:
    """Load the dump in one transaction. True if there were tables, which are dumped to `aside`."""
    if f" {_VERSIONS} " not in _run("pg_restore", None, "--list", str(dump)):
        raise BackupError(f"{dump} is not a backup of pontobot")
    is_there = _idle_postgres_has_tables(url)
    # pg_restore's own --clean would leave the tables of a later schema, and fail on their keys.
    ours = ", ".join(f'"{name}"' for name in (*whole_schema().tables, _VERSIONS, _MARK))
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "restore.sql")
        _run("pg_restore", None, "--no-owner", "--no-privileges", f"--file={script}", str(dump))
        if is_there:
            back_up(url, aside)
        _run(
            "psql",
            url,
            *("--no-psqlrc", "--quiet", "--single-transaction", "--set=ON_ERROR_STOP=1"),
            f"--command=DROP TABLE IF EXISTS {ours} CASCADE; {_SET_MARK}",
            f"--file={script}",
        )
    return is_there


@contextmanager
def _draft_of(target: Path) -> Iterator[Path]:
    handle, name = tempfile.mkstemp(prefix=f"{target.name}.", suffix=".part", dir=target.parent)
    os.close(handle)
    try:
        yield Path(name)
    finally:
        for suffix in ("", "-wal", "-shm"):
            Path(name + suffix).unlink(missing_ok=True)


def _copy_sqlite(source: Path, target: Path) -> None:
    try:
        with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
            old.backup(new)
            new.execute("PRAGMA journal_mode=DELETE")  # so that it is one file
            if new.execute("PRAGMA integrity_check").fetchone() != ("ok",):
                raise BackupError(f"{source} is damaged")
            if not new.execute("SELECT 1 FROM sqlite_master WHERE name=?", [_VERSIONS]).fetchone():
                raise BackupError(f"{source} holds no database of pontobot")
            new.execute(_SET_MARK)  # now, so that a backup put back by hand is known too
    except sqlite3.Error as error:
        raise BackupError(f"{source} could not be copied: {error}") from None


def _check_idle(file: Path) -> None:
    """Any open connection, even an idle one, keeps an exclusive lock from being taken."""
    try:
        with closing(sqlite3.connect(file, timeout=1, isolation_level=None)) as db:
            db.execute("PRAGMA locking_mode=EXCLUSIVE")
            db.execute("BEGIN EXCLUSIVE")
    except sqlite3.DatabaseError as error:  # a damaged file is the usual reason to restore
        if error.sqlite_errorname.startswith("SQLITE_BUSY"):
            raise BackupError(_IN_USE) from None


def _idle_postgres_has_tables(url: URL) -> bool:
    others = text(
        "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() "
        "AND pid <> pg_backend_pid() AND usename = current_user AND backend_type = 'client backend'"
    )
    engine = open_engine(url, connections=1)
    try:
        with engine.connect() as connection:
            if connection.execute(others).first():
                raise BackupError(_IN_USE)
            return inspect(connection).has_table(_VERSIONS)
    except SQLAlchemyError as error:
        raise translate(error) from None
    finally:
        engine.dispose()


def _run(tool: str, url: URL | None, *arguments: str) -> str:
    if not shutil.which(tool):
        raise BackupError(f"{tool} was not found. Install PostgreSQL's client programs")
    variables = dict(os.environ)
    if url is not None:
        if url.password:  # any user of the machine can read a command line
            variables["PGPASSWORD"] = url.password
        address = URL.create(
            "postgresql", url.username, None, url.host, url.port, url.database, url.query
        )
        arguments = (f"--dbname={address}", "--no-password", *arguments)
    done = subprocess.run([tool, *arguments], env=variables, capture_output=True, text=True)
    if done.returncode:
        errors = [line for line in done.stderr.splitlines() if "error" in line.lower()]
        raise BackupError((errors or [f"{tool} failed"])[0])
    return done.stdout
