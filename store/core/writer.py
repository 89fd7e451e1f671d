"""Threads that run write transactions, committing together whatever is waiting."""

import contextlib
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import (
    DatabaseError,
    DBAPIError,
    InterfaceError,
    InternalError,
    OperationalError,
)
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from store.core.engines import FileWatch, begin_writing
from store.core.errors import StoreUnavailableError, StoreUncertainError
from store.core.transaction import Tx

# InternalError covers a PostgreSQL that has turned read-only, as in a failover or on a full disk.
DATABASE_FAULTS = (OperationalError, InterfaceError, InternalError, PoolTimeoutError)


def describe(fault: Exception) -> str:
    """The first line of the driver's error. The rest may quote stored values."""
    cause = fault.orig if isinstance(fault, DBAPIError) else fault
    return str(cause).partition("\n")[0]


@dataclass
class _Write:
    work: Callable[[Tx], Any]
    future: Future[Any] = field(default_factory=Future)
    result: Any = None
    error: Exception | None = None

    def secure(self) -> bool:
        """Make the write impossible to cancel. False if it is already cancelled."""
        if self.future.cancelled():
            return False
        return self.future.running() or self.future.set_running_or_notify_cancel()

    def run(self, tx: Tx) -> None:
        self.result = self.work(tx)
        if not self.secure():
            raise StoreUnavailableError("the write was withdrawn")

    def report(self) -> None:
        if not self.secure():
            return
        if self.error is None:
            self.future.set_result(self.result)
        else:
            self.future.set_exception(self.error)


class Writer:
    """A write can be cancelled until its work is done, so "nothing was recorded" stays true."""

    def __init__(
        self,
        engine: Engine,
        *,
        threads: int,
        batch_size: int,
        now: Callable[[], datetime],
        file_watch: FileWatch,
        on_commit: Callable[[list[Tx]], None],
    ) -> None:
        self._engine = engine
        self._batch_size = batch_size
        self._now = now
        self._file_watch = file_watch
        self._on_commit = on_commit
        self._waiting: queue.SimpleQueue[_Write | None] = queue.SimpleQueue()
        self._threads = [
            threading.Thread(target=self._serve, name="store-writer", daemon=True)
            for _ in range(threads)
        ]
        for thread in self._threads:
            thread.start()

    def submit(self, work: Callable[[Tx], Any]) -> Future[Any]:
        write = _Write(work)
        self._waiting.put(write)
        return write.future

    def stop(self, patience: float) -> None:
        self._waiting.put(None)
        for thread in self._threads:
            thread.join(patience / len(self._threads))

    def _serve(self) -> None:
        while (first := self._waiting.get()) is not None:
            if not first.future.cancelled():
                self._commit_batch(first)
        self._waiting.put(None)  # for the next thread

    def _commit_batch(self, first: _Write) -> None:
        batch = [first]
        try:
            self._file_watch.check()
            with self._engine.connect() as connection:
                begin_writing(connection)
                self._file_watch.check()  # the wait for the lock may have been long
                batch = self._gather(first)
                tried = [self._apply(connection, it, shared=len(batch) > 1) for it in batch]
                self._commit(connection)
        except Exception as error:
            for write in batch:
                write.error = translate(error)
        else:
            self._on_commit([tx for tx in tried if tx])
        for write in batch:
            write.report()

    def _gather(self, first: _Write) -> list[_Write]:
        batch = [first]
        with contextlib.suppress(queue.Empty):
            while len(batch) < self._batch_size:
                if (write := self._waiting.get_nowait()) is None:
                    self._waiting.put(None)
                    break
                batch.append(write)
        return [write for write in batch if not write.future.cancelled()]

    def _apply(self, connection: Connection, write: _Write, *, shared: bool) -> Tx | None:
        """Run one write; None if it failed. In a shared commit a savepoint spares the others."""
        tx = Tx(connection, self._now())
        if not shared:
            write.run(tx)
            return tx
        connection.exec_driver_sql("SAVEPOINT work")
        try:
            write.run(tx)
        except DATABASE_FAULTS:
            raise
        except Exception as error:
            connection.exec_driver_sql("ROLLBACK TO work")
            write.error = error
        connection.exec_driver_sql("RELEASE work")
        return None if write.error else tx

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
