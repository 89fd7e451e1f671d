"""Threads that run write transactions, committing together whatever is waiting."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import islice

from sqlalchemy import Connection, Engine, text
from sqlalchemy.exc import (
    DatabaseError,
    DBAPIError,
    InterfaceError,
    InternalError,
    OperationalError,
)
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from store.core.engines import FileWatch
from store.core.errors import StoreUnavailableError, StoreUncertainError
from store.core.prepared import Prepared
from store.core.transaction import Tx
from store.core.waiting import Write, WriteLine

# InternalError covers a PostgreSQL that has turned read-only, as in a failover or on a full disk.
DATABASE_FAULTS = (OperationalError, InterfaceError, InternalError, PoolTimeoutError)

_TAKE_THE_LOCK = Prepared(text("BEGIN IMMEDIATE"))  # a plain BEGIN fails when it later needs it
_SAVEPOINT, _UNDO, _RELEASE = (
    Prepared(text(f"{verb} work")) for verb in ("SAVEPOINT", "ROLLBACK TO", "RELEASE")
)


def describe(fault: Exception) -> str:
    """The first line of the driver's error. The rest may quote stored values."""
    cause = fault.orig if isinstance(fault, DBAPIError) else fault
    return str(cause).partition("\n")[0]


class Writer:
    def __init__(
        self,
        engine: Engine,
        *,
        threads: int,
        batch_size: int,
        now: Callable[[], datetime],
        file_watch: FileWatch,
        on_done: Callable[[list[Write]], None],
    ) -> None:
        self._engine = engine
        self._batch_size = batch_size
        self._now = now
        self._file_watch = file_watch
        self._on_done = on_done
        self._line = WriteLine()
        self._last_commit_took = 0.0
        self._kept: Connection | None = None
        self._threads = [
            threading.Thread(target=self._serve, name="store-writer", daemon=True)
            for _ in range(threads)
        ]
        for thread in self._threads:
            thread.start()

    def submit(self, write: Write) -> None:
        self._line.add(write)

    def stop(self, patience: float) -> None:
        self._line.close()
        for thread in self._threads:
            thread.join(patience / len(self._threads))

    def _serve(self) -> None:
        while (first := self._line.first()) is not None:
            if not first.is_withdrawn:
                self._commit_batch(first)
        if self._kept:
            self._kept.close()

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        """SQLite's is kept while all goes well: it drops its cache when another one has written."""
        if self._kept is None:
            self._file_watch.check()
        connection, self._kept = self._kept or self._engine.connect(), None
        try:
            yield connection
            if connection.dialect.name == "sqlite":
                self._kept = connection
        finally:
            if self._kept is None:
                connection.close()

    def _commit_batch(self, first: Write) -> None:
        batch = [first]
        try:
            with self._connected() as connection:
                self._begin(connection)
                self._file_watch.check()  # only now, as the wait for the lock may have been long
                is_shared = self._batch_size > 1 and bool(self._line)
                # On a slow disk, one ordinary write for each commit would starve the background.
                others = self._line.joining(first, time.monotonic() + self._last_commit_took)
                self._apply(connection, first, shared=is_shared)
                for write in islice(others, self._batch_size - 1 if is_shared else 0):
                    if not write.is_withdrawn:
                        batch.append(write)
                        self._apply(connection, write, shared=True)
                began = time.monotonic()
                self._commit(connection)
                self._last_commit_took = time.monotonic() - began
        except Exception as error:
            for write in batch:
                write.error = translate(error)
        self._on_done(batch)

    def _begin(self, connection: Connection) -> None:
        connection.begin()
        if connection.dialect.name == "sqlite":
            _TAKE_THE_LOCK.run(Tx(connection, self._now()))

    def _apply(self, connection: Connection, write: Write, *, shared: bool) -> None:
        """Run one write. In a shared commit a savepoint spares the others."""
        tx = Tx(connection, self._now())
        if not shared:
            write.run(tx)
            return
        _SAVEPOINT.run(tx)
        try:
            write.run(tx)
        except DATABASE_FAULTS:
            raise
        except Exception as error:
            _UNDO.run(tx)
            write.error = error
        _RELEASE.run(tx)

    def _commit(self, connection: Connection) -> None:
        try:
            connection.commit()
        except DBAPIError as error:
            # After a failed sync the commit is in SQLite's log, where a restart may find it.
            is_unsynced = getattr(error.orig, "sqlite_errorname", None) == "SQLITE_IOERR_FSYNC"
            is_uncertain = error.connection_invalidated or is_unsynced
            connection.invalidate()  # SQLite may leave the failed transaction open
            if is_uncertain:
                raise StoreUncertainError(describe(error)) from None
            raise StoreUnavailableError(describe(error)) from None


def translate(error: Exception) -> Exception:
    """Convert a database fault to our own error. Any other error is returned as it is."""
    is_corrupt = type(error) is DatabaseError  # what SQLite raises for a damaged or foreign file
    is_fault = is_corrupt or isinstance(error, DATABASE_FAULTS)
    return StoreUnavailableError(describe(error)) if is_fault else error
