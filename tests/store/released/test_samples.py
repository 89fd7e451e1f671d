"""The database of every release opens whole, and its waiting work is finished."""

import contextlib
import sqlite3

import pytest
from sqlalchemy import text

from store.core.cipher import Cipher
from store.core.schema import whole_schema
from tests.store.released.record import FOLDER, hire
from tests.support.databases import KEY

each_release = pytest.mark.parametrize(
    "sample", sorted(FOLDER.glob("*.sql")), ids=lambda it: it.stem
)
only_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def restore(sample, folder):
    with contextlib.closing(sqlite3.connect(folder / "pontobot.db")) as database:
        database.executescript(sample.read_text(encoding="utf-8"))
    return contents(folder)


def contents(folder):
    """Every row of every table, by column name, with secrets opened."""

    def plain(value):
        is_secret = isinstance(value, str) and value.startswith("gAAAA")
        return Cipher(KEY).decrypt(value) if is_secret else value

    with contextlib.closing(sqlite3.connect(folder / "pontobot.db")) as database:
        database.row_factory = sqlite3.Row
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {
            name: [
                {column: plain(value) for column, value in dict(row).items()}
                for row in database.execute(f"SELECT * FROM {name}")
            ]
            for (name,) in tables
            if name not in ("alembic_version", "sqlite_sequence")
        }


@only_sqlite
async def test_todays_schema_has_a_sample(db):
    revision = await db.read(lambda tx: tx.execute(text("SELECT * FROM alembic_version")).scalar())
    assert (FOLDER / f"{revision}.sql").exists()


@only_sqlite
@each_release
async def test_it_migrates_with_every_value(sample, tmp_path, open_db):
    before = restore(sample, tmp_path)
    db = await open_db()

    after = contents(tmp_path)
    for table, rows in before.items():
        lost = [old for old in rows if not any(old.items() <= new.items() for new in after[table])]
        assert lost == []
    for table in whole_schema().sorted_tables:
        read = await db.read(lambda tx, table=table: tx.execute(table.select()).all())
        assert len(read) == len(after[table.name])


@each_release
async def test_the_bot_carries_on_from_it(sample, world):
    ana, bruno = hire(world)
    restore(sample, world.folder)
    world.expects_refusals = True  # this Slack never had the messages that the bot would rewrite
    world.clock.advance(minutes=5)
    await world.start(PONTO_SECRET_KEY=KEY)
    await world.wait(minutes=2)

    assert [f"{punch.at:%H:%M:%S}" for punch in world.punches(bruno)] == ["08:02:07"]
    await bruno.dm("atrasado")
    await bruno.dm("aceito")
    await ana.dm("aprovado")
    assert len(world.secullum.leaves(world.record(ana))) == 1
    assert "08:00:07 · ✅ aceito" in (await world.say(ana, "/ponto pendencias")).text
    assert "correção de 10/03/2026" in (await world.say(bruno, "/ponto pendencias")).text
