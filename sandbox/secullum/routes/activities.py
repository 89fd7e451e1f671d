"""`Atividades` and their entries. No document shows the GETs, which here mirror the POSTs."""

from datetime import datetime, time

from sandbox.secullum.bank import Bank
from sandbox.secullum.numbers import masked_cpf
from sandbox.secullum.records import Json
from sandbox.secullum.replies import Answer, reply
from sandbox.secullum.routes import tables
from sandbox.secullum.shapes import Shape, day, hour, read, required, text
from sandbox.secullum.wire import Ask, Fields, RefusedError

START_AND_END = 0
_KIND = "TipoAtividade"
_SPELLINGS = {"manual": _KIND, "swagger": "tipoDeAtividade"}
_ENTRY: Shape = {
    "AtividadeDescricao": required(text(50)),
    "DataInicio": required(day),
    "HoraInicio": required(hour),
    "DataFim": day,
    "HoraFim": hour,
    "Observacao": text(255),
}


def find_kinds(bank: Bank, ask: Ask) -> list[Json]:
    spelling = _SPELLINGS[bank.dialect.follows]
    return [
        {spelling if name == _KIND else name: value for name, value in record.items()}
        for record in tables.find("Atividades", bank, ask)
    ]


def save_kind(bank: Bank, ask: Ask) -> None:
    kind = ask.body.raw(_SPELLINGS[bank.dialect.follows])
    record = {name: ask.body.raw(name) for name in ("Descricao", "DescricaoAbreviada")}
    bank.tables["Atividades"].save(Fields(record | {_KIND: kind}))


def find(bank: Bank, ask: Ask) -> Answer:
    query = ask.query
    if bank.dialect.follows == "swagger":
        query = query.without("horainicio", "horafim")
    people = {one.id for one in bank.staff.filtered(query, "funcionarioCpf", "funcionarioPis")}
    since = _bound(query, "Inicio", time.min) or datetime.min
    until = _bound(query, "Fim", time.max) or datetime.max
    found = [
        entry
        for entry in bank.activity_entries.values()
        if entry["FuncionarioId"] in people
        and query.text("atividadeDescricao") in ("", entry["AtividadeDescricao"])
        and since <= (_bound(Fields(entry), "Inicio", time.min) or since) <= until
    ]
    return reply(bank.dialect.guessed_lists, found)


def save(bank: Bank, ask: Ask) -> None:
    entry = read(_ENTRY, ask.body)
    activity = bank.tables["Atividades"].get(entry["AtividadeDescricao"])
    if activity is None:
        raise RefusedError("AtividadeDescricao", "Atividade não encontrada.")
    if activity["TipoAtividade"] == START_AND_END:
        ask.body.need("DataFim", "HoraFim")
    replaced = None
    if ask.body.integer("LancamentoAtividadeId"):
        replaced = _existing_id(bank, ask.body, "LancamentoAtividadeId")
    if ask.body.flag("LancarParaTodos") and replaced is None:
        people = [employee for employee in bank.staff if employee.dismissed is None]
    else:
        people = [bank.staff.named(ask.body, "FuncionarioCpf", "FuncionarioPis")]
    for employee in people:
        entry_id = replaced or bank.next_id("AtividadesLancamentos")
        bank.activity_entries[entry_id] = {
            "Id": entry_id,
            "LancamentoAtividadeId": entry_id,
            "FuncionarioId": employee.id,
            "FuncionarioCpf": masked_cpf(employee.cpf),
            "FuncionarioPis": employee.pis,
            **entry,
        }


def delete(bank: Bank, ask: Ask) -> None:
    del bank.activity_entries[_existing_id(bank, ask.query, "idLancamentoAtividade")]


def _existing_id(bank: Bank, fields: Fields, name: str) -> int:
    entry_id = fields.need(name).integer(name)
    if entry_id is None or entry_id not in bank.activity_entries:
        raise RefusedError(name, "Lançamento não encontrado.")
    return entry_id


def _bound(fields: Fields, end: str, default: time) -> datetime | None:
    if not fields.has(f"Data{end}"):
        return None
    return datetime.combine(fields.day(f"Data{end}"), fields.hour(f"Hora{end}") or default)
