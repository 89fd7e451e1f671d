"""The employees, indexed by CPF and PIS."""

from collections.abc import Callable, Iterator

from sandbox.secullum.dialect import Dialect
from sandbox.secullum.numbers import digits
from sandbox.secullum.records import Employee
from sandbox.secullum.wire import Fields, RefusedError


class NotFoundError(RefusedError):
    def __init__(self, field: str) -> None:
        super().__init__(field, "Funcionário não encontrado")


class Staff:
    def __init__(self, dialect: Callable[[], Dialect]) -> None:
        self._dialect = dialect
        self.by_id: dict[int, Employee] = {}
        self._by_number: dict[tuple[str, str], list[Employee]] = {}

    def __iter__(self) -> Iterator[Employee]:
        return iter(sorted(self.by_id.values(), key=lambda employee: employee.id))

    def __len__(self) -> int:
        return len(self.by_id)

    def add(self, employee: Employee) -> None:
        self.by_id[employee.id] = employee
        for key in _keys(employee):
            self._by_number.setdefault(key, []).append(employee)

    def remove(self, employee: Employee) -> None:
        del self.by_id[employee.id]
        for key in _keys(employee):
            self._by_number[key].remove(employee)

    def having(self, kind: str, number: str) -> list[Employee]:
        """Every employment with this "cpf" or "pis", oldest first."""
        return sorted(self._by_number.get((kind, digits(number)), []), key=lambda one: one.id)

    def filtered(self, fields: Fields, *names: str) -> list[Employee]:
        """Those named by the first filter that is filled in. With none, everybody."""
        for name in names:
            if fields.has(name):
                found = self.having(name[-3:].lower(), fields.text(name))
                if not found:
                    raise NotFoundError(name)
                return found
        return list(self)

    def named(self, fields: Fields, *names: str) -> Employee:
        """The one record that a request must name."""
        if not any(fields.has(name) for name in names):
            raise RefusedError(names[0], "Informe o CPF ou o PIS do funcionário.")
        found, choice = self.filtered(fields, *names), self._dialect().shared_number
        active = [employee for employee in found if employee.dismissed is None]
        if choice == "refused" and len(active) > 1:
            raise RefusedError(names[0], "Há mais de um funcionário com o documento informado.")
        chosen = {"first_active": (active or found)[0], "oldest": found[0], "newest": found[-1]}
        return chosen.get(choice) or current(found)


def current(employments: list[Employee]) -> Employee:
    return max(employments, key=lambda employee: (employee.dismissed is None, employee.id))


def _keys(employee: Employee) -> set[tuple[str, str]]:
    return {key for key in (("cpf", employee.cpf), ("pis", employee.pis)) if key[1]}
