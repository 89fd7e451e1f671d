"""What the tests of the promise have people do, and the words that they look for."""

from datetime import timedelta
from unittest import mock

INCLUDE, LIST, LEAVES = "Incluir", "InclusaoPonto/Pendencias", "FuncionariosAfastamentos"
POST = "chat.postMessage"

SAVED, NOTHING_RECORDED = "foi salvo", "Nada foi registrado"
ACCEPTED, REJECTED, DELAYED = "foi aceito", "rejeitado", "está atrasado"
NOT_RECORDED, UNCONFIRMED = "não foi registrado", "Não consegui confirmar"
KEPT_ITS_TIME = "manteve o horário"
OUTAGE, OUTAGE_OVER = "está indisponível", "voltou"
FILED, FILING_DELAYED = "aprovado", "não está respondendo"
_KINDS = (ACCEPTED, REJECTED, DELAYED, NOT_RECORDED, UNCONFIRMED)
_KINDS += (OUTAGE, OUTAGE_OVER, FILED, FILING_DELAYED)


def without_read_pauses():
    """The client waits real time before it repeats a read, which a moved clock cannot skip."""
    return mock.patch("secullum.session.RETRY_PAUSES", (0, 0))


def heard(user):
    """Each DM, as the phrase that marks its kind."""
    return [next((kind for kind in _KINDS if kind in dm.text), dm.text) for dm in user.dms]


async def punch(user):
    reply = await user.command("/ponto bater")
    await reply.message(SAVED)
    return reply


def times(company, user):
    return [it.at for it in company.punches(user)]


def leaves(company, user):
    return company.secullum.leaves(company.record(user))


async def ask_for_leave(company, user, days_ahead=30):
    day = company.secullum.today() + timedelta(days=days_ahead)
    user.close_modals()
    await user.command("/ponto afastamento")
    form = await user.modal("Primeiro dia")
    return await form.submit({"Tipo": "Férias", "Primeiro dia": day, "Último dia": day})


async def request_to_decide(company, user):
    """HR's message about a leave that the person asks for now."""
    await ask_for_leave(company, user)
    return await company.hr.dm(user.name)
