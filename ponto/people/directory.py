"""Copies Secullum's employees and Slack's members, and keeps the links in step with them."""

import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Protocol, TypeVar

import secullum
from ponto import installation
from ponto.context import Context
from ponto.people.linking import EndCause, LinkSource, employee_by_email, link, normal_email, unlink
from store import audit, employees, facts, links, members
from store.employees import Employee
from store.links import Link
from store.members import Member, Standing
from store.transaction import Tx

log = logging.getLogger(__name__)
T = TypeVar("T")

_LOADED = "directory_loaded"
# A punch may have to wait for one batch, so a batch is small.
_BATCH = 50


class WorkspaceUnavailableError(Exception):
    pass


class Workspace(Protocol):
    """Slack's people. Both methods may raise WorkspaceUnavailableError."""

    async def members(self) -> list[Member]: ...
    async def member(self, slack_user: str) -> Member | None: ...


@dataclass(frozen=True)
class LinkChange:
    slack_user: str
    employee: Employee
    end_cause: EndCause | None  # None for a new link


def is_loaded(tx: Tx) -> bool:
    return bool(facts.get(tx, _LOADED))


class Directory:
    """Listeners run in the transaction that makes the change, so none is missed or heard twice."""

    def __init__(self, context: Context, workspace: Workspace) -> None:
        self._context = context
        self._workspace = workspace
        self.on_employee_changed: list[Callable[[Tx, Employee | None, Employee], None]] = []
        self.on_link_changed: list[Callable[[Tx, LinkChange], None]] = []

    async def refresh(self) -> None:
        """Links follow whatever could be copied; a side that fails leaves its copy as it was."""
        try:
            await self._copy_members()
        except WorkspaceUnavailableError as error:
            log.warning("could not list Slack's users", extra={"cause": error})
        try:
            await self._copy_employees()
        except secullum.SecullumError:
            await self._follow_with_links()
            raise
        await self._follow_with_links()
        await self._context.db.write(lambda tx: facts.put(tx, _LOADED, True))

    async def meet(self, slack_user: str) -> None:
        """Link someone who has joined Slack, or changed their e-mail, since the last refresh."""
        member = await self._workspace.member(slack_user)
        if member is not None:
            await self._context.db.write(partial(self._link_newcomer, member=member))

    def _link_newcomer(self, tx: Tx, member: Member) -> None:
        members.save(tx, [member])
        if member.email is None or _shared(members.with_email(tx, member.email)):
            return
        same_email = employees.with_email(tx, member.email)
        history = links.history(tx, member.id, [employee.id for employee in same_email])
        employee = employee_by_email(member, same_email, history, self._context.clock.today())
        if employee is not None:
            self._apply(tx, [LinkChange(member.id, employee, None)])

    async def _copy_members(self) -> None:
        fresh = await self._workspace.members()
        changed = await self._context.db.read(
            lambda tx: sorted(set(fresh) - set(members.everyone(tx)), key=lambda it: it.id)
        )
        await self._in_batches(members.save, changed)

    async def _copy_employees(self) -> None:
        bank = await self._context.secullum.bank()
        await self._context.db.write(
            lambda tx: installation.pin(tx, "SECULLUM_BANK", f"bank {bank.id}")
        )
        fresh = await self._context.secullum.employees()
        if not fresh:
            log.warning("Secullum listed no employees; keeping the copy that we have")
            return
        today = self._context.clock.today()
        changes = await self._context.db.read(
            lambda tx: _changes(employees.everyone(tx), fresh, today)
        )
        await self._in_batches(self._save_employees, changes)

    def _save_employees(self, tx: Tx, changes: Sequence[tuple[Employee | None, Employee]]) -> None:
        employees.save(tx, [after for _, after in changes])
        for before, after in changes:
            for listener in self.on_employee_changed:
                listener(tx, before, after)

    async def _follow_with_links(self) -> None:
        today = self._context.clock.today()
        # Endings come first: they free a rehired person for their new record.
        for find in (_links_to_end, _links_to_make):
            changes = await self._context.db.read(partial(find, today=today))
            await self._in_batches(self._apply, changes)

    def _apply(self, tx: Tx, changes: Sequence[LinkChange]) -> None:
        for change in changes:
            if change.end_cause:
                done = bool(unlink(tx, change.slack_user, change.end_cause, by=audit.BOT))
            else:
                done = link(
                    tx, change.slack_user, change.employee.id, LinkSource.EMAIL, by=audit.BOT
                )
            for listener in self.on_link_changed if done else ():
                listener(tx, change)

    async def _in_batches(
        self, work: Callable[[Tx, Sequence[T]], None], items: Sequence[T]
    ) -> None:
        async def commit(batch: Sequence[T]) -> None:
            await self._context.db.write(lambda tx: work(tx, batch))

        for start in range(0, len(items), _BATCH):
            await commit(items[start : start + _BATCH])


def _changes(
    stored: list[Employee], fresh: list[secullum.Employee], today: date
) -> list[tuple[Employee | None, Employee]]:
    """Each changed employee, before and after. Vanishing from the list is not a dismissal."""
    before = {employee.id: employee for employee in stored}
    after = {employee.id: replace(employee, listed=False) for employee in stored}
    for copy in (_copy_of(row) for row in fresh if row.cpf or row.pis):
        # Secullum lists former staff for ever; we have no use for those whom we never knew.
        if copy.id in before or not copy.is_dismissed(today):
            after[copy.id] = copy
    return [(before.get(key), now) for key, now in after.items() if before.get(key) != now]


def _copy_of(row: secullum.Employee) -> Employee:
    return Employee(
        id=row.id,
        name=row.name,
        email=normal_email(row.email),
        cpf=row.cpf,
        pis=row.pis,
        payroll_number=row.payroll_number,
        department=row.department,
        structure=row.structure,
        structure_id=row.structure_id,
        parent_structure_id=row.parent_structure_id,
        schedule_number=row.schedule_number,
        company_document=row.company_document,
        admitted_on=row.admitted_on,
        dismissed_on=row.dismissed_on,
    )


def _links_to_end(tx: Tx, today: date) -> list[LinkChange]:
    gone = {member.id for member in members.everyone(tx) if member.standing == Standing.DEACTIVATED}
    return [
        LinkChange(user, employee, EndCause.DEACTIVATED if user in gone else EndCause.DISMISSED)
        for user, employee in links.linked_employees(tx).items()
        if user in gone or employee.is_dismissed(today)
    ]


def _links_to_make(tx: Tx, today: date) -> list[LinkChange]:
    of_user: defaultdict[str, list[Link]] = defaultdict(list)
    of_employee: defaultdict[int, list[Link]] = defaultdict(list)
    for past in links.history(tx):
        of_user[past.slack_user].append(past)
        of_employee[past.employee_id].append(past)
    members_by_email: defaultdict[str | None, list[Member]] = defaultdict(list)
    for member in members.everyone(tx):
        members_by_email[member.email].append(member)
    employees_by_email: defaultdict[str | None, list[Employee]] = defaultdict(list)
    for employee in employees.everyone(tx):
        employees_by_email[employee.email].append(employee)

    found = []
    for email, owners in members_by_email.items():
        if email is None or _shared(owners):
            continue
        same_email = employees_by_email[email]
        theirs = [past for employee in same_email for past in of_employee[employee.id]]
        for member in owners:
            if match := employee_by_email(member, same_email, of_user[member.id] + theirs, today):
                found.append(LinkChange(member.id, match, None))
    return found


def _shared(owners: Sequence[Member]) -> bool:
    return sum(member.standing == Standing.FULL for member in owners) > 1
