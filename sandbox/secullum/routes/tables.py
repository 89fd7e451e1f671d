"""The three verbs of every plain registry."""

from dataclasses import replace

from sandbox.secullum import horarios, invented
from sandbox.secullum.bank import Bank
from sandbox.secullum.records import Json
from sandbox.secullum.wire import Ask, RefusedError


def find(route: str, bank: Bank, ask: Ask) -> list[Json]:
    table = bank.tables[route]
    wanted = {
        field: ask.query.text(parameter)
        for parameter, field in table.registry.keys.items()
        if ask.query.has(parameter)
    }
    return [
        record
        for record in table.records.values()
        if all(str(record[field]) == value for field, value in wanted.items())
    ]


def save(route: str, bank: Bank, ask: Ask) -> None:
    bank.tables[route].save(ask.body)


def delete(route: str, bank: Bank, ask: Ask) -> None:
    table = bank.tables[route]
    parameters, used_by = list(table.registry.keys), table.registry.used_by
    key = tuple(ask.query.need(name).text(name) for name in parameters)
    if key not in table.records:
        raise RefusedError(parameters[0], "Registro não encontrado.")
    if used_by and any((str(used_by(employee)),) == key for employee in bank.staff):
        raise RefusedError(parameters[0], "O registro está em uso por um funcionário.")
    del table.records[key]


def save_schedule(bank: Bank, ask: Ask) -> None:
    record = bank.tables["Horarios"].save(ask.body)
    schedule = horarios.as_schedule(record)
    before = bank.schedules.get(record["Numero"])
    if before is not None and before.cycle_start is not None:
        schedule = replace(before, name=schedule.name)  # a POST cannot describe a cycle
    horarios.complete(record, schedule)
    bank.schedules[record["Numero"]] = schedule
    for employee in bank.staff:
        if employee.schedule.number == schedule.number:
            employee.schedule = schedule


def delete_schedule(bank: Bank, ask: Ask) -> None:
    delete("Horarios", bank, ask)
    del bank.schedules[int(ask.query.text("numero"))]


def equipment(bank: Bank, ask: Ask) -> list[Json]:
    return list(invented.EQUIPMENT)
