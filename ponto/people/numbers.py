"""Finding employees by CPF or PIS. Both are encrypted, so the database cannot search them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import secullum
from ponto.core.context import person_of
from ponto.rules.periods import Period
from secullum import Leave
from secullum.people import owns
from store.people.employees import Employee

Pace = Callable[[Iterable[Any]], Iterable[Any]]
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
        """One person's records. The PIS is compared only where one side has no CPF."""
        return self.having("cpf", cpf) or [
            employee for employee in self.having("pis", pis) if not (cpf and employee.cpf)
        ]

    def owners(self, cpf: str | None, pis: str | None) -> set[int]:
        """The ids of the records that own a row of Secullum's, ignoring their shared numbers."""
        likely = self.having("cpf", cpf) + self.having("pis", pis)
        return {it.id for it in likely if owns(person_of(it), cpf, pis)}


@dataclass(frozen=True)
class SharedNumbers:
    """The ids of the records whose CPF, or PIS, may lead Secullum to another record."""

    cpf: frozenset[int]
    pis: frozenset[int]


def shared_numbers(
    records: Sequence[secullum.Employee], today: date, paced: Pace = iter
) -> SharedNumbers:
    """Find the shared numbers in Secullum's whole list. A rehire's past records do not count."""
    active = {it.id for it in records if it.dismissed_on is None or it.dismissed_on >= today}
    shared: dict[NumberKind, set[int]] = {kind: set() for kind in NUMBER_KINDS}
    for kind, ids in shared.items():
        holders = defaultdict(list)
        for record in paced(records):
            if number := _bare(getattr(record, kind)):
                holders[number].append(record)
        for group in paced(holders.values()):
            theirs = {record.id for record in group}
            if len({_bare(record.cpf) for record in group if record.cpf}) > 1:
                ids |= theirs
            elif len(theirs & active) > 1:
                ids |= theirs & active
    return SharedNumbers(frozenset(shared["cpf"]), frozenset(shared["pis"]))


def is_same_person(one: Employee, other: Employee) -> bool:
    """Whether two records are one person's: by CPF if both have one, otherwise by PIS."""
    kind = "cpf" if one.cpf and other.cpf else "pis"
    number = _bare(getattr(one, kind))
    return bool(number) and number == _bare(getattr(other, kind))


def count_people(employees: Iterable[Employee]) -> int:
    """How many people the records belong to. A rehire or a transfer gives one person several."""
    return len({_bare(employee.cpf) or employee.id for employee in employees})


def _bare(digits: str | None) -> str:
    return (digits or "").lstrip("0")


def days_away(employees: Iterable[Employee], leaves: Iterable[Leave]) -> dict[int, list[Period]]:
    """The periods of leave by employee id, without the kind of leave, which is private."""
    by_number = ByNumber(employees)
    away: defaultdict[int, list[Period]] = defaultdict(list)
    for leave in leaves:
        if leave.first_day <= leave.last_day:
            for owner in by_number.owners(leave.cpf, leave.pis):
                away[owner].append(Period(leave.first_day, leave.last_day))
    return dict(away)
