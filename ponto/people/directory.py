"""Copies Secullum's employees and Slack's members, and keeps the links in step with them."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from typing import Protocol

import secullum
from ponto import installation
from ponto.batches import write_in_batches
from ponto.context import Context
from ponto.people.erased import erased
from ponto.people.linking import EndCause, LinkSource, employee_by_email, link, normal_email, unlink
from ponto.people.numbers import SharedNumbers, shared_numbers
from store import audit, employees, facts, links, members
from store.employees import Employee
from store.engines import serialise
from store.links import Link
from store.members import Member, Standing
from store.transaction import Tx

log = logging.getLogger(__name__)

_LOADED = "directory_loaded"
_COPIED = "employees_copied"
# More new records than this at once may be the rest of a list that had come cut short.
_MOST_HIRES_AT_ONCE = 50
_RECENTLY = timedelta(days=31)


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


def has_employees(tx: Tx) -> bool:
    """Whether Secullum's list has been copied to its end at least once."""
    return bool(facts.get(tx, _COPIED))


class Directory:
    """Listeners run in the transaction that makes the change, so none is missed or heard twice."""

    def __init__(self, context: Context, workspace: Workspace) -> None:
        self._context = context
        self._workspace = workspace
        self._refreshing = asyncio.Lock()
        self.on_employee_changed: list[Callable[[Tx, Employee | None, Employee], None]] = []
        self.on_hired: list[Callable[[Tx, Employee], None]] = []  # never for the first copy
        self.on_link_changed: list[Callable[[Tx, LinkChange], None]] = []

    async def refresh(self) -> bool:
        """Links follow whatever could be copied; a side that fails leaves its copy as it was.

        False if Secullum listed nobody.
        """
        async with self._refreshing:
            try:
                await self.copy_members()
            except WorkspaceUnavailableError as error:
                log.warning("could not list Slack's users", extra={"cause": error})
            try:
                is_copied = await self.copy_employees()
            except secullum.SecullumError:
                await self._follow_with_links()
                raise
            await self._follow_with_links()
            await self._context.db.write(lambda tx: facts.put(tx, _LOADED, True))
            return is_copied

    def announce(self, tx: Tx, change: LinkChange) -> None:
        for listener in self.on_link_changed:
            listener(tx, change)

    async def meet(self, slack_user: str) -> None:
        """Link someone who has joined Slack, or changed their e-mail, since the last refresh."""
        member = await self._workspace.member(slack_user)
        if member is not None:
            await self._context.db.write(partial(self._link_newcomer, member=member))

    def _link_newcomer(self, tx: Tx, member: Member) -> None:
        if member.id in erased(tx).slack_users:
            return
        members.save(tx, [member])
        if member.email is None or is_shared(members.with_email(tx, member.email)):
            return
        same_email = employees.with_email(tx, member.email)
        history = links.history(tx, member.id, [employee.id for employee in same_email])
        employee = employee_by_email(member, same_email, history, self._context.clock.today())
        if employee is not None:
            self._apply(tx, [LinkChange(member.id, employee, None)])

    async def copy_members(self) -> None:
        fresh = await self._workspace.members()
        changed = await self._context.db.read(lambda tx: _changed_members(tx, fresh))
        await write_in_batches(self._context.db, _save_members, changed)

    async def copy_employees(self) -> bool:
        """False if Secullum listed nobody."""
        db = self._context.db
        bank = await self._context.secullum.bank()
        await db.write(lambda tx: installation.pin(tx, "SECULLUM_BANK", f"bank {bank.id}"))
        fresh = await self._context.secullum.employees()
        if not fresh:
            log.warning("Secullum listed no employees; keeping the copy that we have")
            return False
        today = self._context.clock.today()
        is_first = not await db.read(has_employees)
        changes = await db.read(lambda tx: _changes(tx, fresh, today))
        hires = set() if is_first else _hires(changes, today)
        save = partial(self._save_employees, hires=hires)
        await write_in_batches(db, save, [after for _, after in changes])
        if is_first:
            await db.write(lambda tx: facts.put(tx, _COPIED, True))
        return True

    def _save_employees(self, tx: Tx, copies: Sequence[Employee], hires: set[int]) -> None:
        """It compares again, since another replica or the command line may be copying too."""
        serialise(tx.connection, "directory")
        stored = {it.id: it for it in employees.with_ids(tx, [copy.id for copy in copies])}
        left_out = erased(tx).employee_ids
        changed = [it for it in copies if it != stored.get(it.id) and it.id not in left_out]
        employees.save(tx, changed)
        for after in changed:
            for listener in self.on_employee_changed:
                listener(tx, stored.get(after.id), after)
            for greeter in self.on_hired if after.id in hires else ():
                greeter(tx, after)

    async def _follow_with_links(self) -> None:
        today = self._context.clock.today()
        # Endings come first: they free a rehired person for their new record.
        for find in (_links_to_end, _links_to_make):
            changes = await self._context.db.read(partial(find, today=today))
            await write_in_batches(self._context.db, self._apply, changes)

    def _apply(self, tx: Tx, changes: Sequence[LinkChange]) -> None:
        for change in changes:
            if change.end_cause:
                done = bool(unlink(tx, change.slack_user, change.end_cause, by=audit.BOT))
            else:
                done = link(
                    tx, change.slack_user, change.employee.id, LinkSource.EMAIL, by=audit.BOT
                )
            if done:
                self.announce(tx, change)


