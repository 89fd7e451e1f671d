"""What the tests of the promise have people do, and the words that they look for."""

import json
import re
from datetime import timedelta
from unittest import mock

from tests.support.verdicts import verdicts_by_dm

INCLUDE, LIST, LEAVES = "Incluir", "InclusaoPonto/Pendencias", "FuncionariosAfastamentos"
CARD, SETTINGS = "Batidas", "InclusaoPonto/Configuracoes"
POST = "chat.postMessage"

SAVED, NOTHING_RECORDED = "foi salvo", "Nada foi registrado"
ACCEPTED, REJECTED, DELAYED = "foi aceito", "rejeitado", "está atrasado"
NOT_RECORDED, UNCONFIRMED = "não foi registrado", "Não consegui confirmar"
KEPT_ITS_TIME = "manteve o horário"
OUTAGE, OUTAGE_OVER = "está indisponível", "voltou"
FILED, FILING_DELAYED = "aprovado", "não está respondendo"
MISTIMED = "horário errado"
_KINDS = (MISTIMED, ACCEPTED, REJECTED, DELAYED, NOT_RECORDED, UNCONFIRMED)
_KINDS += (OUTAGE, OUTAGE_OVER, FILED, FILING_DELAYED)


def without_read_pauses():
    """The client waits real time before it repeats a read, which a moved clock cannot skip."""
    return mock.patch("secullum.session.RETRY_PAUSES", (0, 0))


def heard(user):
    """Each DM, as the phrase that marks its kind. The day's DM counts once for each verdict."""
    kinds = []
    for dm, verdicts in verdicts_by_dm(user):
        kind = next((kind for kind in _KINDS if kind in dm.text), dm.text)
        kinds += [kind] * (len(verdicts) if kind == ACCEPTED else 1)
    return kinds


async def punch(user):
    reply = await user.command("/ponto bater")
    if "Registrar mesmo assim" in (answer := await reply.message()).buttons:
        await user.click(answer, "Registrar mesmo assim")  # within two minutes of the last
    await reply.message(SAVED)
    return reply


async def show_that_the_list_works(world, *, late_too=False):
    """Three colleagues punch as usual, after which the bot believes what the list lacks."""
    colleagues = [world.hire(f"Colega {number}") for number in range(3)]
    await world.start()
    for colleague in colleagues:
        await punch(colleague)
    await world.wait(seconds=30, step=30)
    if late_too:
        world.secullum.faults.status(429, INCLUDE, headers={"Retry-After": "25"})
        await world.wait(seconds=60, step=60)
        await punch(colleagues[0])
        await world.wait(seconds=30, step=5)


async def correction_offered(user):
    """The time that the form behind their last DM's button is filled in with."""
    await user.click(user.dms[-1], "Pedir correção")
    form = await user.modal("Horário")
    return re.search(r'"initial_time": "(.*?)"', json.dumps(form.blocks))[1]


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


async def requests_to_decide(company, users):
    """HR's one message about the leaves that these people ask for now."""
    message = await request_to_decide(company, users[0])
    for user in users[1:]:
        await ask_for_leave(company, user)
        await message.showing(user.name)
    return message


async def request_to_decide(company, user):
    """HR's message about a leave that the person asks for now."""
    await ask_for_leave(company, user)
    return await company.hr.dm(user.name)
