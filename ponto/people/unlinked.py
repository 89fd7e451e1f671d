"""Who is not linked, and why."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from enum import Enum, auto

from ponto.core.context import Context
from ponto.core.errors import DirectoryNotLoadedError
from ponto.people.directory import has_employees
from ponto.people.linking import EndCause, is_active
from ponto.people.matching import LinkHistory, is_shared
from ponto.rules.words import fold
from store.core.transaction import Tx
from store.people import employees, links, members
from store.people.employees import Employee
from store.people.members import Member, Standing


class Why(Enum):
    REMOVED = auto()
    NO_EMAIL = auto()
    SHARED_IN_SECULLUM = auto()
    SHARED_IN_SLACK = auto()
    NOT_IN_SLACK = auto()
    UNCONFIRMED = auto()
    GUEST = auto()
    OUTSIDER = auto()
    DEACTIVATED = auto()
    ACCOUNT_TAKEN = auto()
    ACCOUNT_WAS_ANOTHERS = auto()
    UNREADABLE_DISMISSAL = auto()
    NOT_YET = auto()


@dataclass(frozen=True, slots=True)
class Unlinked:
    employee: Employee
    why: Why


def unlinked(tx: Tx, context: Context) -> list[Unlinked]:
    """The active employees of the departments that the bot serves, by name."""
    if not has_employees(tx):
        raise DirectoryNotLoadedError
    everyone = employees.everyone(tx)
    active = [employee for employee in everyone if is_active(context.clock, employee)]
    evidence = _Evidence(tx, active, LinkHistory.whole(tx, everyone))
    found = [
        Unlinked(employee, evidence.why(employee))
        for employee in active
        if employee.id not in evidence.linked and context.policy.covers(employee)
    ]
    return sorted(found, key=lambda it: fold(it.employee.name))


class _Evidence:
    def __init__(self, tx: Tx, active: list[Employee], history: LinkHistory) -> None:
        self._history = history
        self.linked: set[int | str] = set()  # employees and Slack users alike
        self._removed: set[int | str] = set()
        for link in links.history(tx):
            if link.ended_at is None:
                self.linked |= {link.employee_id, link.slack_user}
            elif link.end_cause == EndCause.REMOVED:
                self._removed |= {link.employee_id, link.slack_user}
        self._uses_of_email = Counter(employee.email for employee in active)
        self._accounts: defaultdict[str | None, list[Member]] = defaultdict(list)
        for member in members.everyone(tx):
            self._accounts[member.email].append(member)
        # An unconfirmed e-mail is not kept, so the name is all that points to such an account.
        self._unconfirmed = {
            fold(it.name) for it in self._accounts[None] if it.standing == Standing.FULL
        }

    def why(self, employee: Employee) -> Why:
        if employee.id in self._removed:
            return Why.REMOVED
        if employee.has_unreadable_dismissal:
            return Why.UNREADABLE_DISMISSAL
        if employee.email is None:
            return Why.NO_EMAIL
        if self._uses_of_email[employee.email] > 1:
            return Why.SHARED_IN_SECULLUM
        if accounts := self._accounts.get(employee.email):
            return self._why_not(employee, accounts)
        return Why.UNCONFIRMED if fold(employee.name) in self._unconfirmed else Why.NOT_IN_SLACK

    def _why_not(self, employee: Employee, accounts: list[Member]) -> Why:
        if is_shared(accounts):
            return Why.SHARED_IN_SLACK
        by_standing = {account.standing: account for account in accounts}
        if account := by_standing.get(Standing.FULL):
            if account.id in self.linked:
                return Why.ACCOUNT_TAKEN
            if account.id in self._removed:
                return Why.REMOVED
            was_anothers = self._history.was_anothers(account.id, employee)
            return Why.ACCOUNT_WAS_ANOTHERS if was_anothers else Why.NOT_YET
        if Standing.GUEST in by_standing:
            return Why.GUEST
        return Why.OUTSIDER if Standing.OUTSIDER in by_standing else Why.DEACTIVATED
