"""Which links the directory makes, moves and ends by itself."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from ponto.core.context import Clock
from ponto.people.linking import EndCause, is_active, is_dismissed
from ponto.people.numbers import ByNumber, is_same_person
from store.core.transaction import Tx
from store.people import employees, former_links, links, members
from store.people.employees import Employee
from store.people.links import Link
from store.people.members import Member, Standing


@dataclass(frozen=True)
class LinkChange:
    slack_user: str
    employee: Employee
    end_cause: EndCause | None  # None for a new link


@dataclass(frozen=True)
class Move:
    slack_user: str
    old: Employee
    new: Employee


class LinkHistory:
    """Current and ended links. `records` must hold those that the links lead to."""

    def __init__(
        self, history: Iterable[Link], records: Iterable[Employee], purged: Collection[str]
    ) -> None:
        self._records = {record.id: record for record in records}
        self._purged = purged
        self._of: defaultdict[str | int, list[Link]] = defaultdict(list)
        for link in history:
            self._of[link.slack_user].append(link)
            self._of[link.employee_id].append(link)

    @classmethod
    def whole(cls, tx: Tx, everyone: Iterable[Employee]) -> Self:
        return cls(tx.paced(links.history(tx)), everyone, former_links.accounts(tx))

    @classmethod
    def around(cls, tx: Tx, slack_user: str, records: Iterable[Employee]) -> Self:
        history = links.history(tx, slack_user, [record.id for record in records])
        linked = employees.with_ids(tx, {link.employee_id for link in history})
        return cls(history, linked, former_links.accounts(tx, slack_user))

    def is_free(self, user_or_record: str | int) -> bool:
        """Not linked, and never unlinked by HR."""
        theirs = self._of.get(user_or_record, ())
        return all(it.ended_at and it.end_cause != EndCause.REMOVED for it in theirs)

    def was_anothers(self, slack_user: str, employee: Employee) -> bool:
        """Whether the account was somebody else's, as when an e-mail passes to a new hire."""
        past = [self._records.get(it.employee_id) for it in self._of.get(slack_user, ())]
        if not past:
            return slack_user in self._purged
        return not all(it and is_same_person(it, employee) for it in past)


def employee_by_email(
    member: Member, same_email: Sequence[Employee], history: LinkHistory, clock: Clock
) -> Employee | None:
    """The employee whom a member's e-mail proves them to be, if it does."""
    active = [employee for employee in same_email if is_active(clock, employee)]
    if member.standing != Standing.FULL or member.email is None or len(active) != 1:
        return None
    employee = active[0]
    is_open = history.is_free(member.id) and history.is_free(employee.id)
    if not is_open or employee.has_unreadable_dismissal:
        return None
    return None if history.was_anothers(member.id, employee) else employee


def is_shared(owners: Sequence[Member]) -> bool:
    return sum(member.standing == Standing.FULL for member in owners) > 1


def links_to_end(tx: Tx, clock: Clock) -> list[LinkChange]:
    gone = {member.id for member in members.everyone(tx) if member.standing == Standing.DEACTIVATED}
    return [
        LinkChange(user, employee, EndCause.DEACTIVATED if user in gone else EndCause.DISMISSED)
        for user, employee in tx.paced(links.linked_employees(tx).items())
        if user in gone or is_dismissed(clock, employee)
    ]


def links_to_move(tx: Tx, clock: Clock) -> list[Move]:
    """Links whose record Secullum no longer lists, where the person has one other active record."""
    vanished = {user: it for user, it in links.with_odd_records(tx).items() if not it.listed}
    if not vanished:
        return []
    everyone = employees.everyone(tx)
    history = LinkHistory.whole(tx, everyone)
    active = ByNumber(it for it in tx.paced(everyone) if is_active(clock, it))
    moves = []
    for user, old in vanished.items():
        theirs = active.of_person(old.cpf, old.pis)
        if len(theirs) == 1 and history.is_free(theirs[0].id):
            moves.append(Move(user, old, theirs[0]))
    return moves


def links_to_make(tx: Tx, clock: Clock) -> list[LinkChange]:
    everyone = employees.everyone(tx)
    history = LinkHistory.whole(tx, everyone)
    members_by_email: defaultdict[str | None, list[Member]] = defaultdict(list)
    for member in tx.paced(members.everyone(tx)):
        members_by_email[member.email].append(member)
    employees_by_email: defaultdict[str | None, list[Employee]] = defaultdict(list)
    for employee in tx.paced(everyone):
        employees_by_email[employee.email].append(employee)
    return [
        LinkChange(member.id, match, None)
        for email, owners in tx.paced(members_by_email.items())
        if email is not None and not is_shared(owners)
        for member in owners
        if (match := employee_by_email(member, employees_by_email[email], history, clock))
    ]
