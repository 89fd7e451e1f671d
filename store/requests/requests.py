"""Requests that somebody must decide: links, leaves, corrections."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Enum,
    ForeignKey,
    String,
    Table,
    bindparam,
    exists,
    select,
    update,
)

from store.core.schema import Instant, Secret, id_column, metadata
from store.core.transaction import Tx
from store.people import employees, links
from store.people.employees import Employee


class RequestState(StrEnum):
    PENDING = "PENDING"
    APPROVED = "APPROVED"
    FILED = "FILED"
    FAILED = "FAILED"
    REFUSED = "REFUSED"
    WITHDRAWN = "WITHDRAWN"


LINK = "link"  # the one kind that belongs to the account, whose employee is not yet known
OPEN = (RequestState.PENDING, RequestState.APPROVED)

table = Table(
    "requests",
    metadata,
    id_column(),
    Column("created_at", Instant, nullable=False),
    Column("key", String, nullable=False, unique=True),
    Column("kind", String, nullable=False),
    Column("slack_user", String, nullable=False, index=True),
    Column("employee_id", ForeignKey(employees.table.c.id), index=True),
    Column("details", Secret, nullable=False),
    Column("state", Enum(RequestState, native_enum=False, length=20), nullable=False, index=True),
    Column("approvers", JSON, nullable=False),
    Column("decided_by", String),
    Column("decided_at", Instant),
    Column("reason", Secret),
    Column("failure", String),
    Column("is_for_hr", Boolean, nullable=False, default=False),
    Column("reminded", JSON),
    Column("is_escalated", Boolean, nullable=False, default=False),
    Column("absences", Secret),
    Column("lapses_at", Instant),
    sqlite_autoincrement=True,  # buttons hold ids, so a purged one must not be used again
)


@dataclass(frozen=True, slots=True)
class RequestRow:
    id: int
    created_at: datetime
    key: str
    kind: str
    slack_user: str  # the account that asked, which may since have passed to somebody else
    employee_id: int | None  # whom it is about
    details: dict[str, Any] = field(repr=False)
    state: RequestState
    approvers: list[str]  # who was asked to decide
    decided_by: str | None
    decided_at: datetime | None
    reason: str | None = field(repr=False)  # the approver's words, or Secullum's
    failure: str | None  # why it could not be filed
    is_for_hr: bool  # a manager may not decide it
    reminded: list[str] | None  # who got the reminder, once its time has come
    is_escalated: bool  # it waited so long that HR is asked too
    absences: dict[str, Any] | None = field(repr=False)  # in the team, on the same days
    lapses_at: datetime | None  # if it is still undecided; set once it is with HR


def get(tx: Tx, request_id: int) -> RequestRow | None:
    return tx.first(RequestRow, select(table).where(table.c.id == request_id))


def with_key(tx: Tx, key: str) -> RequestRow | None:
    return tx.first(RequestRow, select(table).where(table.c.key == key))


def made_by(
    tx: Tx, slack_user: str, since: datetime, earlier_records: Collection[int] = ()
) -> list[RequestRow]:
    """The open and the recent requests of whoever has this account now, newest first."""
    request, link = table.c, links.table.c
    is_open, of_account = request.state.in_(OPEN), link.slack_user == slack_user
    record = select(link.employee_id).where(of_account, link.ended_at.is_(None))
    of_employee = request.employee_id.in_(record) | request.employee_id.in_(earlier_records)
    is_outlived = ~is_open & exists().where(of_account, link.ended_at >= request.created_at)
    theirs = select(table).where(
        ((request.kind != LINK) & of_employee)
        | ((request.kind == LINK) & (request.slack_user == slack_user) & ~is_outlived),
        (request.created_at >= since) | is_open,
    )
    return tx.all(RequestRow, theirs.order_by(request.id.desc()))


def about(tx: Tx, employee_id: int, kind: str | None = None) -> list[RequestRow]:
    found = select(table).where(table.c.employee_id == employee_id).order_by(table.c.id)
    return tx.all(RequestRow, found.where(table.c.kind == kind) if kind else found)


_in_state = select(table).where(table.c.state.in_(bindparam("states"))).order_by(table.c.id)
_with_one_pending = select(table.c.employee_id).where(table.c.state == RequestState.PENDING)
_awaiting_decision = select(employees.table).where(employees.table.c.id.in_(_with_one_pending))


def in_state(tx: Tx, *states: RequestState, kind: str | None = None) -> list[RequestRow]:
    """Everyone's, oldest first."""
    found = _in_state.where(table.c.kind == kind) if kind else _in_state
    return tx.all(RequestRow, found, {"states": list(states)})


def awaiting_decision(tx: Tx) -> list[Employee]:
    """The people who have a pending request."""
    return tx.all(Employee, _awaiting_decision)


def pending_about(tx: Tx, employee_ids: Collection[int]) -> list[RequestRow]:
    """Oldest first."""
    found = select(table).filter_by(state=RequestState.PENDING).order_by(table.c.id)
    return tx.all(RequestRow, found.where(table.c.employee_id.in_(employee_ids)))


def forget_approver(tx: Tx, slack_user: str) -> None:
    """Drop an account from the approvers, so its new holder is not shown how requests end."""
    for request in in_state(tx, *OPEN):
        if slack_user in request.approvers:
            others = [it for it in request.approvers if it != slack_user]
            reminded = request.reminded and [it for it in request.reminded if it != slack_user]
            change(tx, request, approvers=others, reminded=reminded)


def add(tx: Tx, **values: Any) -> RequestRow:
    new = table.insert().values(created_at=tx.now, state=RequestState.PENDING, **values)
    return tx.all(RequestRow, new.returning(table))[0]


def change(tx: Tx, request: RequestRow, **changes: Any) -> RequestRow | None:
    """The changed request, or None if its state has changed since it was read."""
    unchanged = update(table).where(table.c.id == request.id, table.c.state == request.state)
    return tx.first(RequestRow, unchanged.values(**changes).returning(table))


def hold(tx: Tx, request: RequestRow) -> RequestRow | None:
    """Lock the request until we commit, and return it fresh. None if its state has changed."""
    return change(tx, request, state=request.state)


def amend(tx: Tx, request: RequestRow, **changes: Any) -> RequestRow:
    """Change a request that this transaction has added, changed or held."""
    amended = update(table).where(table.c.id == request.id).values(**changes)
    return tx.all(RequestRow, amended.returning(table))[0]
