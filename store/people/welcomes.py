"""Who is owed a welcome, and who has had it: a row gets its `slack_user` when it is sent."""

from dataclasses import dataclass

from sqlalchemy import Column, Integer, String, Table, bindparam, exists, select

from store.core.schema import metadata
from store.core.transaction import Tx
from store.people import links

table = Table(
    "welcomes",
    metadata,
    Column("employee_id", Integer, primary_key=True, autoincrement=False),
    Column("slack_user", String, index=True),
)
_owed = select(table).where(
    table.c.employee_id == bindparam("employee_id"), table.c.slack_user.is_(None)
)
_link = links.table.c
_is_theirs = table.c.employee_id == _link.employee_id
_not_welcomed = select(_link.slack_user, _link.employee_id).where(
    _link.ended_at.is_(None),
    ~exists().where(table.c.slack_user == _link.slack_user),
    ~exists().where(_is_theirs, table.c.slack_user.is_not(None)),
)
_still_owed = _not_welcomed.where(exists().where(_is_theirs))


@dataclass(frozen=True, slots=True)
class Newcomer:
    slack_user: str
    employee_id: int


def owe(tx: Tx, employee_id: int) -> None:
    tx.execute(tx.insert(table).values(employee_id=employee_id).on_conflict_do_nothing())


def is_owed(tx: Tx, employee_id: int) -> bool:
    return tx.execute(_owed, {"employee_id": employee_id}).first() is not None


def not_welcomed(tx: Tx, *, only_owed: bool, slack_user: str | None = None) -> list[Newcomer]:
    """Linked people who have had no welcome, under this account or this record."""
    found = _still_owed if only_owed else _not_welcomed
    if slack_user:
        found = found.where(_link.slack_user == slack_user)
    return tx.all(Newcomer, found)


def mark_sent(tx: Tx, newcomer: Newcomer) -> bool:
    """Mark a welcome as sent. False if it already was."""
    user = newcomer.slack_user
    sent = (
        tx.insert(table)
        .values(employee_id=newcomer.employee_id, slack_user=user)
        .on_conflict_do_update(
            index_elements=["employee_id"],
            set_={"slack_user": user},
            where=table.c.slack_user.is_(None),
        )
    )
    return tx.execute(sent.returning(table.c.employee_id)).first() is not None
