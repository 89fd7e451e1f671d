"""Making and ending links. Every change is audited."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from enum import StrEnum

from store import audit, links
from store.employees import Employee
from store.links import Link
from store.members import Member, Standing
from store.transaction import Tx


class LinkSource(StrEnum):
    EMAIL = "email"
    REQUEST = "request"
    HR = "hr"
    IMPORT = "import"


class EndCause(StrEnum):
    DISMISSED = "dismissed"
    DEACTIVATED = "deactivated"
    REMOVED = "removed"


def normal_email(email: str | None) -> str | None:
    return "".join((email or "").split()).casefold() or None


def link(tx: Tx, slack_user: str, employee_id: int, source: LinkSource, *, by: str) -> bool:
    """False if either side is already linked."""
    return bool(link_all(tx, {slack_user: employee_id}, source, by=by))


def link_all(
    tx: Tx, employee_of_user: Mapping[str, int], source: LinkSource, *, by: str
) -> list[Link]:
    """The links that were made, which leaves out those with a side already linked."""
    made = links.add_all(tx, employee_of_user, source)
    audit.record_each(tx, by, f"link.{source}", [(it.slack_user, it.employee_id) for it in made])
    return made


def unlink(tx: Tx, slack_user: str, cause: EndCause, *, by: str) -> Link | None:
    ended = links.end(tx, slack_user, cause)
    if ended:
        audit.record(
            tx, by, f"unlink.{cause}", slack_user=slack_user, employee_id=ended.employee_id
        )
    return ended


def employee_by_email(
    member: Member, same_email: Sequence[Employee], history: Collection[Link], today: date
) -> Employee | None:
    """The employee whom a member's e-mail proves them to be, if it does.

    `history` holds the links, current and ended, of the member and of those employees.
    """
    active = [employee for employee in same_email if employee.is_active(today)]
    if member.standing != Standing.FULL or member.email is None or len(active) != 1:
        return None
    employee = active[0]
    relevant = (
        link for link in history if link.slack_user == member.id or link.employee_id == employee.id
    )
    if any(link.ended_at is None or link.end_cause == EndCause.REMOVED for link in relevant):
        return None
    return employee
