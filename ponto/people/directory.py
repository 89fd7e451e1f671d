"""Copies Secullum's employees and Slack's members, and keeps the links in step with them."""

import asyncio
import logging
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import partial
from typing import Protocol

from ponto.core import installation
from ponto.core.batches import try_apart, write_in_batches
from ponto.core.context import Context
from ponto.people import matching
from ponto.people.copies import Copies, EmptyListError
from ponto.people.copies import WorkspaceUnavailableError as WorkspaceUnavailableError
from ponto.people.erased import erased
from ponto.people.hr import follow_admins
from ponto.people.linking import EndCause, LinkSource, link, unlink
from ponto.people.matching import LinkChange as LinkChange
from ponto.people.matching import LinkHistory, Move
from ponto.people.numbers import is_same_person
from ponto.people.odd_records import Oddity, tell_of, tell_of_odd_records
from ponto.people.rows import member_changes, repaired_member, staff_changes
from ponto.rules.words import fold
from store.core import audit, named_values
from store.core.engines import serialise
from store.core.transaction import Tx
from store.people import employees, handovers, links, managers, members
from store.people.employees import Employee
from store.people.members import Member, Standing

log = logging.getLogger(__name__)

_MEMBERS, _EMPLOYEES, _LINKS = "users.list", "Funcionarios", "links"
_LOADED = "directory_loaded"
_COPIED = "employees_copied"
# More new records than this at once may be the rest of a list that came truncated.
_MOST_HIRES_AT_ONCE = 50
_RECENTLY = timedelta(days=31)


class Workspace(Protocol):
    """Slack's people. Both methods may raise WorkspaceUnavailableError."""

    async def members(self) -> list[Member]: ...
    async def member(self, slack_user: str) -> Member | None: ...


def is_loaded(tx: Tx) -> bool:
    return bool(named_values.get(tx, _LOADED))


def has_employees(tx: Tx) -> bool:
    """Whether Secullum's list has been copied to its end at least once."""
    return bool(named_values.get(tx, _COPIED))


