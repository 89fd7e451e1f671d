"""Turns a database URL into an engine configured for durable writes."""

import sqlite3
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url, text
from sqlalchemy.exc import ArgumentError

from store.core.errors import StoreUnavailableError

_BUSY_SECONDS = 5
_LONGEST_LOG = 25_000  # pages of 4 kB; `Checkpoints` normally copies it long before
_EXAMPLES = "sqlite:///pontobot.db or postgresql://user:password@host/name"


def parse_url(url: str) -> URL:
    """The URL with our driver in it. A ValueError says what is wrong, without the password."""
    try:
        parsed = make_url(url)
    except (ArgumentError, ValueError):
        raise ValueError(f"must look like {_EXAMPLES}") from None
    backend = parsed.get_backend_name()
    if backend in ("postgresql", "postgres"):
        return parsed.set(drivername="postgresql+psycopg")
    if backend != "sqlite":
        raise ValueError(f"must look like {_EXAMPLES}")
    if parsed.database in (None, "", ":memory:"):
        raise ValueError("must name a file: a database in memory would lose punches")
    return parsed.set(drivername="sqlite")


def sqlite_file(url: URL) -> Path | None:
    return Path(url.database or "").absolute() if url.get_backend_name() == "sqlite" else None


def describe_url(url: URL) -> str:
    """Which database this is, with no password."""
    return str(sqlite_file(url) or f"{url.database} on {url.host or 'this machine'}")


def open_engine(url: URL, connections: int) -> Engine:
    # Parameters are hidden because they would put CPFs and reasons in the text of errors.
    options: dict[str, Any] = {"pool_size": connections, "hide_parameters": True}
    if file := sqlite_file(url):
        options["pool_use_lifo"] = True  # each connection has caches of its own, to be kept warm
        engine = create_engine(url, connect_args={"timeout": _BUSY_SECONDS}, **options)
        event.listen(engine, "do_connect", lambda *_: _create_privately(file))
        event.listen(engine, "connect", _configure_sqlite)
        return engine
    try:
        return create_engine(
            url,
            pool_pre_ping=True,
            connect_args={
                "connect_timeout": _BUSY_SECONDS,
                "tcp_user_timeout": 15_000,
                # A replica that froze mid-transaction must not hold its row locks for ever.
                "options": "-c idle_in_transaction_session_timeout=30s -c lock_timeout=20s",
            },
            **options,
        )
    except ImportError:
        raise StoreUnavailableError("PostgreSQL needs pontobot's `postgres` extra") from None


def _create_privately(file: Path) -> None:
    """SQLite would let every user of the machine read it. Its log takes the file's mode."""
    with suppress(OSError):  # it exists, or SQLite will say what is wrong
        file.touch(mode=0o600, exist_ok=False)


def _configure_sqlite(connection: Any, _record: object) -> None:
    connection.isolation_level = None  # the writer says BEGIN, not the driver
    _use_the_log(connection)
    for pragma in ("synchronous=FULL", "foreign_keys=ON", "secure_delete=ON"):
        connection.execute(f"PRAGMA {pragma}")
    connection.execute(f"PRAGMA wal_autocheckpoint={_LONGEST_LOG}")


def _use_the_log(connection: sqlite3.Connection) -> None:
    """If two connections open a new file together, SQLite fails one at once and does not wait."""
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def never_waiting(engine: Engine) -> Connection:
    """A connection to SQLite that fails where another would wait for a lock."""
    connection = engine.connect()
    connection.detach()  # or the pool would lend it to a writer
    connection.exec_driver_sql("PRAGMA busy_timeout=0")
    return connection


def serialise(connection: Connection, name: str) -> None:
    """Take a named lock until the commit, across replicas. SQLite's write lock already does."""
    if connection.dialect.name != "sqlite":
        connection.execute(text("SELECT pg_advisory_xact_lock(hashtext(:name))"), {"name": name})


class FileWatch:
    """Detects a SQLite file that was deleted or replaced, since writes to it would be lost.

    Check before connecting: a new connection would make an empty file, and drop the old one's log.
    """

    def __init__(self, url: URL) -> None:
        self._path = sqlite_file(url)
        self._inode: int | None = None

    def check(self) -> None:
        if self._path is None:
            return
        try:
            inode = self._path.stat().st_ino
        except OSError:
            inode = None
        if self._inode is None:
            self._inode = inode
        elif inode != self._inode:
            raise StoreUnavailableError("the database file was removed or replaced")
