"""Work that every `world` would repeat to the same result, done once for each test run.

`live`, the command line and the `db` fixture take none of these: they migrate, compile and sync
as an installation does.
"""

import asyncio
import contextlib
import functools
import ssl
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import certifi
from sqlalchemy import event
from sqlalchemy.util import LRUCache

from store.core import upgrade
from store.core.cipher import Cipher
from store.core.database import Database
from store.core.engines import open_engine, parse_url
from tests.support.clock import MovedClock

KEY = "the key of every company in the tests"


@contextlib.contextmanager
def quick_database(variables):
    """A bot built in this block finds its SQLite file migrated and its SQL compiled."""
    url = parse_url(variables["DATABASE_URL"])
    has_usual_key = variables["PONTO_SECRET_KEY"] == KEY and "PONTO_OLD_SECRET_KEY" not in variables
    if url.get_backend_name() != "sqlite" or not has_usual_key:
        yield
        return
    path = Path(url.database)
    if path.parent.is_dir() and not path.exists():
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


_statements = _StatementCache(2000)


def _quick_engine(url, connections):
    engine = open_engine(url, connections)
    engine.update_execution_options(compiled_cache=_statements)
    event.listen(engine, "connect", _skip_syncs)
    return engine


def _skip_syncs(connection, _record):
    """A sync matters only if the machine loses power."""
    connection.execute("PRAGMA synchronous=OFF")


def certificates_read_once():
    """httpx parses its whole bundle of authorities for each client."""
    create = ssl.create_default_context
    usual = {"cafile": certifi.where()}
    shared = functools.cache(lambda: create(**usual))

    def create_or_share(*args, **options):
        return shared() if not args and options == usual else create(*args, **options)

    return mock.patch("ssl.create_default_context", create_or_share)