class Directory:
    """Listeners run in the transaction that makes the change, so none is missed or heard twice.

    One that fails is logged and counted, and the change stands.
    """

    def __init__(self, context: Context, workspace: Workspace, copies: Copies) -> None:
        self._context = context
        self._workspace = workspace
        self._copies = copies
        self._refreshing = asyncio.Lock()
        self._never_known: list[Employee] = []
        self.on_employee_changed: list[Callable[[Tx, Employee | None, Employee], None]] = []
        self.on_hired: list[Callable[[Tx, Employee], None]] = []  # never for the first copy
        self.on_link_changed: list[Callable[[Tx, LinkChange], None]] = []

    async def refresh(self) -> bool:
        """Copy both lists and update the links. A list that fails keeps its last copy.

        False if Secullum listed nobody. Any other failure to copy the employees is raised.
        """
        async with self._refreshing:
            await self._copies.attempt(_MEMBERS, self.copy_members)
            is_copied = True
            try:
                async with self._copies.watching(_EMPLOYEES):
                    if not await self.copy_employees():
                        raise EmptyListError
            except EmptyListError:
                is_copied = False
            except Exception:
                await self._follow_the_copies()
                raise
            await self._follow_the_copies()
            await self._context.db.write(lambda tx: named_values.put(tx, _LOADED, True))
            return is_copied

    def announce(self, tx: Tx, change: LinkChange) -> None:
        for listener in self.on_link_changed:
            self._call(tx, partial(listener, tx, change))

    def _call(self, tx: Tx, listener: Callable[[], None]) -> None:
        if not try_apart(tx, listener):
            self._copies.odd_rows("listeners", skipped=1)

    async def meet(self, slack_user: str) -> None:
        """Follow an account that was made, changed or deactivated since the last refresh."""
        member = await self._workspace.member(slack_user)
        if member is not None:
            await self._context.db.write(
                partial(self._follow_member, member=repaired_member(member))
            )

    def _follow_member(self, tx: Tx, member: Member) -> None:
        if member.id in erased(tx).slack_users:
            return
        members.save(tx, [member])
        if member.standing == Standing.DEACTIVATED and (was := links.employee_of(tx, member.id)):
            self._apply(tx, [LinkChange(member.id, was, EndCause.DEACTIVATED)])
        if member.email is None or matching.is_shared(members.with_email(tx, member.email)):
            return
        same_email = employees.with_email(tx, member.email)
        history = LinkHistory.around(tx, member.id, same_email)
        employee = matching.employee_by_email(member, same_email, history, self._context.clock)
        if employee is not None:
            self._apply(tx, [LinkChange(member.id, employee, None)])

    async def copy_members(self) -> None:
        db, admins = self._context.db, self._context.policy.admins
        fresh = await self._workspace.members()
        changed, odd = await db.read(lambda tx: member_changes(tx, fresh, admins))
        failed = await write_in_batches(db, _save_members, changed)
        self._copies.odd_rows(_MEMBERS, repaired=odd.repaired, skipped=odd.skipped + failed)

    async def copy_employees(self) -> bool:
        """Copy Secullum's employees. False if it listed nobody."""
        db, clock = self._context.db, self._context.clock
        bank = await self._context.secullum.bank()
        await db.write(lambda tx: installation.pin(tx, "SECULLUM_BANK", f"bank {bank.id}"))
        fresh = await self._context.secullum.employees(with_doubtful=True)
        if not fresh:
            log.warning("Secullum listed no employees; keeping the copy that we have")
            return False
        is_first = not await db.read(has_employees)
        found = await db.read(lambda tx: staff_changes(tx, clock, fresh))
        hires = set() if is_first else _hires(found.new, clock.today())
        failed = await write_in_batches(
            db, partial(self._save_employees, hires=hires), found.changed
        )
        odd = found.odd
        self._copies.odd_rows(_EMPLOYEES, repaired=odd.repaired, skipped=odd.skipped + failed)
        self._never_known = found.never_known
        if is_first:
            await db.write(lambda tx: named_values.put(tx, _COPIED, True))
        return True

    def _save_employees(self, tx: Tx, copies: Sequence[Employee], hires: set[int]) -> None:
        """Save the changes, comparing again, as another process may be copying too."""
        serialise(tx.connection, "directory")
        stored = {it.id: it for it in employees.with_ids(tx, [copy.id for copy in copies])}
        left_out = erased(tx).employee_ids
        changed = [it for it in copies if it != stored.get(it.id) and it.id not in left_out]
        employees.save(tx, changed)
        for after in changed:
            before = stored.get(after.id)
            if before and _went_to_another_person(before, after):
                self._release(tx, before)
            for listener in self.on_employee_changed:
                self._call(tx, partial(listener, tx, before, after))
            for greeter in self.on_hired if after.id in hires else ():
                self._call(tx, partial(greeter, tx, after))

    def _release(self, tx: Tx, record: Employee) -> None:
        if user := links.user_of(tx, record.id):
            self._apply(tx, [LinkChange(user, record, EndCause.REMOVED)])
            tell_of(tx, self._context, Oddity.OTHER_PERSON, [user])
        handovers.take_record_from(tx, record)

    async def _follow_the_copies(self) -> None:
        # Admins come first, while the links still show who they are.
        await self._copies.attempt(
            "admins", lambda: follow_admins(self._context, self._never_known)
        )
        await self._copies.attempt(_LINKS, self._follow_with_links)
        await self._copies.attempt("odd records", lambda: tell_of_odd_records(self._context))

    async def _follow_with_links(self) -> None:
        db, clock = self._context.db, self._context.clock
        # Endings come first: they free a rehired person for their new record.
        ended = await db.read(lambda tx: matching.links_to_end(tx, clock))
        failed = await write_in_batches(db, self._apply, ended)
        moved = await db.read(lambda tx: matching.links_to_move(tx, clock))
        failed += await write_in_batches(db, self._move, moved)
        made = await db.read(lambda tx: matching.links_to_make(tx, clock))
        failed += await write_in_batches(db, self._apply, made)
        self._copies.odd_rows(_LINKS, skipped=failed)

    def _apply(
        self, tx: Tx, changes: Sequence[LinkChange], source: LinkSource = LinkSource.EMAIL
    ) -> None:
        for change in changes:
            if change.end_cause:
                done = bool(unlink(tx, change.slack_user, change.end_cause, by=audit.BOT))
            else:
                done = link(tx, change.slack_user, change.employee.id, source, by=audit.BOT)
            if done:
                self.announce(tx, change)

    def _move(self, tx: Tx, moves: Sequence[Move]) -> None:
        serialise(tx.connection, "directory")
        for move in moves:
            user, old, new = move.slack_user, move.old, move.new
            if links.user_of(tx, old.id) == user and links.user_of(tx, new.id) is None:
                managers.hand_over(tx, old.id, new.id)
                changes = [LinkChange(user, old, EndCause.REPLACED), LinkChange(user, new, None)]
                self._apply(tx, changes, LinkSource.CPF)


def _save_members(tx: Tx, changed: Sequence[Member]) -> None:
    left_out = erased(tx).slack_users
    members.save(tx, [member for member in changed if member.id not in left_out])


def _hires(new: list[Employee], today: date) -> set[int]:
    if len(new) > _MOST_HIRES_AT_ONCE:
        new = [it for it in new if it.admitted_on and it.admitted_on >= today - _RECENTLY]
    return {employee.id for employee in new}


def _went_to_another_person(before: Employee, after: Employee) -> bool:
    """Whether both the CPF and the name changed. Either alone is a typo fixed or a marriage."""
    has_new_cpf = bool(before.cpf and after.cpf) and not is_same_person(before, after)
    return has_new_cpf and fold(before.name) != fold(after.name)
