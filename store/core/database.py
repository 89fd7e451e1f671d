"""The database as the rest of the program sees it: `read` and `write`."""

import asyncio
import contextlib
from collections import defaultdict
from collections.abc import AsyncIterable, AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import partial
from typing import Any, TypeVar

from sqlalchemy import Connection, Table, event
from sqlalchemy.exc import SQLAlchemyError

from store.core.checkpoints import Checkpoints
from store.core.cipher import Cipher
from store.core.engines import FileWatch, never_waiting, open_engine, parse_url
from store.core.errors import StoreUnavailableError, StoreUncertainError
from store.core.pacing import Pacer
from store.core.schema import attach_cipher
from store.core.text import all_storable
from store.core.transaction import Tx
from store.core.waiting import Write
from store.core.writer import Writer, translate

T = TypeVar("T")

_READERS, _URGENT_READERS = 4, 2
_POSTGRES_WRITERS = 6
_SQLITE_BATCH = 64
_PATIENCE = 30.0


class Database:
    """Runs synchronous units of work off the event loop. Create it inside the loop."""

    def __init__(self, url: str, cipher: Cipher, now: Callable[[], datetime]) -> None:
        parsed = parse_url(url)
        is_sqlite = parsed.get_backend_name() == "sqlite"
        self.cipher = cipher
        self._now = now
        self._loop = asyncio.get_running_loop()
        self._watchers: defaultdict[str, list[Callable[[], None]]] = defaultdict(list)
        writers = 1 if is_sqlite else _POSTGRES_WRITERS
        self._engine = open_engine(parsed, connections=_READERS + _URGENT_READERS + writers)
        attach_cipher(self._engine.dialect, cipher)
        # The dialect's events: with one of the engine's, each connection would dispatch them all.
        event.listen(self._engine, "do_execute", _execute_storable)
        event.listen(self._engine, "do_executemany", _execute_many_storable)
        self._file_watch = FileWatch(parsed)
        self._checkpoints = Checkpoints(self._engine, self._file_watch) if is_sqlite else None
        self._pacer = Pacer()
        self._at_hand: Connection | None = None
        self._readers = ThreadPoolExecutor(_READERS, thread_name_prefix="store-reader")
        self._urgent_readers = ThreadPoolExecutor(
            _URGENT_READERS, thread_name_prefix="store-urgent"
        )
        # PostgreSQL groups commits itself, and two replicas' batches could deadlock on row locks.
        self._writer = Writer(
            self._engine,
            threads=writers,
            batch_size=_SQLITE_BATCH if is_sqlite else 1,
            now=now,
            file_watch=self._file_watch,
            on_done=self._hand_back,
        )

    async def read(
        self, work: Callable[[Tx], T], *, patience: float = _PATIENCE, urgent: bool = False
    ) -> T:
        """Run a read. An `urgent` one, which must be short, has the long ones give way."""
        readers, pacer = (self._urgent_readers, None) if urgent else (self._readers, self._pacer)
        if urgent:
            self._pacer.note_urgent_work()
        try:
            async with asyncio.timeout(patience):
                return await self._loop.run_in_executor(readers, self._read, work, pacer)
        except TimeoutError:
            raise StoreUnavailableError("the database did not answer in time") from None

    async def glance(self, work: Callable[[Tx], T], *, patience: float) -> T:
        """An urgent read of a few rows that are always in memory.

        SQLite answers it in less time than a change of thread takes, so it runs right here. If
        that would mean a wait, or fails, a thread has a go.
        """
        if self._at_hand is not None:
            self._pacer.note_urgent_work()
            with contextlib.suppress(SQLAlchemyError):
                return work(Tx(self._at_hand, self._now()))
        return await self.read(partial(self._ready_to_glance, work), patience=patience, urgent=True)

    async def write(
        self, work: Callable[[Tx], T], *, patience: float = _PATIENCE, urgent: bool = False
    ) -> T:
        """Run `work` and commit it durably; if it raises, nothing of it stays.

        A write whose work is not done within `patience` seconds is withdrawn, and never lands.
        An `urgent` one, which must be short, passes the others.
        """
        write = Write(work, self._loop.create_future(), is_urgent=urgent)
        deadline = self._loop.call_later(patience, self._give_up, write, patience)
        self._writer.submit(write)
        try:
            result: T = await write.outcome
            return result
        finally:
            deadline.cancel()
            write.withdraw()

    def watch(self, table: Table, wake: Callable[[], None]) -> None:
        """Call `wake`, in the event loop, after each commit here that signalled `table`."""
        self._watchers[table.name].append(wake)

    def give_way_to(self, table: Table) -> None:
        """Slow long reads down for as long as commits keep signalling `table`."""
        self.watch(table, self._pacer.note_urgent_work)

    def paced(self, items: AsyncIterable[T]) -> AsyncIterator[T]:
        """Have a long stream in the event loop give way, as long reads do."""
        return self._pacer.paced_stream(items)

    async def give_way(self) -> None:
        """Rest between two steps of long work, if there is urgent work about."""
        await self._pacer.rest()

    async def close(self) -> None:
        await asyncio.to_thread(self._writer.stop, 5)
        if checkpoints := self._checkpoints:
            self._checkpoints = None
            await asyncio.to_thread(checkpoints.stop)
        for readers in (self._readers, self._urgent_readers):
            readers.shutdown(wait=False, cancel_futures=True)
        if self._at_hand is not None:
            self._at_hand.close()
        await asyncio.to_thread(self._engine.dispose)

    def _read(self, work: Callable[[Tx], T], pacer: Pacer | None) -> T:
        self._file_watch.check()
        try:
            with self._engine.connect() as connection:
                return work(Tx(connection, self._now(), pacer))
        except SQLAlchemyError as error:
            raise translate(error) from None

    def _ready_to_glance(self, work: Callable[[Tx], T], tx: Tx) -> T:
        """Connecting may wait, so the first glance's thread does it for the later ones."""
        if self._at_hand is None and tx.connection.dialect.name == "sqlite":
            self._at_hand = never_waiting(self._engine)
        return work(tx)

    def _give_up(self, write: Write, patience: float) -> None:
        if write.withdraw():
            _fail(write, StoreUnavailableError("the database is locked or overloaded"))
        else:
            unsure = StoreUncertainError("the database did not confirm a commit in time")
            self._loop.call_later(patience, _fail, write, unsure)

    def _hand_back(self, batch: list[Write]) -> None:
        """Wake the event loop once for a whole commit: each change of thread is costly."""
        self._loop.call_soon_threadsafe(self._follow_commit, batch)

    def _follow_commit(self, batch: list[Write]) -> None:
        committed = [write.tx for write in batch if write.tx and write.error is None]
        calls = [call for tx in committed for call in tx.after_commit]
        for table in {table for tx in committed for table in tx.signals}:
            calls += self._watchers.get(table, ())
        for call in (*calls, *(write.report for write in batch)):
            self._loop.call_soon(call)
        if self._checkpoints:
            self._checkpoints.note_commit()


def _fail(write: Write, error: Exception) -> None:
    if not write.outcome.done():
        write.outcome.set_exception(error)


def _execute_storable(cursor: Any, statement: str, parameters: Any, _context: object) -> bool:
    cursor.execute(statement, all_storable(parameters))
    return True  # so that SQLAlchemy does not run it again


def _execute_many_storable(cursor: Any, statement: str, parameters: Any, _context: object) -> bool:
    cursor.executemany(statement, all_storable(parameters))
    return True
