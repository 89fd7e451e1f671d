"""Brings a database to today's schema and today's key, in one transaction."""

from pathlib import Path

from sqlalchemy import Table, bindparam, inspect, or_, select, text, update
from sqlalchemy.exc import DatabaseError

from store.core import named_values
from store.core.database import Database
from store.core.engines import serialise
from store.core.errors import NewerSchemaError, StoreUnavailableError
from store.core.schema import Secret, whole_schema
from store.core.transaction import Tx
from store.core.writer import describe

_MIGRATIONS = Path(__file__).parents[1] / "migrations"
_KEY_CHECK = "key_check"
_AN_HOUR = 3600.0


async def prepare(db: Database) -> None:
    """Migrate, and re-encrypt if the key is being rotated. A wrong key changes nothing."""

    def work(tx: Tx) -> None:
        serialise(tx.connection, "upgrade")
        check_key(tx)
        if not is_current(tx):
            _migrate(tx)
        if db.cipher.is_rotating:
            for table in whole_schema().sorted_tables:
                _reencrypt(tx, table)
        named_values.put(tx, _KEY_CHECK, True)

    try:
        await db.write(work, patience=_AN_HOUR)
    except DatabaseError as error:  # a role that may not create tables, say
        raise StoreUnavailableError(describe(error)) from None


def is_installed(tx: Tx) -> bool:
    return inspect(tx.connection).has_table(named_values.table.name)


def check_key(tx: Tx) -> None:
    """Raise WrongKeyError unless our key opens this database."""
    if is_installed(tx):
        named_values.get(tx, _KEY_CHECK)


def is_current(tx: Tx) -> bool:
    revision, known = _revision(tx), revisions()
    if revision and revision not in known:
        raise NewerSchemaError(f"a later release of pontobot made this database ({revision})")
    return revision == known[-1]


def revisions() -> list[str]:
    """Oldest first. Each migration's file starts with its revision, so Alembic need not load."""
    return sorted(path.name.partition("_")[0] for path in _MIGRATIONS.glob("versions/[0-9]*.py"))


def _revision(tx: Tx) -> str | None:
    if not inspect(tx.connection).has_table("alembic_version"):
        return None
    return tx.execute(text("SELECT version_num FROM alembic_version")).scalar()


def _migrate(tx: Tx) -> None:
    from alembic import command  # slow to import, and needed once a release
    from alembic.config import Config

    config = Config(attributes={"connection": tx.connection})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")


def _reencrypt(tx: Tx, table: Table) -> None:
    secrets = [column for column in table.columns if isinstance(column.type, Secret)]
    if not secrets:
        return
    keys = list(table.primary_key.columns)
    stored = select(*(key.label(f"its_{key.name}") for key in keys), *secrets).where(
        or_(*(column.is_not(None) for column in secrets))
    )
    rewrite = update(table).where(*(key == bindparam(f"its_{key.name}") for key in keys))
    for rows in tx.execute(stored).mappings().partitions(500):
        tx.execute(rewrite, [dict(row) for row in rows])
