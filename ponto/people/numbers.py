"""Finding employees by CPF or PIS. Both are encrypted, so the database cannot search them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

import secullum
from store.employees import Employee

NumberKind = Literal["cpf", "pis"]
NUMBER_KINDS: tuple[NumberKind, ...] = ("cpf", "pis")


class ByNumber:
    def __init__(self, employees: Iterable[Employee]) -> None:
        self._records: defaultdict[tuple[str, str], list[Employee]] = defaultdict(list)
        for employee in employees:
            for kind in NUMBER_KINDS:
                if number := _bare(getattr(employee, kind)):
                    self._records[kind, number].append(employee)

    def having(self, kind: NumberKind, digits: str | None) -> list[Employee]:
        return self._records.get((kind, _bare(digits)), [])

    def of_person(self, cpf: str | None, pis: str | None) -> list[Employee]:
        """One person's employments. A PIS counts only where a side has no CPF to go by."""
        return self.having("cpf", cpf) or [
            employee for employee in self.having("pis", pis) if not (cpf and employee.cpf)
        ]


@dataclass(frozen=True)
class SharedNumbers:
    """The ids of the records whose CPF, or PIS, may lead Secullum to another record."""

    cpf: frozenset[int]
    pis: frozenset[int]


def shared_numbers(records: Sequence[secullum.Employee], today: date) -> SharedNumbers:
    """`records` is Secullum's whole list. A rehire shares nothing with their own past records."""
    active = {it.id for it in records if it.dismissed_on is None or it.dismissed_on >= today}
    shared: dict[NumberKind, set[int]] = {kind: set() for kind in NUMBER_KINDS}
    for kind, ids in shared.items():
        holders = defaultdict(list)
        for record in records:
            if number := _bare(getattr(record, kind)):
                holders[number].append(record)
        for group in holders.values():
            theirs = {record.id for record in group}
            if len({_bare(record.cpf) for record in group if record.cpf}) > 1:
                ids |= theirs
            elif len(theirs & active) > 1:
                ids |= theirs & active
    return SharedNumbers(frozenset(shared["cpf"]), frozenset(shared["pis"]))


def is_same_person(one: Employee, other: Employee) -> bool:
    """The CPF decides where both records have one."""
    kind = "cpf" if one.cpf and other.cpf else "pis"
    number = _bare(getattr(one, kind))
    return bool(number) and number == _bare(getattr(other, kind))


def count_people(employees: Iterable[Employee]) -> int:
    """A rehire or a transfer gives one person several records."""
    return len({_bare(employee.cpf) or employee.id for employee in employees})


def _bare(digits: str | None) -> str:
    return (digits or "").lstrip("0")
