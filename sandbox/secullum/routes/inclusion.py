"""`InclusaoPonto`: making a punch, and learning its verdict."""

from datetime import UTC, datetime

from aiohttp import web

from sandbox.secullum.bank import Bank
from sandbox.secullum.dialect import Dialect
from sandbox.secullum.records import Demands, Employee, Json, Location, Origin, Punch, Status
from sandbox.secullum.replies import Answer, reply, write_time
from sandbox.secullum.wire import Ask, Fields, RefusedError

NOT_PERMITTED = "O funcionário não tem permissão para incluir ponto."
NO_OFFLINE = "A inclusão de ponto off-line não está habilitada."
STATUS_WORDS = ("Pendente", "Aceito", "Rejeitado")


def settings(bank: Bank, ask: Ask) -> Answer:
    employee, dialect = _asked_about(bank, ask), bank.dialect
    demands = (employee.demands or bank.demands) if dialect.settings_show_demands else Demands()
    zone = bank.own_zone(employee) if dialect.settings_zone == "person" else bank.zone
    content = {
        "DataHoraServidor": write_time(dialect.server_time, bank.local_now().astimezone(zone)),
        "OrigemHorario": "0",
        "FuncionarioAfastado": bank.cards.leave_on(employee, bank.today()) is not None,
        "ExigirCapturaFotoPonto": demands.photo,
        "TipoCameraCapturaFotoPonto": 0,
        "JustificativaAutomatica": not demands.justification,
    }
    return reply(dialect.settings_reply, content)


def latest(bank: Bank, ask: Ask) -> Answer:
    dialect = bank.dialect
    people = list(bank.staff) if dialect.list_ignores_person else [_asked_about(bank, ask)]
    punches = [one for person in people for one in bank.inclusions[person] if _listed(bank, one)]
    punches.sort(key=lambda punch: punch.arrived_at)
    rows = [_row(bank, punch) for punch in punches[-dialect.list_length :]]
    return reply(dialect.list_reply, rows if dialect.list_oldest_first else rows[::-1])


def include(bank: Bank, ask: Ask) -> Answer:
    """Queue a punch. Nothing in the request tells a repeat from a new one."""
    punch = _read_punch(bank, ask.body)
    employee, dialect = punch.employee, bank.dialect
    if not employee.employed_on(punch.at.date()):
        raise RefusedError("Cpf", "O funcionário não está ativo na data informada.")
    if not employee.may_punch and dialect.permission != "ignored":
        _turn_down(punch, RefusedError("Cpf", NOT_PERMITTED), dialect.permission != "enforced")
    if punch.offline and dialect.offline in ("refused", "rejected_later"):
        _turn_down(punch, RefusedError("MarcacaoOffline", NO_OFFLINE), dialect.offline != "refused")
    demands = employee.demands or bank.demands
    if unmet := _unmet(demands, punch, ask.body.text("IdentificacaoDispositivo", 50)):
        _turn_down(punch, unmet, demands.rejected_later)
    if not _vanishes(bank, punch):
        if punch.rejection is None and bank.coming_rejections.get(employee):
            punch.rejection = bank.coming_rejections[employee].popleft()
        bank.enqueue(punch)
    return _taken(dialect)


def _asked_about(bank: Bank, ask: Ask) -> Employee:
    return bank.staff.named(ask.query, "cpf" if ask.by_cpf else "pis")


def _read_punch(bank: Bank, body: Fields) -> Punch:
    for name in ("Cpf", "Pis"):
        body.text(name, 12)  # too short for a masked CPF
    given = body.moment("DataHora") if body.flag("MarcacaoOffline") else None
    latitude, longitude = body.number("Latitude"), body.number("Longitude")
    location = None
    if latitude is not None and longitude is not None:
        location = Location(latitude, longitude, body.number("Precisao"))
    employee = bank.staff.named(body, "Cpf", "Pis")
    return Punch(
        employee,
        _stamp(bank, employee, given).replace(microsecond=0),
        arrived_at=bank.now(),
        offline=given is not None,
        given=given,
        justification=body.text("Justificativa", 255).strip() or None,
        location=location,
        address=body.text("Endereco", 255) or None,
        photo=body.text("Foto") or None,
    )


