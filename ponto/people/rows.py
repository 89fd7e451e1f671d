"""Turns Secullum's and Slack's lists, bad rows included, into the directory's rows."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import date

import secullum
from ponto.core.context import Clock
from ponto.people.linking import normal_email
from ponto.people.numbers import ByNumber, SharedNumbers, is_same_person, shared_numbers
from store.core.text import storable
from store.core.transaction import Tx
from store.people import employees, members
from store.people.employees import Employee
from store.people.members import Member, Standing

_LONGEST_TEXT = 255
_LARGEST_NUMBER = 2**31 - 1


@dataclass
class OddCount:
    repaired: int = 0
    skipped: int = 0


@dataclass
class StaffChanges:
    changed: list[Employee] = field(default_factory=list)
    new: list[Employee] = field(default_factory=list)  # less those that replace a vanished record
    never_known: list[Employee] = field(default_factory=list)  # dismissed before we saw them
    odd: OddCount = field(default_factory=OddCount)


def staff_changes(tx: Tx, clock: Clock, fresh: list[secullum.Employee]) -> StaffChanges:
    """Compare Secullum's list with our copy. Vanishing from the list is not a dismissal."""
    before = {employee.id: employee for employee in employees.everyone(tx)}
    shared = shared_numbers(fresh, clock.today(), tx.paced)
    found = StaffChanges()
    by_id: defaultdict[int, list[Employee]] = defaultdict(list)
    unnumbered = []
    for row in tx.paced(fresh):
        whole = _copy_of(row, shared)
        copy = _repaired(whole, before.get(row.id))
        if not (copy.cpf or copy.pis):
            found.odd.skipped += row.id != 0  # the client has counted those with no id
        elif not 0 < row.id <= _LARGEST_NUMBER:
            found.odd.skipped += row.id != 0
            unnumbered.append(copy)
        else:
            found.odd.repaired += copy is not whole
            by_id[row.id].append(copy)

    after = {}
    for key, copies in tx.paced(by_id.items()):
        found.odd.skipped += len(copies) - 1
        copy = _one_of(copies, before.get(key))
        # Secullum lists former staff for ever; we have no use for those whom we never knew.
        if key in before or not copy.is_dismissed(clock.of(copy).today()):
            after[key] = copy
        else:
            found.never_known.append(copy)

    vanished = [it for key, it in before.items() if key not in after]
    not_kept = ByNumber([*unnumbered, *found.never_known] if vanished else [])
    replaced = ByNumber(it for it in vanished if it.dismissed_on is None)
    found.new = [
        it
        for key, it in tx.paced(after.items())
        if not (key in before or replaced.of_person(it.cpf, it.pis))
    ]
    for record in vanished:
        gone = replace(record, listed=False, unlisted_since=record.unlisted_since or tx.now)
        after[record.id] = _with_dismissal(gone, not_kept.of_person(record.cpf, record.pis))
    found.changed = [it for key, it in tx.paced(after.items()) if it != before.get(key)]
    return found


def _one_of(copies: list[Employee], stored: Employee | None) -> Employee:
    """Choose among rows with the same id: prefer the person we know by it, then a dismissal."""
    return max(
        copies,
        key=lambda it: (bool(stored and is_same_person(it, stored)), it.dismissed_on is not None),
    )


def _with_dismissal(vanished: Employee, theirs: Iterable[Employee]) -> Employee:
    """Take the dismissal from a row that is not copied: one with no id, or a recreated record."""
    began = vanished.admitted_on or date.max
    for row in theirs if vanished.dismissed_on is None else ():
        is_this_employment = row.dismissed_on is not None and row.dismissed_on > began
        if is_this_employment or row.has_unreadable_dismissal:
            return replace(
                vanished,
                dismissed_on=row.dismissed_on,
                has_unreadable_dismissal=row.has_unreadable_dismissal,
            )
    return vanished


def _copy_of(row: secullum.Employee, shared: SharedNumbers) -> Employee:
    return Employee(
        id=row.id,
        name=row.name,
        email=normal_email(row.email),
        cpf=row.cpf,
        pis=row.pis,
        payroll_number=row.payroll_number,
        department=row.department,
        role=row.role,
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
        has_unreadable_dismissal=row.has_unreadable_dismissal,
    )


def _repaired(copy: Employee, stored: Employee | None) -> Employee:
    """Fix bad values, or return `copy` itself. If it lost both numbers, the old ones stay."""
    repaired = replace(
        copy,
        name=copy.name[:_LONGEST_TEXT],
        email=_address(copy.email),
        payroll_number=_short(copy.payroll_number),
        department=_short(copy.department),
        role=_short(copy.role),
        structure=_short(copy.structure),
        structure_id=_in_range(copy.structure_id),
        parent_structure_id=_in_range(copy.parent_structure_id),
        schedule_number=_in_range(copy.schedule_number),
    )
    if stored and not (copy.cpf or copy.pis):
        repaired = replace(repaired, cpf=stored.cpf, pis=stored.pis)
    return copy if repaired == copy else repaired


def member_changes(
    tx: Tx, fresh: list[Member], admins: Collection[str]
) -> tuple[list[Member], OddCount]:
    """Compare Slack's list with our copy, skipping deactivated accounts that we never knew."""
    stored = {member.id: member for member in members.everyone(tx)}
    odd, by_id = OddCount(), {}
    for member in tx.paced(fresh):
        if not member.id or member.id != _short(member.id):
            odd.skipped += 1
            continue
        odd.skipped += member.id in by_id
        by_id[member.id] = repaired_member(member)
        odd.repaired += by_id[member.id] != member
    changed = [
        member
        for key, member in tx.paced(sorted(by_id.items()))
        if member != stored.get(key)
        and (key in stored or key in admins or member.standing != Standing.DEACTIVATED)
    ]
    return changed, odd


def repaired_member(member: Member) -> Member:
    name, locale = _short(member.name) or "", _short(member.locale)
    return replace(member, name=name, email=_address(member.email), locale=locale)


def _short(text: object) -> str | None:
    return storable(text)[:_LONGEST_TEXT] if isinstance(text, str) else None


def _address(email: str | None) -> str | None:
    """The e-mail, or None if it would need repair: a repaired one could link the wrong person."""
    return email if email == _short(email) else None


def _in_range(number: int | None) -> int | None:
    return number if number is not None and abs(number) <= _LARGEST_NUMBER else None
