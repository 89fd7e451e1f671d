"""Making and ending links. Every change is audited."""

from collections.abc import Mapping
from enum import StrEnum

from ponto.core.context import Clock
from store.core import audit
from store.core.transaction import Tx
from store.people import links
from store.people.employees import Employee
from store.people.links import Link


class LinkSource(StrEnum):
    EMAIL = "email"
    REQUEST = "request"
    HR = "hr"
    IMPORT = "import"
    CPF = "cpf"  # it followed a record that was deleted and made again


class EndCause(StrEnum):
    DISMISSED = "dismissed"
    DEACTIVATED = "deactivated"
    REMOVED = "removed"
    REPLACED = "replaced"


def normal_email(email: str | None) -> str | None:
    return "".join((email or "").split()).casefold() or None


def link(tx: Tx, slack_user: str, employee_id: int, source: LinkSource, *, by: str) -> bool:
    """False if either side is already linked."""
    return bool(link_all(tx, {slack_user: employee_id}, source, by=by))


def link_all(
    tx: Tx, employee_of_user: Mapping[str, int], source: LinkSource, *, by: str
) -> list[Link]:
    """Return the links made. A pair with either side already linked is skipped."""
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


def is_dismissed(clock: Clock, employee: Employee) -> bool:
    """Whether their last day has passed, in their own time zone."""
    return employee.dismissed_on is not None and employee.is_dismissed(clock.of(employee).today())


def is_active(clock: Clock, employee: Employee) -> bool:
    return employee.listed and not is_dismissed(clock, employee)
