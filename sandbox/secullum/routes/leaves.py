"""`FuncionariosAfastamentos`."""

from datetime import timedelta

from sandbox.secullum.bank import Bank
from sandbox.secullum.numbers import masked_cpf
from sandbox.secullum.records import Json, Leave
from sandbox.secullum.schedules import each_day
from sandbox.secullum.wire import Ask, RefusedError, write_day, write_moment


def find(bank: Bank, ask: Ask) -> list[Json]:
    first, last = ask.query.period()
    everybodys = (leave for leaves in bank.cards.leaves.values() for leave in leaves)
    found = everybodys if bank.dialect.leaves_ignore_person else _reached(bank, ask)
    return [
        _row(leave)
        for leave in found
        if leave.first <= last and first <= leave.last and _is_readable(bank, leave)
    ]


def save(bank: Bank, ask: Ask) -> None:
    employee = bank.staff.named(ask.body, "Cpf", "NumeroPis")
    first, last = ask.body.period("Inicio", "Fim")
    code = ask.body.need("JustificativaNome").text("JustificativaNome", 7)
    days = list(each_day(first, last))
    overlaps = any(bank.cards.leave_on(employee, day) for day in days)
    if overlaps and not bank.dialect.leaves_may_overlap:
        raise RefusedError("Inicio", "Já existe um afastamento no período informado.")
    for day in days:
        bank.cards.hold_back(employee, day)
    bank.add_leave(employee, first, last, code, ask.body.text("Motivo", 100) or None)


def delete(bank: Bank, ask: Ask) -> None:
    period = ask.query.period()
    found = [leave for leave in _reached(bank, ask) if (leave.first, leave.last) == period]
    if not found:
        raise RefusedError("dataInicio", "Afastamento não encontrado.")
    for leave in found:
        bank.remove_leave(leave)


def _reached(bank: Bank, ask: Ask) -> list[Leave]:
    """Without the `/Cpf` suffix a CPF is ignored, and the call reaches everybody's leave."""
    people = bank.staff.filtered(ask.query, "funcionarioCpf" if ask.by_cpf else "funcionarioPis")
    return [leave for employee in people for leave in bank.cards.leaves.get(employee, ())]


def _is_readable(bank: Bank, leave: Leave) -> bool:
    lag = timedelta(seconds=bank.dialect.write_lag)
    return not lag or leave.included_at + lag <= bank.local_now()


def _row(leave: Leave) -> Json:
    return {
        "Id": leave.id,
        "NumeroPis": leave.employee.pis,
        "Cpf": masked_cpf(leave.employee.cpf),
        "NumeroFolha": leave.employee.payroll_number,
        "Inicio": write_day(leave.first),
        "Fim": write_day(leave.last),
        "Motivo": leave.reason,
        "DataInclusao": write_moment(leave.included_at),
        "JustificativaNome": leave.code,
    }
