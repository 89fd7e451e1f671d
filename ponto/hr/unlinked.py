"""Who is not linked, and why."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

from ponto.errors import DirectoryNotLoadedError
from ponto.people.directory import has_employees, is_shared
from ponto.people.linking import EndCause
from ponto.policy import Policy
from ponto.rules.words import fold
from store import employees, links, members
from store.employees import Employee
from store.members import Member, Standing
from store.transaction import Tx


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
    NOT_YET = auto()


@dataclass(frozen=True, slots=True)
class Unlinked:
    employee: Employee
    why: Why


def unlinked(tx: Tx, policy: Policy, today: date) -> list[Unlinked]:
    """The active employees of the departments that the bot serves, by name."""
    if not has_employees(tx):
        raise DirectoryNotLoadedError
    active = [employee for employee in employees.everyone(tx) if employee.is_active(today)]
    evidence = _Evidence(tx, active)
    found = [
        Unlinked(employee, evidence.why(employee))
        for employee in active
        if employee.id not in evidence.linked and policy.covers(employee)
    ]
    return sorted(found, key=lambda it: fold(it.employee.name))


class _Evidence:
    def __init__(self, tx: Tx, active: list[Employee]) -> None:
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
        if employee.email is None:
            return Why.NO_EMAIL
        if self._uses_of_email[employee.email] > 1:
            return Why.SHARED_IN_SECULLUM
        if accounts := self._accounts.get(employee.email):
            return self._why_not(accounts)
        return Why.UNCONFIRMED if fold(employee.name) in self._unconfirmed else Why.NOT_IN_SLACK

    def _why_not(self, accounts: list[Member]) -> Why:
        if is_shared(accounts):
            return Why.SHARED_IN_SLACK
        by_standing = {account.standing: account for account in accounts}
        if account := by_standing.get(Standing.FULL):
            if account.id in self.linked:
                return Why.ACCOUNT_TAKEN
            return Why.REMOVED if account.id in self._removed else Why.NOT_YET
        if Standing.GUEST in by_standing:
            return Why.GUEST
        return Why.OUTSIDER if Standing.OUTSIDER in by_standing else Why.DEACTIVATED
