"""`Estruturas`: teams and their managers."""

from collections.abc import Iterable

from sandbox.secullum.bank import Bank
from sandbox.secullum.numbers import masked_cpf
from sandbox.secullum.records import Employee, Json, Structure
from sandbox.secullum.replies import Answer, reply
from sandbox.secullum.staff import NotFoundError, current
from sandbox.secullum.wire import Ask, Fields, RefusedError


def names(bank: Bank, ask: Ask) -> Answer:
    if not bank.structures:
        raise RefusedError("", "Nenhuma estrutura encontrada.")
    objects = [{"Id": one.id, "Descricao": one.name} for one in bank.structures.values()]
    found = objects if bank.dialect.structures_as_objects else list(bank.structures)
    return reply(bank.dialect.guessed_lists, found)


def members(bank: Bank, ask: Ask) -> Answer:
    name = _named(bank, ask.query, "descricaoEstrutura").name
    return _rows(bank, (employee for employee in bank.staff if employee.structure == name))


def managers(bank: Bank, ask: Ask) -> Answer:
    return _rows(bank, _named(bank, ask.query, "descricao").managers)


def save(bank: Bank, ask: Ask) -> None:
    name = ask.body.need("Descricao").text("Descricao", 50)
    has_parent = ask.body.has("EstruturaPaiDescricao")
    parent = _named(bank, ask.body, "EstruturaPaiDescricao").name if has_parent else None
    leaders = _people(bank, ask.body, "Responsaveis")
    team = set(_people(bank, ask.body, "FuncionariosVinculados"))
    structure = bank.structure(name)
    structure.parent, structure.managers = parent, leaders
    _set_team(bank, name, team)


def delete(bank: Bank, ask: Ask) -> None:
    name = _named(bank, ask.query, "descricao").name
    if any(structure.parent == name for structure in bank.structures.values()):
        raise RefusedError("descricao", "A estrutura possui estruturas filhas.")
    _set_team(bank, name, set())
    del bank.structures[name]


def _named(bank: Bank, fields: Fields, name: str) -> Structure:
    structure = bank.structures.get(fields.need(name).text(name))
    if structure is None:
        raise RefusedError(name, "Estrutura não encontrada.")
    return structure


def _set_team(bank: Bank, name: str, team: set[Employee]) -> None:
    for employee in bank.staff:
        if (employee in team) != (employee.structure == name):
            bank.edit(employee, structure=name if employee in team else None)


def _people(bank: Bank, body: Fields, name: str) -> list[Employee]:
    """The manual says only "CPF or PIS", so take bare numbers as well as objects."""
    people = []
    for entry in body.entries(name):
        if isinstance(entry, dict):
            people.append(bank.staff.named(Fields(entry), "Cpf", "NumeroPis", "Pis"))
        elif found := bank.staff.having("cpf", str(entry)) or bank.staff.having("pis", str(entry)):
            people.append(current(found))
        else:
            raise NotFoundError(name)
    return people


def _rows(bank: Bank, people: Iterable[Employee]) -> Answer:
    rows = [_row(bank.dialect.members, employee) for employee in people]
    return reply(bank.dialect.guessed_lists, rows)


def _row(form: str, employee: Employee) -> Json | str:
    if form == "names":
        return employee.name
    cpf = {} if form == "pis_only" else {"Cpf": masked_cpf(employee.cpf)}
    return {"Nome": employee.name, **cpf, "NumeroPis": employee.pis}
