"""Spares each `world` the work that it would repeat to the same result.

`live`, the command line and the `db` fixture take none of these: they migrate, compile and sync
as an installation does.
"""

import asyncio
import contextlib
import functools
import sqlite3
import tempfile
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC
from pathlib import Path
from unittest import mock

from sqlalchemy import event
from sqlalchemy.util import LRUCache

from store.core import upgrade
from store.core.cipher import Cipher
from store.core.database import Database
from store.core.engines import open_engine, parse_url, sqlite_file
from tests.support.clock import MovedClock

KEY = "the key of every company in the tests"
_WORK = {
    "punch sender": "punches WHERE due_at <= :now",
    "verdicts": "punches WHERE due_at <= :now",
    "courier": "notices WHERE due_at IS NOT NULL",  # its claim also records earlier deliveries
    "homes": "homes WHERE due_at <= :now",
}


@contextlib.contextmanager
def quick_database(variables):
    """A bot built in this block finds its SQL compiled and, on SQLite, its file migrated."""
    if variables["PONTO_SECRET_KEY"] != KEY or "PONTO_OLD_SECRET_KEY" in variables:
        yield
        return
    path = sqlite_file(parse_url(variables["DATABASE_URL"]))
    if path and path.parent.is_dir() and not path.exists():
        path.write_bytes(_migrated_file())
    with mock.patch("store.core.database.open_engine", _quick_engine):
        yield


@functools.cache
def _migrated_file():
    async def migrate(path):
        db = Database(f"sqlite:///{path}", Cipher(KEY), MovedClock())
        await upgrade.prepare(db)
        await db.close()

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as outside_the_loop:
        path = Path(folder, "template.db")
        outside_the_loop.submit(asyncio.run, migrate(path)).result()
        return path.read_bytes()


class _StatementCache(LRUCache):
    """SQLAlchemy's key starts with the engine's own dialect object, which this one leaves out.

    A compiled statement keeps the cipher of the engine that compiled it, so only engines with
    the same key may share the cache.
    """

    def get(self, key, default=None):
        return super().get(key[1:], default)

    def __setitem__(self, key, statement):
        super().__setitem__(key[1:], statement)


_statements = {"sqlite": _StatementCache(2000), "postgresql": _StatementCache(2000)}


def _quick_engine(url, connections):
    engine = open_engine(url, connections)
    engine.update_execution_options(compiled_cache=_statements[engine.name])
    if engine.name == "sqlite":
        event.listen(engine, "connect", _skip_syncs)
    return engine


def _skip_syncs(connection, _record):
    """A sync matters only if the machine loses power."""
    connection.execute("PRAGMA synchronous=OFF")


@contextlib.contextmanager
def queue_watch(core, now):
    """Gives a test of whether a worker may have work, far cheaper than the worker's own claim.

    In any doubt the answer is yes: for an unknown worker, a failing database or PostgreSQL.
    """
    url = parse_url(core.variables["DATABASE_URL"])
    if url.get_backend_name() != "sqlite":
        yield lambda _worker: True
        return
    rows = dict(_WORK)
    for jobs in core.job_runners:
        kinds = ", ".join(f"'{kind}'" for kind in jobs._kinds)
        rows[jobs.worker.name] = f"jobs WHERE due_at <= :now AND kind IN ({kinds})"

    def may_have_work(worker):
        if worker.name not in rows:
            return True
        given = {"now": f"{now().astimezone(UTC):%Y-%m-%d %H:%M:%S.%f}"}
        try:
            return bool(db.execute(f"SELECT 1 FROM {rows[worker.name]} LIMIT 1", given).fetchall())
        except sqlite3.Error:
            return True

    with contextlib.closing(sqlite3.connect(url.database, timeout=0)) as db:
        yield may_have_work
