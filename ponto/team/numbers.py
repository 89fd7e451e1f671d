"""Finding employees in Secullum's lists that name people only by CPF and PIS."""

from collections import defaultdict
from collections.abc import Iterable

from ponto.context import person_of
from ponto.rules.periods import Period
from secullum import Leave
from secullum.people import owns
from store.employees import Employee


class ByNumber:
    def __init__(self, employees: Iterable[Employee]) -> None:
        self._employees: defaultdict[str, list[Employee]] = defaultdict(list)
        for employee in employees:
            for key in _keys(employee.cpf, employee.pis):
                self._employees[key].append(employee)

    def owners(self, cpf: str | None, pis: str | None) -> set[int]:
        """Their ids: one person may have several employments."""
        likely = (it for key in _keys(cpf, pis) for it in self._employees.get(key, ()))
        return {it.id for it in likely if owns(person_of(it), cpf, pis)}


def days_away(employees: Iterable[Employee], leaves: Iterable[Leave]) -> dict[int, list[Period]]:
    """By employee id. The kind of leave goes no further than here."""
    by_number = ByNumber(employees)
    away: defaultdict[int, list[Period]] = defaultdict(list)
    for leave in leaves:
        if leave.first_day <= leave.last_day:
            for owner in by_number.owners(leave.cpf, leave.pis):
                away[owner].append(Period(leave.first_day, leave.last_day))
    return dict(away)


def _keys(*numbers: str | None) -> set[str]:
    return {number.lstrip("0") for number in numbers if number}
