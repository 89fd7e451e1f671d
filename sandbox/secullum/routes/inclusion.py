"""`InclusaoPonto`: making a punch, and learning its verdict."""

from sandbox.secullum.bank import Bank
from sandbox.secullum.records import Demands, Employee, Json, Location, Punch, Status
from sandbox.secullum.wire import Ask, Fields, RefusedError, write_moment


def settings(bank: Bank, ask: Ask) -> Json:
    employee = _asked_about(bank, ask)
    demands = employee.demands or bank.demands
    return {
        "DataHoraServidor": write_moment(bank.local_now().replace(microsecond=0)),
        "OrigemHorario": "0",
        "FuncionarioAfastado": bank.cards.leave_on(employee, bank.today()) is not None,
        "ExigirCapturaFotoPonto": demands.photo,
        "TipoCameraCapturaFotoPonto": 0,
        "JustificativaAutomatica": not demands.justification,
    }


def last_ten(bank: Bank, ask: Ask) -> list[Json]:
    return [_row(punch) for punch in reversed(bank.inclusions[_asked_about(bank, ask)][-10:])]


def include(bank: Bank, ask: Ask) -> None:
    """Queue a punch. Nothing tells a repeat from a new one."""
    punch = _read_punch(bank, ask.body)
    employee = punch.employee
    if not employee.employed_on(punch.at.date()):
        raise RefusedError("Cpf", "O funcionário não está ativo na data informada.")
    if not employee.may_punch:
        raise RefusedError("Cpf", "O funcionário não tem permissão para incluir ponto.")
    demands = employee.demands or bank.demands
    if unmet := _unmet(demands, punch, ask.body.text("IdentificacaoDispositivo", 50)):
        if not demands.rejected_later:
            raise unmet
        punch.rejection = str(unmet)
    elif bank.coming_rejections.get(employee):
        punch.rejection = bank.coming_rejections[employee].popleft()
    bank.enqueue(punch)


def _asked_about(bank: Bank, ask: Ask) -> Employee:
    return bank.staff.named(ask.query, "cpf" if ask.by_cpf else "pis")


def _read_punch(bank: Bank, body: Fields) -> Punch:
    for name in ("Cpf", "Pis"):
        body.text(name, 12)  # too short for a masked CPF
    offline = body.flag("MarcacaoOffline")
    at = bank.localize(body.moment("DataHora")) if offline else bank.local_now()
    latitude, longitude = body.number("Latitude"), body.number("Longitude")
    location = None
    if latitude is not None and longitude is not None:
        location = Location(latitude, longitude, body.number("Precisao"))
    return Punch(
        bank.staff.named(body, "Cpf", "Pis"),
        at.replace(microsecond=0),
        arrived_at=bank.now(),
        offline=offline,
        justification=body.text("Justificativa", 255).strip() or None,
        location=location,
        address=body.text("Endereco", 255) or None,
        photo=body.text("Foto") or None,
    )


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


def _row(punch: Punch) -> Json:
    latitude, longitude, accuracy = punch.location or (None, None, None)
    return {
        "DataHora": write_moment(punch.at),
        "Endereco": punch.address,
        "Latitude": latitude,
        "Longitude": longitude,
        "Precisao": accuracy,
        "Status": punch.status,
        "MotivoRejeicao": punch.rejection if punch.status is Status.REJECTED else None,
    }
