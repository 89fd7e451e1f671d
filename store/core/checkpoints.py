"""Moves SQLite's log into its file from a thread of its own.

Left alone, SQLite does that inside a commit, and every punch behind the commit waits. After a long
read has held the log back, that can take a tenth of a second.
"""

import logging
from concurrent.futures import Future, ThreadPoolExecutor

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import SQLAlchemyError

from store.core.engines import FileWatch, never_waiting
from store.core.errors import StoreUnavailableError
from store.core.writer import describe

log = logging.getLogger(__name__)

_EVERY = 100  # commits, of which an idle bot makes several a second
# The log starts again only if nothing was committed during the last pass, so that must be short.
_PASSES = 3
_QUIET = 200  # pages: a shorter log, like one that has not grown, means that there is no rush


class Checkpoints:
    def __init__(self, engine: Engine, file_watch: FileWatch) -> None:
        self._engine = engine
        self._file_watch = file_watch
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="store-checkpoint")
        self._connection: Connection | None = None
        self._latest: Future[None] | None = None
        self._commits = self._pages = 0

    def note_commit(self) -> None:
        self._commits += 1
        if self._commits >= _EVERY and (self._latest is None or self._latest.done()):
            self._commits, self._latest = 0, self._thread.submit(self._copy)

    def stop(self) -> None:
        self._thread.shutdown()
        if self._connection:
            self._connection.close()

    def _copy(self) -> None:
        """A failure loses nothing: what was not copied stays in the log."""
        try:
            self._file_watch.check()
            pages = max(self._checkpoint("PASSIVE") for _ in range(_PASSES))
            if pages < _QUIET or pages == self._pages:
                self._checkpoint("TRUNCATE")  # or erased data would stay at the end of a long log
            self._pages = pages
        except (SQLAlchemyError, StoreUnavailableError) as error:
            log.warning("the database's log was not copied", extra={"cause": describe(error)})

    def _checkpoint(self, mode: str) -> int:
        """Returns how many pages the log holds. It never makes a commit wait for a reader."""
        self._connection = self._connection or never_waiting(self._engine)
        _, pages, _ = self._connection.exec_driver_sql(f"PRAGMA wal_checkpoint({mode})").one()
        return int(pages)
