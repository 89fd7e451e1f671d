"""Backups: a copy of a SQLite file, or PostgreSQL's own dump.

Whatever `restore` puts back carries a mark, so that the bot knows of it before it sends anything.
"""

import os
import re
import shutil
import sqlite3
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import URL, Connection, inspect, text
from sqlalchemy.exc import SQLAlchemyError

from store.core import named_values, upgrade
from store.core.cipher import Cipher
from store.core.engines import open_engine, sqlite_file
from store.core.errors import BackupError
from store.core.files import SQLITE_SUFFIXES, check_writable, give_to_owner_of, private_draft
from store.core.schema import whole_schema
from store.core.transaction import Tx
from store.core.writer import translate

_MARK = "restored_from_backup"
_SET_MARK = f"CREATE TABLE IF NOT EXISTS {_MARK} (unused INTEGER)"
_SQLITE, _DUMP = b"SQLite format 3\0", b"PGDMP"
_VERSIONS, _VALUES = "alembic_version", named_values.table.name
_IN_USE = "the database is in use. Stop every `pontobot run` first"


def take_mark(tx: Tx) -> bool:
    """Whether the database has been restored since this was last asked."""
    if marked := inspect(tx.connection).has_table(_MARK):
        tx.connection.exec_driver_sql(f"DROP TABLE {_MARK}")
    return marked


def back_up(url: URL, target: Path) -> None:
    """Safe while the bot runs. The file appears whole or not at all, and is private."""
    with private_draft(target) as draft:
        if file := sqlite_file(url):
            _copy_sqlite(file, draft)
        else:
            _run("pg_dump", url, "--format=custom", f"--file={draft}", *_tables_to_dump(url))
        draft.replace(target)


def restore(url: URL, backup: Path, cipher: Cipher, label: str) -> Path | None:
    """Check the backup, then put it in place. Gives the file that keeps what was there, if any."""
    file = sqlite_file(url)
    with backup.open("rb") as content:
        start = content.read(len(_SQLITE))
    if not start.startswith(_SQLITE if file else _DUMP):
        kind = "SQLite" if file else "PostgreSQL"
        raise BackupError(f"{backup} is not a backup of a {kind} database")
    if file:
        check_writable(file)
        file = file.resolve()  # it may be a link
        return _restore_sqlite(file, backup, cipher, Path(f"{file}.{label}"))
    return _restore_postgres(url, backup, cipher, Path.cwd() / f"pontobot.{label}.dump")


def _check_usable(backup: Path, revisions: list[str], secrets: list[str], cipher: Cipher) -> None:
    if not revisions:
        raise BackupError(f"{backup} is not a backup of pontobot")
    if revisions[0] not in upgrade.revisions():
        raise BackupError(f"{backup} is from a later release of pontobot, or from another program")
    for secret in secrets[:1]:
        cipher.decrypt(secret)


def _restore_sqlite(file: Path, backup: Path, cipher: Cipher, aside: Path) -> Path | None:
    with private_draft(file) as draft:
        _copy_sqlite(backup, draft)
        with closing(sqlite3.connect(draft)) as db:
            revisions = [it for (it,) in db.execute(f"SELECT version_num FROM {_VERSIONS}")]
            secrets = [it for (it,) in db.execute(f"SELECT value FROM {_VALUES} LIMIT 1")]
        _check_usable(backup, revisions, secrets, cipher)
        if was_there := file.exists():
            _check_idle(file)
        give_to_owner_of(file, draft)
        for suffix in SQLITE_SUFFIXES:
            with suppress(FileNotFoundError):
                Path(f"{file}{suffix}").replace(f"{aside}{suffix}")
        draft.replace(file)
    return aside if was_there else None


def _copy_sqlite(source: Path, target: Path) -> None:
    try:
        with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
            old.backup(new)
            new.execute("PRAGMA journal_mode=DELETE")  # so that it is one file
            if new.execute("PRAGMA integrity_check").fetchone() != ("ok",):
                raise BackupError(f"{source} is damaged")
            tables = {name for (name,) in new.execute("SELECT name FROM sqlite_master")}
            if not tables >= {_VERSIONS, _VALUES}:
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


def _restore_postgres(url: URL, dump: Path, cipher: Cipher, aside: Path) -> Path | None:
    _check_usable(dump, _last_column(dump, _VERSIONS), _last_column(dump, _VALUES), cipher)
    was_there = _idle_postgres_has_tables(url)
    # pg_restore's own --clean would leave the tables of a later schema, and fail on their keys.
    drop = f"DROP TABLE IF EXISTS {', '.join(_our_tables())}, {_MARK} CASCADE"
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "restore.sql")
        _write_script(dump, script)
        if was_there:
            back_up(url, aside)
        _run(
            "psql",
            url,
            *("--no-psqlrc", "--quiet", "--single-transaction", "--set=ON_ERROR_STOP=1"),
            f"--command={drop}",
            f"--file={script}",
            f"--command=RESET search_path; {_SET_MARK}",  # the script empties the path
        )
    return aside if was_there else None


def _last_column(dump: Path, table: str) -> list[str]:
    script = _run("pg_restore", None, "--data-only", f"--table={table}", "--file=-", str(dump))
    rows = re.search(r"(?ms)^COPY .*? FROM stdin;\n(.*?)^\\\.$", script)
    return [row.rpartition("\t")[2] for row in rows[1].splitlines()] if rows else []


def _write_script(dump: Path, script: Path) -> None:
    plain = ("--no-owner", "--no-privileges", "--no-comments")
    _run("pg_restore", None, *plain, f"--file={script}", str(dump))
    # Clients from 17 on set this, and an older server refuses it. Make the line a comment.
    with script.open("r+b") as file:
        head = file.read(4096)
        file.seek(0)
        file.write(head.replace(b"\nSET transaction_timeout", b"\n--- transaction_timeout"))


def _our_tables() -> list[str]:
    return [f'"{name}"' for name in (*whole_schema().tables, _VERSIONS)]


def _tables_to_dump(url: URL) -> list[str]:
    """Only ours, or the dump could not be loaded beside another program's."""
    with _connection(url) as connection:
        revision = connection.exec_driver_sql(f"SELECT version_num FROM {_VERSIONS}").scalar()
    if revision not in upgrade.revisions():
        return []  # all of them: a later release may have some that we do not know
    return [f"--table={name}" for name in _our_tables()]


def _idle_postgres_has_tables(url: URL) -> bool:
    others = text(
        "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() "
        "AND pid <> pg_backend_pid() AND usename = current_user AND backend_type = 'client backend'"
    )
    with _connection(url) as connection:
        if connection.execute(others).first():
            raise BackupError(_IN_USE)
        return inspect(connection).has_table(_VERSIONS)


@contextmanager
def _connection(url: URL) -> Iterator[Connection]:
    engine = open_engine(url, connections=1)
    try:
        with engine.connect() as connection:
            yield connection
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
