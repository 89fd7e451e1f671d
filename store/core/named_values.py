"""Single named values: the Secullum token, its clock's offset, which bank this is."""

from typing import Any

from sqlalchemy import Column, String, Table, bindparam, delete, select

from store.core.prepared import Prepared
from store.core.schema import Secret, metadata
from store.core.transaction import Tx

table = Table(
    "facts",
    metadata,
    Column("name", String, primary_key=True),
    Column("value", Secret, nullable=False),
)
_get = Prepared(select(table.c.value).where(table.c.name == bindparam("name")))


def get(tx: Tx, name: str) -> Any:
    rows = _get.rows(tx, name=name)
    return rows[0]["value"] if rows else None


def put(tx: Tx, name: str, value: Any) -> None:
    tx.upsert(table, [{"name": name, "value": value}])


def forget(tx: Tx, name: str) -> None:
    tx.execute(delete(table).where(table.c.name == name))
