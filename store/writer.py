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
from sqlalchemy.exc import DatabaseError, DBAPIError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from store.engines import FileWatch, begin_writing
from store.errors import StoreUnavailableError, StoreUncertainError
from store.transaction import Tx

DATABASE_FAULTS = (OperationalError, InterfaceError, PoolTimeoutError)


def describe(fault: Exception) -> str:
    """The driver's first line: the rest may quote stored values."""
    cause = fault.orig if isinstance(fault, DBAPIError) else fault
    return str(cause).partition("\n")[0]


@dataclass
class _Write:
    work: Callable[[Tx], Any]
    future: Future[Any] = field(default_factory=Future)
    result: Any = None
    error: Exception | None = None


class Writer:
    """A write can be cancelled until it holds the lock, so "nothing was recorded" stays true."""

    def __init__(
        self,
        engine: Engine,
        *,
        threads: int,
        batch_size: int,
        now: Callable[[], datetime],
        file_watch: FileWatch | None,
        on_commit: Callable[[set[str]], None],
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
        signals: set[str] = set()
        try:
            with self._engine.connect() as connection:
                if self._file_watch:
                    self._file_watch.check()
                begin_writing(connection)
                batch = self._gather(first)
                for write in batch:
                    signals |= self._apply(connection, write, shared=len(batch) > 1)
                self._commit(connection)
        except Exception as error:
            failure = _translate(error)
            for write in batch:
                if write.future.running() or write.future.set_running_or_notify_cancel():
                    write.future.set_exception(failure)
            return
        self._on_commit(signals)
        for write in batch:
            if write.error is None:
                write.future.set_result(write.result)
            else:
                write.future.set_exception(write.error)

    def _gather(self, first: _Write) -> list[_Write]:
        batch = [first]
        with contextlib.suppress(queue.Empty):
            while len(batch) < self._batch_size:
                if (write := self._waiting.get_nowait()) is None:
                    self._waiting.put(None)
                    break
                batch.append(write)
        return [write for write in batch if write.future.set_running_or_notify_cancel()]

    def _apply(self, connection: Connection, write: _Write, *, shared: bool) -> set[str]:
        """Run one write. In a shared commit a savepoint keeps its failure from the others."""
        tx = Tx(connection, self._now())
        if not shared:
            write.result = write.work(tx)
            return tx.signals
        connection.exec_driver_sql("SAVEPOINT work")
        try:
            write.result = write.work(tx)
        except DATABASE_FAULTS:
            raise
        except Exception as error:
            connection.exec_driver_sql("ROLLBACK TO work")
            write.error = error
        connection.exec_driver_sql("RELEASE work")
        return tx.signals

    def _commit(self, connection: Connection) -> None:
        try:
            connection.commit()
        except DBAPIError as error:
            if error.connection_invalidated:
                raise StoreUncertainError(describe(error)) from None
            connection.invalidate()  # SQLite may leave the failed transaction open
            raise StoreUnavailableError(describe(error)) from None


def _translate(error: Exception) -> Exception:
    is_corrupt = type(error) is DatabaseError  # SQLite's word for a damaged or foreign file
    is_fault = is_corrupt or isinstance(error, DATABASE_FAULTS)
    return StoreUnavailableError(describe(error)) if is_fault else error
