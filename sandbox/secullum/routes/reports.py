"""The routes that read cards: `Batidas`, `FonteDados` and `Calcular`."""

from collections.abc import Callable, Iterator
from datetime import date, time
from itertools import islice

from sandbox.secullum.bank import Bank
from sandbox.secullum.calculation import calculate
from sandbox.secullum.cards import ROW_ALLOWANCES, SLOTS, Cell
from sandbox.secullum.numbers import digits, masked_cpf
from sandbox.secullum.records import Employee, Json, Kind, Source
from sandbox.secullum.replies import Answer, reply
from sandbox.secullum.schedules import each_day
from sandbox.secullum.staff import NotFoundError
from sandbox.secullum.wire import (
    Ask,
    Fields,
    RefusedError,
    write_day,
    write_duration,
    write_hour,
    write_moment,
)

PAGE_SIZE = 5000
SATURDAY = 5
AFTER_A_TIME = {"plain": "", "seconds": ":00", "marked": "*"}


def cards(bank: Bank, ask: Ask) -> Answer:
    first, last = ask.query.period()
    dialect = bank.dialect
    filters = () if dialect.card_ignores_person else ("funcionarioCpf", "funcionarioPis")
    people = bank.staff.filtered(ask.query, *filters)
    if company := digits(ask.query.text("empresaDocumento")):
        people = [employee for employee in people if digits(employee.company) == company]
    in_hours = _hour_filter(ask.query)
    by_hour = ask.query.has("horaInicio") or ask.query.has("horaFim")
    today = bank.today()

    def rows(employee: Employee) -> Iterator[Json]:
        since = max(first, employee.admitted.replace(day=1))  # rows can precede the admission
        for day in each_day(since, min(last, employee.dismissed or last)):
            cells = bank.cards.readable(employee, day)
            if by_hour and not any(isinstance(one, Source) and in_hours(one) for one in cells):
                continue
            if (
                any(cells)
                or _allowances(bank, employee, day)
                or (dialect.card_blank_rows and day <= today)
            ):
                yield _card_row(bank, employee, day, cells)

    return reply(dialect.card_reply, (row for employee in people for row in rows(employee)))


def sources(bank: Bank, ask: Ask) -> Answer:
    first, last = ask.query.period()
    people = bank.staff.filtered(ask.query, "funcionarioCpf", "funcionarioPis")
    in_hours = _hour_filter(ask.query)
    equipment, origin = ask.query.integer("equipamentoId"), ask.query.integer("origem")
    found = [
        source
        for employee in people
        for source in bank.cards.sources_of(employee)
        if first <= source.at.date() <= last
        and in_hours(source)
        and equipment in (None, source.equipment_id)
        and origin in (None, source.origin)
    ]
    found.sort(key=lambda source: (source.at, -source.id))
    return reply(bank.dialect.sources_reply, map(_source_row, found))


def sources_from_id(bank: Bank, ask: Ask) -> Answer:
    start = ask.query.need("fonteDadosId").integer("fonteDadosId") or 0
    found = (source for source in bank.cards.sources.values() if source.id >= start)
    return reply(bank.dialect.sources_reply, map(_source_row, list(islice(found, PAGE_SIZE))))


def calculation(bank: Bank, ask: Ask) -> Json:
    first, last = ask.body.period("DataInicial", "DataFinal")
    months = (last.year - first.year) * 12 + last.month - first.month
    is_too_long = {
        "month": (months, last.day) >= (1, first.day),
        "30_days": (last - first).days >= 30,
        "31_days": (last - first).days >= 31,
    }
    if is_too_long[bank.dialect.longest_period]:
        raise RefusedError("DataFinal", "O período não pode ser superior a 1 mês")
    employee = bank.staff.named(ask.body, "funcionarioCpf", "funcionarioPis")
    kind = "cpf" if ask.body.has("funcionarioCpf") else "pis"
    if kind not in employee.calculable_by:
        raise NotFoundError(f"funcionario{kind.title()}")
    return calculate(bank, employee, first, last)


def totals(bank: Bank, ask: Ask) -> Json:
    report = calculation(bank, ask)
    return {"Colunas": report["Colunas"], "Totais": report["Totais"]}


def _hour_filter(query: Fields) -> Callable[[Source], bool]:
    earliest, latest = query.hour("horaInicio") or time.min, query.hour("horaFim") or time.max
    return lambda source: earliest <= source.at.time() <= latest


def _card_row(bank: Bank, employee: Employee, day: date, cells: list[Cell]) -> Json:
    dialect, schedule = bank.dialect, employee.schedule
    is_cleared = dialect.card_schedule == "not_on_holidays" and bank.has_holiday(employee, day)
    expected = () if is_cleared else schedule.shown_on(day)
    if schedule.pads_break and len(expected) == 2:
        expected = (expected[0], "00:00", "00:00", expected[1])
    weekday = day.weekday()
    is_day_off = weekday in schedule.days_off
    is_free = is_cleared or is_day_off or not (expected or schedule.loads[weekday])
    # A free Saturday carries no flag: only its empty Memoria tells.
    unflagged = is_free and not is_day_off and schedule.cycle_start is None and weekday == SATURDAY
    row: Json = {
        "Id": employee.id * 10_000 + day.toordinal() % 10_000,
        "FuncionarioId": employee.id,
        "Data": write_day(day),
        **dict.fromkeys(("Observacoes", *ROW_ALLOWANCES)),
        **_allowances(bank, employee, day),
        **dict.fromkeys(("NBanco", "Refeicao"), False),
        "AlmocoLivre": schedule.free_lunch,
        "Neutro": weekday in schedule.neutral_days,
        "Compensado": not is_free,
        "Folga": is_free and not unflagged,
        "Funcionario": {
            "NumeroPis": employee.pis,
            "NumeroFolha": employee.payroll_number,
            "NumeroIdentificador": employee.details.get("NumeroIdentificador"),
        },
    }
    memory = [*expected, *["" if unflagged else None] * len(SLOTS)]
    for slot, cell, scheduled in zip(SLOTS, cells, memory, strict=False):
        source = cell if isinstance(cell, Source) else None
        row[slot] = write_hour(source.at) + AFTER_A_TIME[dialect.card_times] if source else cell
        if dialect.card_schedule != "missing":
            row[f"Memoria{slot}"] = scheduled
        row[f"EquipId{slot}"] = source and source.equipment_id
        if dialect.card_sources != "missing":
            row[f"FonteDadosId{slot}"] = source and source.id
        if dialect.card_sources == "shown":
            numbered = source and source.kind is not Kind.PREMARKED and dialect.card_nsr
            nsr = str(source.id) if source and numbered else None
            row[f"FonteDados{slot}"] = source and {"Nsr": nsr, **_source_facts(source)}
    return row


def _allowances(bank: Bank, employee: Employee, day: date) -> Json:
    given = bank.cards.allowances.get((employee, day), {})
    return {column: write_duration(given[column]) for column in ROW_ALLOWANCES if column in given}


def _source_facts(source: Source) -> Json:
    return {
        "Data": write_day(source.at.date()),
        "Hora": write_hour(source.at),
        "DataInclusao": write_moment(source.included_at),
        "Tipo": source.kind,
        "Origem": source.origin,
    }


def _source_row(source: Source) -> Json:
    return {
        "Id": source.id,
        **_source_facts(source),
        "EquipamentoId": source.equipment_id,
        "FuncionarioId": source.employee.id,
        "FuncionarioPis": source.employee.pis,
        "FuncionarioCpf": masked_cpf(source.employee.cpf),
        "Motivo": source.reason,
    }
