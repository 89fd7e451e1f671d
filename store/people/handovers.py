"""Moves the rows keyed by Slack account when an employee changes accounts.

The rows of an employee with no account are kept under a placeholder that is no Slack id.
"""

from dataclasses import replace
from datetime import datetime
from typing import Any

from sqlalchemy import (
    BigInteger,
    Column,
    ColumnElement,
    ForeignKey,
    Table,
    delete,
    exists,
    func,
    select,
    true,
    update,
)

from store.core import audit, jobs, notices
from store.core.schema import metadata, whole_schema
from store.core.transaction import Tx
from store.people import deputies, employees, links
from store.people.employees import Employee
from store.people.links import Link
from store.reminders import preferences
from store.requests import requests
from store.risk import risk_accounts

table = Table(
    "followed_links",
    metadata,
    Column(
        "link_id",
        BigInteger,
        ForeignKey(links.table.c.id, ondelete="CASCADE"),
        primary_key=True,
        autoincrement=False,
    ),
)

_ended = links.table.alias()
_ended_accounts, _ended_employees = (
    select(_ended.c[name]).where(_ended.c.ended_at.is_not(None))
    for name in ("slack_user", "employee_id")
)
_any_ended = _ended_accounts.limit(1)
_notice = notices.table.c
_is_about_the_link = _notice.kind.startswith("link.") | (_notice.kind == "welcome")


def kept_for(employee_id: int) -> str:
    return f"kept:{employee_id}"


def owed_to(employee_id: int) -> str:
    """The placeholder recipient of DMs that wait for the employee to get another account."""
    return f"owed:{employee_id}"


def is_account(address: str) -> bool:
    return ":" not in address


def unfollowed(tx: Tx) -> list[Link]:
    """Unprocessed links whose account or employee had an earlier link, oldest first."""
    if tx.execute(_any_ended).first() is None:
        return []
    link = links.table.c
    found = select(links.table).where(
        link.slack_user.in_(_ended_accounts) | link.employee_id.in_(_ended_employees),
        ~exists().where(table.c.link_id == link.id),
    )
    return tx.all(Link, found.order_by(link.id))


def mark_followed(tx: Tx, link: Link) -> bool:
    """Mark a link as processed. False if another replica already has."""
    new = tx.insert(table).values(link_id=link.id).on_conflict_do_nothing()
    return tx.execute(new.returning(table.c.link_id)).first() is not None


def take_account_from(tx: Tx, old: Link, at: datetime) -> None:
    """Move the old holder's rows off an account that was linked to somebody else `at` that time."""
    is_earlier = (_notice.created_at < at) | ((_notice.created_at == at) & ~_is_about_the_link)
    _set_aside(tx, old, at, is_earlier | _notice.id.in_(_outcomes_for(tx, old)))


def take_record_from(tx: Tx, old: Employee) -> None:
    """Move a person's rows to a record of their own, once Secullum's is typed over with another.

    Its id is negative, so never one of Secullum's, and it is purged like any unlisted record.
    """
    lowest = tx.execute(select(func.min(employees.table.c.id))).scalar() or 0
    aside = replace(old, id=min(lowest, 0) - 1, email=None, listed=False, unlisted_since=tx.now)
    employees.save(tx, [aside])
    deputies.hand_over(tx, old.id, aside.id)
    for each in whole_schema().sorted_tables:
        if "employee_id" in each.c:
            tx.execute(update(each).filter_by(employee_id=old.id).values(employee_id=aside.id))
    for queue, may_name_them in ((notices.table, notices.may_name_others), (jobs.table, true())):
        for row in tx.execute(select(queue.c.id, queue.c.facts).where(may_name_them)).all():
            if (facts := _renumbered(row.facts, old.id, aside.id)) != row.facts:
                tx.execute(update(queue).filter_by(id=row.id).values(facts=facts))


def is_set_aside(employee_id: int) -> bool:
    return employee_id < 0


def _renumbered(facts: Any, old: int, new: int) -> Any:
    if isinstance(facts, list):
        return [_renumbered(it, old, new) for it in facts]
    if not isinstance(facts, dict):
        return facts
    return {
        key: new if (key, it) == ("employee_id", old) else _renumbered(it, old, new)
        for key, it in facts.items()
    }


def _outcomes_for(tx: Tx, old: Link) -> list[int]:
    """The first release sent these to the account that had asked, even after it had passed on."""
    asked = select(requests.table.c.id).filter_by(employee_id=old.employee_id)
    theirs = set(tx.execute(asked).scalars())
    sent = select(_notice.id, _notice.facts).filter_by(
        recipient=old.slack_user, kind="request.outcome"
    )
    return [row.id for row in tx.execute(sent) if row.facts["request"]["id"] in theirs]


def leave_account(tx: Tx, old: Link, at: datetime) -> None:
    """Move personal rows off the old account. It may still decide requests, as HR's."""
    is_personal = _notice.topic.is_(None) & ~_is_about_the_link
    _set_aside(tx, old, at, is_personal & _notice.created_at.between(old.created_at, at))


def _set_aside(tx: Tx, old: Link, until: datetime, is_theirs: ColumnElement[bool]) -> None:
    account, kept = old.slack_user, kept_for(old.employee_id)
    theirs = (
        update(notices.table)
        .where(_notice.recipient == account, is_theirs)
        .values(key=None, due_at=None, claims=_notice.claims + 1)
    )
    is_owed = _notice.due_at.is_not(None) & _notice.topic.is_(None) & ~_is_about_the_link
    tx.execute(theirs.where(is_owed).values(recipient=owed_to(old.employee_id)))
    tx.execute(theirs.values(recipient=kept))
    job, entry, risk = jobs.table.c, audit.table.c, risk_accounts.table.c
    their_jobs = update(jobs.table).where(job.slack_user == account, job.created_at <= until)
    tx.execute(their_jobs.values(slack_user=kept))
    unowned = update(audit.table).where(
        entry.slack_user == account,
        entry.employee_id.is_(None),
        entry.created_at.between(old.created_at, old.ended_at),
    )
    tx.execute(unowned.values(employee_id=old.employee_id))
    # A token is never moved to another account: its owner connects again.
    tx.execute(
        delete(risk_accounts.table).where(risk.slack_user == account, risk.connected_at <= until)
    )


def deliver_owed(tx: Tx, link: Link) -> None:
    """Send the DMs that were set aside to the new account."""
    owed = update(notices.table).where(_notice.recipient == owed_to(link.employee_id))
    tx.execute(owed.values(recipient=link.slack_user, due_at=tx.now))
    tx.signal(notices.table)


def move_preferences(tx: Tx, source: str, target: str) -> None:
    """Move preferences to `target`, unless it has its own."""
    moved = delete(preferences.table).filter_by(slack_user=source)
    choices = tx.execute(moved.returning(preferences.table.c.choices)).scalar()
    if choices is not None and not preferences.of(tx, [target]).get(target):
        preferences.save(tx, target, choices)


def drop_short_lived(tx: Tx, account: str) -> None:
    """Delete the account's rows that would expire anyway: page links, open forms and marks."""
    for each in whole_schema().sorted_tables:
        if {"slack_user", "expires_at"} <= set(each.c.keys()) and "due_at" not in each.c:
            tx.execute(delete(each).filter_by(slack_user=account))
