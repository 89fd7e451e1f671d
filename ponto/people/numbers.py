"""Finding employees by CPF or PIS. Both are encrypted, so the database cannot search them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal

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


def count_people(employees: Iterable[Employee]) -> int:
    """A rehire or a transfer gives one person several records."""
    return len({_bare(employee.cpf) or employee.id for employee in employees})


def _bare(digits: str | None) -> str:
    return (digits or "").lstrip("0")
