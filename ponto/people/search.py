"""Finding an employee for HR, and stopping HR from acting on their own record."""

from enum import Enum, auto

from ponto.core.context import Context
from ponto.core.errors import DirectoryNotLoadedError, NotAllowedError, UserError
from ponto.people.actors import Actor
from ponto.people.directory import has_employees
from ponto.people.hr import Hr
from ponto.rules.words import fold
from store.core.transaction import Tx
from store.people import employees, links
from store.people.employees import Employee

MOST_MATCHES = 100


class Among(Enum):
    EVERYONE = auto()
    LINKED = auto()
    UNLINKED = auto()


class TooManyMatchesError(UserError):
    pass


class OwnRecordError(UserError):
    """Somebody else in HR has to do it."""


def search(tx: Tx, typed: str, among: Among) -> list[Employee]:
    """Those with every typed word in their name or payroll number, by name."""
    if not has_employees(tx):
        raise DirectoryNotLoadedError
    words = fold(typed).split()
    linked = {link.employee_id for link in links.current(tx)}
    labels = {
        key: fold(label)
        for key, label in employees.labels(tx).items()
        if among is Among.EVERYONE or (key in linked) == (among is Among.LINKED)
    }
    ids = [key for key, label in labels.items() if all(word in label for word in words)]
    if len(ids) > MOST_MATCHES:
        raise TooManyMatchesError
    return sorted(employees.with_ids(tx, ids), key=lambda employee: labels[employee.id])


def chosen(tx: Tx, employee_id: int) -> Employee:
    """The employee whose id came from a form. An unknown id raises NotAllowedError."""
    if 0 <= employee_id < 2**31 and (found := employees.with_ids(tx, [employee_id])):
        return found[0]
    raise NotAllowedError


def check_not_own(
    tx: Tx, context: Context, actor: Actor, employee: Employee, account: str | None = None
) -> None:
    if not Hr(tx, context).may_act(actor.slack_user, employee.id, account):
        raise OwnRecordError