def _changed_members(tx: Tx, fresh: list[Member]) -> list[Member]:
    """Slack lists deactivated accounts for ever; we have no use for those that we never knew."""
    stored = {member.id: member for member in members.everyone(tx)}
    return [
        member
        for member in sorted(fresh, key=lambda it: it.id)
        if member != stored.get(member.id)
        and (member.id in stored or member.standing != Standing.DEACTIVATED)
    ]


def _save_members(tx: Tx, changed: Sequence[Member]) -> None:
    left_out = erased(tx).slack_users
    members.save(tx, [member for member in changed if member.id not in left_out])


def _hires(changes: list[tuple[Employee | None, Employee]], today: date) -> set[int]:
    new = [after for before, after in changes if before is None]
    if len(new) > _MOST_HIRES_AT_ONCE:
        new = [it for it in new if it.admitted_on and it.admitted_on >= today - _RECENTLY]
    return {employee.id for employee in new}


def _changes(
    tx: Tx, fresh: list[secullum.Employee], today: date
) -> list[tuple[Employee | None, Employee]]:
    """Each changed employee, before and after. Vanishing from the list is not a dismissal."""
    before = {employee.id: employee for employee in employees.everyone(tx)}
    shared = shared_numbers(fresh, today)
    after = {}
    for copy in (_copy_of(row, shared) for row in tx.paced(fresh) if row.cpf or row.pis):
        # Secullum lists former staff for ever; we have no use for those whom we never knew.
        if copy.id in before or not copy.is_dismissed(today):
            after[copy.id] = copy
    after |= {key: replace(it, listed=False) for key, it in before.items() if key not in after}
    return [(before.get(key), now) for key, now in after.items() if before.get(key) != now]


def _copy_of(row: secullum.Employee, shared: SharedNumbers) -> Employee:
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
        may_punch=row.may_punch,
        shares_cpf=row.id in shared.cpf,
        shares_pis=row.id in shared.pis,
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
    for email, owners in tx.paced(members_by_email.items()):
        if email is None or is_shared(owners):
            continue
        same_email = employees_by_email[email]
        theirs = [past for employee in same_email for past in of_employee[employee.id]]
        for member in owners:
            if match := employee_by_email(member, same_email, of_user[member.id] + theirs, today):
                found.append(LinkChange(member.id, match, None))
    return found


def is_shared(owners: Sequence[Member]) -> bool:
    return sum(member.standing == Standing.FULL for member in owners) > 1
