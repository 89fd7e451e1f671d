"""`CartaoPonto`: edits that go straight to the card, with no approval."""

from datetime import datetime, timedelta

from sandbox.secullum.bank import Bank
from sandbox.secullum.cards import SLOTS, Cell
from sandbox.secullum.records import Employee, Kind, Origin, Source
from sandbox.secullum.shapes import between, required
from sandbox.secullum.staff import NotFoundError, current
from sandbox.secullum.wire import Ask, Fields, RefusedError, invalid

BARRED = "Não é permitido fazer alterações de ponto e cálculos para esse usuário"


def type_in(bank: Bank, ask: Ask) -> None:
    employee, day, slot = _owner(bank, ask.body), ask.body.day("Data"), _slot(ask.body, "Coluna")
    hour = ask.body.need("Hora").hour("Hora")
    if hour is None or ":" not in ask.body.text("Hora"):
        raise invalid("Hora")
    reason = ask.body.need("Motivo").text("Motivo", 150)
    cells = bank.cards.row_to_edit(employee, day)
    _refuse_originals([cells[slot]], "Coluna")
    at = bank.localize(datetime.combine(day, hour), employee)
    entry = cells[slot - 1] if slot % 2 else None
    after_midnight = hour.hour * 60 + hour.minute < employee.schedule.closing_minute
    # An exit before its own entry can only be on the next day.
    if after_midnight or (isinstance(entry, Source) and at < entry.at):
        at += timedelta(days=1)
    if isinstance(typed := cells[slot], Source):
        typed.at, typed.reason = at, reason
    else:
        _clear(bank, cells, slot)
        cells[slot] = bank.cards.new_source(employee, at, Kind.MANUAL, Origin.TYPED, reason)


def justify(bank: Bank, ask: Ask) -> None:
    employee, day = _owner(bank, ask.body), ask.body.day("Data")
    entry = (required(between(1, 5))(ask.body, "Grupo") - 1) * 2
    code = bank.known_code(ask.body.need("Justificativa").text("Justificativa", 7), "Justificativa")
    cells = bank.cards.row_to_edit(employee, day)
    _refuse_originals(cells[entry : entry + 2], "Grupo")
    _clear(bank, cells, entry)
    _clear(bank, cells, entry + 1)
    cells[entry] = cells[entry + 1] = code


def swap(bank: Bank, ask: Ask) -> None:
    employee, day = _owner(bank, ask.body), ask.body.day("Data")
    one, other = _slot(ask.body, "ColunaOrigem"), _slot(ask.body, "ColunaDestino")
    shown = bank.cards.shown(employee, day)
    if isinstance(shown[one], str) or isinstance(shown[other], str):
        raise RefusedError("ColunaOrigem", "Não é possível trocar uma coluna com justificativa.")
    cells = bank.cards.row_to_edit(employee, day)
    cells[one], cells[other] = cells[other], cells[one]


def move_to_day(bank: Bank, ask: Ask) -> None:
    employee, slot = _owner(bank, ask.body), _slot(ask.body, "Coluna")
    origin, target = ask.body.day("DataOrigem"), ask.body.day("DataDestino")
    punch = bank.cards.shown(employee, origin)[slot]
    if not isinstance(punch, Source) or punch.kind is Kind.PREMARKED:
        raise RefusedError("Coluna", "Não há batida na coluna informada.")
    if abs((target - origin).days) > 1:
        raise RefusedError("DataDestino", "A batida só pode ir para o dia anterior ou seguinte.")
    if target == origin:
        return
    bank.cards.hold_back(employee, origin)
    bank.cards.hold_back(employee, target)
    if not bank.cards.place(punch, target):
        raise RefusedError("DataDestino", "Não há coluna livre no dia de destino.")
    bank.cards.row(employee, origin)[slot] = None


def erase(bank: Bank, ask: Ask) -> None:
    employee, day, slot = _owner(bank, ask.body), ask.body.day("Data"), _slot(ask.body, "Coluna")
    reason = ask.body.need("Motivo").text("Motivo", 150)
    _clear(bank, bank.cards.row_to_edit(employee, day), slot, reason)


def _clear(bank: Bank, cells: list[Cell], slot: int, reason: str | None = None) -> None:
    """A code goes with its pair, a typed punch vanishes, and an original is only disregarded."""
    cell, cells[slot] = cells[slot], None
    if isinstance(cell, str):
        cells[slot ^ 1] = None
    elif cell is not None and cell.kind is Kind.ORIGINAL:
        cell.kind, cell.reason = Kind.DISREGARDED, reason
    elif cell is not None:
        del bank.cards.sources[cell.id]


def _refuse_originals(cells: list[Cell], field: str) -> None:
    if any(isinstance(cell, Source) and cell.kind is Kind.ORIGINAL for cell in cells):
        raise RefusedError(field, "Não é possível alterar uma batida original.")


def _owner(bank: Bank, body: Fields) -> Employee:
    if not bank.may_edit_cards:
        raise RefusedError("", BARRED)
    if body.has("Cpf") or body.has("Pis") or not body.has("NumeroFolha"):
        return bank.staff.named(body, "Cpf", "Pis")
    found = [one for one in bank.staff if one.payroll_number == body.text("NumeroFolha")]
    if not found:
        raise NotFoundError("NumeroFolha")
    return current(found)


def _slot(body: Fields, name: str) -> int:
    column = body.need(name).text(name)
    if column not in SLOTS:
        raise invalid(name)
    return SLOTS.index(column)
