"""Deleting old rows, a batch at a time. Nothing that still has work to do is ever old."""

from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Table, delete, select, tuple_

from store.core import audit, notices
from store.core.schema import whole_schema
from store.core.transaction import Tx
from store.punches import punches
from store.requests import requests

_NOTICES_KEPT = timedelta(days=35)
_AUDIT_KEPT = timedelta(days=5 * 366)  # how far back a labour claim can reach
_BATCH = 200

Rule = tuple[Table, ColumnElement[bool]]


def rules(now: datetime, kept: timedelta) -> list[Rule]:
    punch, notice, request = punches.table.c, notices.table.c, requests.table.c
    # A message with a topic may yet be rewritten, for as long as its request is kept. A day's
    # verdicts and reminders are rewritten only on that day.
    is_of_one_day = notice.kind.in_(("punch.accepted", "reminder", "reminder.answered"))
    # The first condition lets the index serve; a scan would keep punches waiting.
    notice_is_old = (notice.created_at < now - min(kept, _NOTICES_KEPT)) & (
        notice.topic.is_(None) | is_of_one_day | (notice.created_at < now - kept)
    )
    transient = [
        (table, table.c.expires_at < now)
        for table in whole_schema().sorted_tables
        if "expires_at" in table.c and table is not notices.table
    ]
    return [
        (punches.table, punch.due_at.is_(None) & (punch.created_at < now - kept)),
        (notices.table, notice.due_at.is_(None) & notice_is_old),
        (requests.table, request.state.not_in(requests.OPEN) & (request.created_at < now - kept)),
        (audit.table, audit.table.c.created_at < now - max(kept, _AUDIT_KEPT)),
        *transient,
    ]


def delete_batch(tx: Tx, rule: Rule) -> int:
    table, is_old = rule
    key = list(table.primary_key.columns)
    batch = select(*key).where(is_old).limit(_BATCH)
    return tx.execute(delete(table).where(tuple_(*key).in_(batch))).rowcount
