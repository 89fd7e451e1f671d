"""Fixtures for a real database of either kind."""

import os
import uuid

import pytest
from sqlalchemy import create_engine, make_url

from store.core import upgrade
from store.core.cipher import Cipher
from store.core.database import Database
from store.core.engines import parse_url
from tests.support.clock import MovedClock

KEY = "a key for tests that is long enough to pass"


@pytest.fixture
def clock():
    return MovedClock()


@pytest.fixture
def postgres_url():
    """A new, empty database on the server that TEST_POSTGRES_URL names."""
    server = os.environ.get("TEST_POSTGRES_URL")
    if not server:
        pytest.skip("needs PostgreSQL: set TEST_POSTGRES_URL, as .ci/run does")
    name = f"test_{uuid.uuid4().hex}"
    engine = create_engine(parse_url(server), isolation_level="AUTOCOMMIT")
    with engine.connect() as admin:
        admin.exec_driver_sql(f"CREATE DATABASE {name}")
        yield make_url(server).set(database=name).render_as_string(hide_password=False)
        admin.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    engine.dispose()


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/pontobot.db"
    return request.getfixturevalue("postgres_url")


@pytest.fixture
async def open_db(database_url, clock):
    """Opens the same database again each time, as another process would."""
    opened = []

    async def open_db(key=KEY, old_key=None):
        db = Database(database_url, Cipher(key, old_key), clock)
        opened.append(db)
        await upgrade.prepare(db)
        return db

    yield open_db
    for db in opened:
        await db.close()


@pytest.fixture
async def db(open_db):
    return await open_db()
