"""`FuncionariosAfastamentos`."""

from sandbox.secullum.bank import Bank
from sandbox.secullum.numbers import masked_cpf
from sandbox.secullum.records import Json, Leave
from sandbox.secullum.wire import Ask, RefusedError, write_day, write_moment


def find(bank: Bank, ask: Ask) -> list[Json]:
    first, last = ask.query.period()
    return [_row(one) for one in _reached(bank, ask) if one.first <= last and first <= one.last]


def save(bank: Bank, ask: Ask) -> None:
    employee = bank.staff.named(ask.body, "Cpf", "NumeroPis")
    first, last = ask.body.period("Inicio", "Fim")
    code = ask.body.need("JustificativaNome").text("JustificativaNome", 7)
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
