import asyncio

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import text

from store.core import audit, named_values, upgrade
from store.core.errors import NewerSchemaError, WrongKeyError
from store.core.schema import whole_schema
from tests.support.databases import KEY
from tests.support.world import ROOT

NEW_KEY = "another key, also long enough to be accepted"


def everything(tx):
    return {table.name: tx.execute(table.select()).all() for table in whole_schema().sorted_tables}


async def test_the_migrations_make_the_tables_that_the_code_declares(db):
    def differences(tx):
        return compare_metadata(MigrationContext.configure(tx.connection), whole_schema())

    assert await db.read(differences) == []


def test_each_migration_is_named_for_its_revision():
    newest_first = ScriptDirectory(ROOT / "store/migrations").walk_revisions()
    assert upgrade.revisions() == [script.revision for script in newest_first][::-1]


async def test_processes_that_start_together_migrate_once(open_db):
    first, *_ = await asyncio.gather(*(open_db() for _ in range(4)))
    versions = await first.read(lambda tx: tx.execute(text("SELECT * FROM alembic_version")).all())
    assert len(versions) == 1


async def test_a_wrong_key_stops_and_harms_nothing(db, open_db):
    await db.write(lambda tx: named_values.put(tx, "token", "secret"))
    before = await db.read(everything)
    with pytest.raises(WrongKeyError):
        await open_db(NEW_KEY)
    with pytest.raises(WrongKeyError):
        await open_db(NEW_KEY, old_key="not the old key either, though it is long")
    assert await db.read(everything) == before


async def test_after_a_rotation_only_the_new_key_opens_everything(db, open_db):
    def fill(tx):
        for number in range(1200):
            audit.record(tx, "U1", "act", details={"n": number} if number % 2 else None)

    await db.write(fill)
    before = await db.read(everything)

    await open_db(NEW_KEY, old_key=KEY)

    after = await (await open_db(NEW_KEY)).read(everything)
    assert {name: sorted(rows) for name, rows in after.items()} == before
    with pytest.raises(WrongKeyError):
        await open_db(KEY)


async def test_a_database_of_a_later_release_is_left_alone(db, open_db):
    await db.write(lambda tx: tx.execute(text("UPDATE alembic_version SET version_num = '9999'")))
    with pytest.raises(NewerSchemaError, match="later release"):
        await open_db()
