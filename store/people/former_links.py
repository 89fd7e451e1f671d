"""Slack accounts that were linked to a record which has since been purged."""

from collections.abc import Collection

from sqlalchemy import Column, String, Table, select

from store.core.schema import metadata
from store.core.transaction import Tx

table = Table("former_links", metadata, Column("slack_user", String, primary_key=True))


def add(tx: Tx, slack_users: Collection[str]) -> None:
    if slack_users:
        rows = [{"slack_user": user} for user in slack_users]
        tx.execute(tx.insert(table).on_conflict_do_nothing(), rows)


def accounts(tx: Tx, only: str | None = None) -> set[str]:
    found = select(table.c.slack_user)
    return set(tx.execute(found.where(table.c.slack_user == only) if only else found).scalars())