def _stamp(bank: Bank, employee: Employee, given: datetime | None) -> datetime:
    offline = bank.dialect.offline
    if given is None or offline == "stamped_on_arrival":
        return bank.localize(bank.local_now(), employee)
    if offline == "to_the_minute":
        given = given.replace(second=0)
    elif given.tzinfo is None and offline in ("read_as_utc", "read_in_bank_zone"):
        given = given.replace(tzinfo=UTC if offline == "read_as_utc" else bank.zone)
    return bank.localize(given, employee)


def _turn_down(punch: Punch, refusal: RefusedError, later: bool) -> None:
    if not later:
        raise refusal
    punch.rejection = punch.rejection or str(refusal)


def _unmet(demands: Demands, punch: Punch, device: str) -> RefusedError | None:
    if demands.justification and punch.justification is None:
        return RefusedError("Justificativa", "O campo Justificativa é obrigatório.")
    if demands.photo and punch.photo is None:
        return RefusedError("Foto", "É obrigatório enviar a foto do funcionário.")
    if demands.location and (punch.location is None or punch.location.accuracy is None):
        return RefusedError("Latitude", "É obrigatório informar a localização.")
    if demands.device not in (None, device):
        return RefusedError("IdentificacaoDispositivo", "Dispositivo não autorizado.")
    return None


def _vanishes(bank: Bank, punch: Punch) -> bool:
    if punch.offline and bank.dialect.offline == "dropped":
        return True
    return bank.dialect.repeats_merged and any(
        other.rejection is None and other.at.replace(second=0) == punch.at.replace(second=0)
        for other in bank.inclusions[punch.employee]
    )


def _taken(dialect: Dialect) -> Answer:
    match dialect.include_reply:
        case "empty":
            return None
        case "text":
            return web.Response(text="OK")
        case "json":
            return {"Sucesso": True, "Mensagem": "Ponto incluído com sucesso."}
        case "true":
            return web.json_response(True)
        case "400":
            raise RefusedError("", "Ocorreu um erro ao processar a solicitação.")
        case status:
            return web.Response(status=int(status))


def _listed(bank: Bank, punch: Punch) -> bool:
    dialect = bank.dialect
    if dialect.list_lag and (bank.now() - punch.arrived_at).total_seconds() < dialect.list_lag:
        return False
    if punch.offline and dialect.list_offline == "omitted":
        return False
    return {
        "all": True,
        "pending": punch.status is Status.PENDING,
        "decided": punch.status is not Status.PENDING,
        "accepted": punch.status is Status.ACCEPTED,
        "own": punch.origin is Origin.INTEGRATION,
    }[dialect.list_holds]


def _row(bank: Bank, punch: Punch) -> Json:
    dialect, at = bank.dialect, punch.at
    if punch.offline and dialect.list_offline == "to_the_minute":
        at = at.replace(second=0)
    elif punch.offline and dialect.list_offline == "at_arrival":
        at = bank.clock_at(punch.arrived_at).astimezone(at.tzinfo)
    status = Status.PENDING if dialect.list_status == "always_pending" else punch.status
    spellings = {"digits": str(status.value), "words": STATUS_WORDS[status], "missing": None}
    latitude, longitude, accuracy = punch.location or (None, None, None)
    return {
        "DataHora": write_time(dialect.list_times, at),
        "Endereco": punch.address,
        "Latitude": latitude,
        "Longitude": longitude,
        "Precisao": accuracy,
        "Status": spellings.get(dialect.list_status, status),
        "MotivoRejeicao": punch.rejection if status is Status.REJECTED else None,
    }
