"""Moves SQLite's log into its file from a thread of its own.

Left alone, SQLite does that inside a commit, and every punch behind the commit waits. After a long
read has held the log back, that can take a tenth of a second.
"""

import contextlib
from concurrent.futures import Future, ThreadPoolExecutor

from sqlalchemy import Engine
from sqlalchemy.exc import SQLAlchemyError

from store.core.engines import FileWatch
from store.core.errors import StoreUnavailableError

_EVERY = 100  # commits
# The log starts again only if nothing was committed during the last pass, so that must be short.
_PASSES = 3


class Checkpoints:
    def __init__(self, engine: Engine, file_watch: FileWatch) -> None:
        self._engine = engine
        self._file_watch = file_watch
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="store-checkpoint")
        self._latest: Future[None] | None = None
        self._commits = 0

    def note_commit(self) -> None:
        self._commits += 1
        if self._commits >= _EVERY and (self._latest is None or self._latest.done()):
            self._commits, self._latest = 0, self._thread.submit(self._copy)

    def stop(self) -> None:
        self._thread.shutdown()

    def _copy(self) -> None:
        """A failure loses nothing: it stays in the log, and the writer reports a broken file."""
        with contextlib.suppress(SQLAlchemyError, StoreUnavailableError):
            self._file_watch.check()
            with self._engine.connect() as connection:
                for _ in range(_PASSES):
                    connection.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").close()
