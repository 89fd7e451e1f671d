"""One person's rows in every table, found by the names of the columns."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Column, ColumnElement, Table, delete, false, or_, select, update

from store.core import audit, jobs, notices
from store.core.schema import whole_schema
from store.core.transaction import Tx
from store.people import employees, handovers, members
from store.punches import punches
from store.requests import requests
from store.requests.requests import RequestState

Row = dict[str, Any]
FactsTest = Callable[[Any], bool]

ERASED = "erased"


@dataclass(frozen=True, slots=True)
class Subject:
    """A person's Slack accounts and Secullum records."""

    slack_users: frozenset[str]
    employee_ids: frozenset[int]
    # The records of other people who had one of these accounts before.
    predecessors: frozenset[int] = frozenset()

    @property
    def addresses(self) -> frozenset[str]:
        """Their accounts, and the placeholders for their rows once an account has passed on."""
        aside = (handovers.kept_for, handovers.owed_to)
        return self.slack_users | {at(record) for record in self.employee_ids for at in aside}


@dataclass(frozen=True, slots=True)
class Mention:
    """Somebody else's row, with the person's name in a list such as "also away"."""

    column: Column[Any]
    row_id: int


def rows(tx: Tx, subject: Subject) -> dict[str, list[Row]]:
    """The person's rows by table, leaving out the tables with none."""
    found: dict[str, list[Row]] = {
        table.name: tx.all(dict, select(*_to_hand_over(table)).where(_is_theirs(table, subject)))
        for table in whole_schema().sorted_tables
    }
    return {name: theirs for name, theirs in found.items() if theirs}


def notices_to_others(tx: Tx, subject: Subject, is_about: FactsTest) -> list[Row]:
    """Other people's notices about them. The content is encrypted, so each must be read."""
    is_to_others = notices.table.c.recipient.not_in(subject.addresses)
    others = select(notices.table).where(is_to_others, notices.may_name_others)
    return [dict(row) for row in tx.execute(others).mappings() if is_about(row["facts"])]


def mentions(tx: Tx, names: Collection[str]) -> list[Mention]:
    absences = requests.table.c.absences
    places = ((notices.table.c.facts, notices.may_name_others), (absences, absences.is_not(None)))
    return [
        Mention(column, row_id)
        for column, may_have_it in places
        for row_id, value in tx.execute(select(column.table.c.id, column).where(may_have_it))
        if _without(value, names) != value
    ]


def strike_out(tx: Tx, mention: Mention, names: Collection[str]) -> None:
    column, table = mention.column, mention.column.table
    is_it = table.c.id == mention.row_id
    value = tx.execute(select(column).where(is_it)).scalar()
    tx.execute(update(table).where(is_it).values({column: _without(value, names)}))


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
    """Delete the person's rows from every table but the audit trail."""
    for table in reversed(whole_schema().sorted_tables):
        if table is not audit.table:
            tx.execute(delete(table).where(_is_theirs(table, subject)))


def delete_by_id(tx: Tx, table: Table, ids: Collection[int]) -> None:
    tx.execute(delete(table).where(table.c.id.in_(ids)))


def strip_audit(tx: Tx, subject: Subject) -> None:
    """Reduce their audit entries to the time, the action and Secullum's record number."""
    theirs = update(audit.table).where(_is_theirs(audit.table, subject))
    actor = audit.table.c.actor
    is_own_act = actor.in_(subject.slack_users) | (actor == audit.table.c.slack_user)
    tx.execute(theirs.where(is_own_act).values(actor=ERASED))
    tx.execute(theirs.values(slack_user=None, details=None))


def resend_notices_as(tx: Tx, ids: Collection[int], kind: str) -> None:
    """Empty the notices and queue them as `kind`, so the courier overwrites the posted messages."""
    column = notices.table.c
    again = update(notices.table).where(column.id.in_(ids))
    tx.execute(again.values(kind=kind, facts={}, due_at=tx.now, claims=column.claims + 1))


def _without(value: Any, names: Collection[str]) -> Any:
    if isinstance(value, dict):
        return {
            key: "" if key == "name" and _names(item, names) else _without(item, names)
            for key, item in value.items()
        }
    if isinstance(value, list):
        return [_without(it, names) for it in value if not _names(it, names)]
    return value


def _names(value: Any, names: Collection[str]) -> bool:
    name = value.get("name") if isinstance(value, dict) else value
    return isinstance(name, str) and name in names


def _to_hand_over(table: Table) -> list[Column[Any]]:
    """Leave tokens out of an export: whoever held it could act as the person."""
    return [column for column in table.c if not column.info.get("credential")]


def _is_theirs(table: Table, subject: Subject) -> ColumnElement[bool]:
    ids: dict[str, Collection[object]] = {
        "slack_user": subject.addresses,
        "recipient": subject.addresses,
        "employee_id": subject.employee_ids,
        "deputy_id": subject.employee_ids,
    }
    if table is members.table:
        ids["id"] = subject.slack_users
    elif table is employees.table:
        ids["id"] = subject.employee_ids
    named = or_(false(), *(table.c[name].in_(it) for name, it in ids.items() if name in table.c))
    if subject.predecessors and "employee_id" in table.c:
        owner = table.c.employee_id
        return named & (owner.is_(None) | owner.not_in(subject.predecessors))
    return named
