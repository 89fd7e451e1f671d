"""One person's rows in every table, found by the names of the columns."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Table, delete, false, or_, select, update

from store import audit, employees, jobs, members, notices, punches, requests
from store.requests import RequestState
from store.schema import whole_schema
from store.transaction import Tx

Row = dict[str, Any]
FactsTest = Callable[[Any], bool]

ERASED = "erased"


@dataclass(frozen=True, slots=True)
class Subject:
    """A person's Slack accounts and Secullum records."""

    slack_users: frozenset[str]
    employee_ids: frozenset[int]


def rows(tx: Tx, subject: Subject) -> dict[str, list[Row]]:
    """By table, leaving out the tables with none."""
    found: dict[str, list[Row]] = {
        table.name: tx.all(dict, select(table).where(_is_theirs(table, subject)))
        for table in whole_schema().sorted_tables
    }
    return {name: theirs for name, theirs in found.items() if theirs}


def notices_to_others(tx: Tx, subject: Subject, is_about: FactsTest) -> list[Row]:
    """Facts are encrypted, so each is read. Verdicts, which are most, go only to their owner."""
    column = notices.table.c
    others = select(notices.table).where(
        column.recipient.not_in(subject.slack_users), ~column.kind.startswith("punch.")
    )
    return [dict(row) for row in tx.execute(others).mappings() if is_about(row["facts"])]


def jobs_about(tx: Tx, is_about: FactsTest) -> list[jobs.JobRow]:
    waiting = tx.all(jobs.JobRow, select(jobs.table).where(jobs.is_one_off))
    return [job for job in waiting if is_about(job.facts)]


def has_work_under_way(tx: Tx, subject: Subject) -> bool:
    """Whether a punch is still open, or an approved request is yet to be written."""
    under_way = (
        (punches.table, punches.table.c.due_at.is_not(None)),
        (requests.table, requests.table.c.state == RequestState.APPROVED),
    )
    return any(
        tx.execute(select(table.c.id).where(_is_theirs(table, subject), is_open)).first()
        for table, is_open in under_way
    )


def delete_rows(tx: Tx, subject: Subject) -> None:
    """From every table but the audit trail."""
    for table in reversed(whole_schema().sorted_tables):
        if table is not audit.table:
            tx.execute(delete(table).where(_is_theirs(table, subject)))


def delete_by_id(tx: Tx, table: Table, ids: Collection[int]) -> None:
    tx.execute(delete(table).where(table.c.id.in_(ids)))


def strip_audit(tx: Tx, subject: Subject) -> None:
    """What stays of an entry about them is its time, its act and Secullum's record number."""
    theirs = update(audit.table).where(_is_theirs(audit.table, subject))
    tx.execute(theirs.where(audit.table.c.actor.in_(subject.slack_users)).values(actor=ERASED))
    tx.execute(theirs.values(slack_user=None, details=None))


def resend_notices_as(tx: Tx, ids: Collection[int], kind: str) -> None:
    """Empty them. Each has a topic, so the courier writes `kind` over the posted message."""
    column = notices.table.c
    again = update(notices.table).where(column.id.in_(ids))
    tx.execute(again.values(kind=kind, facts={}, due_at=tx.now, claims=column.claims + 1))


def _is_theirs(table: Table, subject: Subject) -> ColumnElement[bool]:
    ids: dict[str, Collection[object]] = {
        "slack_user": subject.slack_users,
        "recipient": subject.slack_users,
        "employee_id": subject.employee_ids,
    }
    if table is members.table:
        ids["id"] = subject.slack_users
    elif table is employees.table:
        ids["id"] = subject.employee_ids
    return or_(false(), *(table.c[name].in_(it) for name, it in ids.items() if name in table.c))
