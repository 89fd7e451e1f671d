import asyncio
import threading
from datetime import timedelta

import pytest

from sandbox.secullum import Demands
from tests.support.verdicts import accepted

ACCEPTED = """Seu dia, qua 11/03
✅ Entrada às 08:00 · saída prevista 17:00
Seu ponto foi aceito pelo Secullum · qua 11/03 · 08:00:07"""


@pytest.fixture
def ana(world):
    return world.hire("Ana Ribeiro")


def texts(user):
    return [dm.text for dm in user.dms]


async def test_a_punch_is_confirmed_at_once_and_its_verdict_is_one_dm(world, ana):
    world.secullum.verdict_delay = 55
    await world.start()
    clicked = world.clock.local

    reply = await world.say(ana, "/ponto bater")
    assert "08:00:07" in reply.text
    assert "a caminho" in reply.text
    await world.wait(seconds=40)
    assert ana.dms == []
    await world.wait(minutes=3)

    assert texts(ana) == [ACCEPTED]
    assert [(it.at, it.offline) for it in world.punches(ana)] == [(clicked, False)]
    assert world.secullum.calls.count("Incluir") == 1
    assert world.secullum.calls.count("InclusaoPonto/Pendencias/Cpf") == 2


async def test_a_rejection_gives_the_reason_as_text_and_what_to_do(world, ana):
    await world.start()
    cpf = world.record(ana).cpf
    world.secullum.reject_next(world.record(ana), f"<!channel> fora do perímetro: {cpf}")
    await ana.command("/ponto bater")
    await world.wait(minutes=1)

    [dm] = ana.dms
    assert "rejeitado" in dm.text
    assert "<!channel> fora do perímetro" in dm.text
    assert cpf not in dm.text
    assert "aceito" not in dm.text
    assert dm.buttons == ["Pedir correção"]


@pytest.mark.parametrize("missing", ["cpf", "pis"])
async def test_either_document_is_enough(world, missing):
    person = world.hire("João Peçanha", **{missing: ""})
    await world.start()
    await person.command("/ponto bater")
    await world.wait(minutes=1)
    assert texts(person) == [ACCEPTED]


async def test_the_earlier_manuals_server_works(world, ana):
    world.secullum.old_header = world.secullum.old_routes = True
    await world.start()
    await ana.command("/ponto bater")
    await world.wait(minutes=1)
    assert texts(ana) == [ACCEPTED]


async def test_a_redelivered_command_is_the_same_punch(world, ana):
    await world.start()
    reply = await ana.command("/ponto bater")
    await world.wait(seconds=2)
    await reply.redeliver()
    await world.wait(minutes=15, step=30)

    assert len(world.punches(ana)) == 1
    assert texts(ana) == [ACCEPTED]


async def test_a_second_punch_within_two_minutes_is_asked_about_and_keeps_its_time(world, ana):
    await world.start()
    await ana.command("/ponto bater")
    await world.wait(seconds=119)
    second = world.clock.local
    question = await world.say(ana, "/ponto bater")
    assert question.buttons == ["Registrar mesmo assim", "Descartar"]
    await world.wait(minutes=2)
    assert len(world.punches(ana)) == 1

    _, confirm = question.button("Registrar mesmo assim")
    await ana.click(question, "Registrar mesmo assim")
    await ana.forge_click(confirm["action_id"], confirm["value"])
    await world.wait(minutes=1)

    assert [(it.at, it.offline) for it in world.punches(ana)][1:] == [(second, True)]
    assert accepted(ana) == ["08:00:07", "08:02:06"]


async def test_a_punch_over_two_minutes_later_needs_no_question(world, ana):
    await world.start()
    await ana.command("/ponto bater")
    await world.wait(seconds=121)
    assert "a caminho" in (await world.say(ana, "/ponto bater")).text


async def test_a_held_punch_left_alone_expires_with_a_dm_and_cannot_be_revived(world, ana):
    await world.start()
    await ana.command("/ponto bater")
    question = await world.say(ana, "/ponto bater")
    confirm = question.button("Registrar mesmo assim")  # as a phone that is offline still shows
    await world.wait(minutes=11, step=30)
    assert "expirou e não foi registrado" in ana.dms[-1].text

    await ana.press(question, *confirm)
    await world.wait(minutes=1)
    assert "expirou" in question.text
    assert len(world.punches(ana)) == 1


async def test_a_discarded_punch_is_never_sent(world, ana):
    await world.start()
    await ana.command("/ponto bater")
    question = await world.say(ana, "/ponto bater")
    await ana.click(question, "Descartar")
    await world.wait(minutes=11, step=30)
    assert "descartado" in question.text
    assert len(world.punches(ana)) == 1
    assert texts(ana) == [ACCEPTED]


async def test_the_justification_is_asked_for_where_the_company_wants_one(world, ana):
    world.secullum.demands = Demands(justification=True)
    await world.start()
    clicked = world.clock.local
    reply = await world.say(ana, "/ponto bater")
    assert "Registrar com justificativa" in reply.buttons
    form = await ana.modal("Justificativa")
    await world.wait(minutes=2)
    assert world.secullum.calls.count("Incluir") == 0

    assert (await form.submit({"Justificativa": "   "})).errors
    await form.submit({"Justificativa": "Visita a *cliente*"})
    await world.wait(minutes=1)

    assert [(it.at, it.justification) for it in world.punches(ana)] == [
        (clicked, "Visita a *cliente*")
    ]
    assert texts(ana) == [ACCEPTED]


async def test_a_refusal_teaches_that_a_justification_is_wanted(world, ana):
    await world.start()
    world.secullum.edit(world.record(ana), demands=Demands(justification=True))
    clicked = world.clock.local
    await ana.command("/ponto bater")
    await world.wait(minutes=1)
    await ana.click(await ana.dm("justificativa"), "Registrar com justificativa")
    await (await ana.modal("Justificativa")).submit({"Justificativa": "Home office"})
    await world.wait(minutes=2)

    assert [it.at for it in world.punches(ana)] == [clicked]
    assert "precisa de uma justificativa" in (await world.say(ana, "/ponto bater")).text


async def test_a_verdict_that_takes_long_is_announced_once_and_still_delivered(world, ana):
    world.secullum.verdict_delay = 3 * 3600
    await world.start()
    await ana.command("/ponto bater")
    await world.wait(hours=4, step=300)
    waiting, verdict = texts(ana)
    assert "ainda não o processou" in waiting
    assert verdict == ACCEPTED


async def test_a_punch_that_fell_out_of_the_last_ten_is_found_on_the_card(world, ana):
    await world.start()
    await ana.command("/ponto bater")
    await world.settle()
    for minutes in range(2, 12):
        world.secullum.app_punch(world.record(ana), world.clock.local + timedelta(minutes=minutes))
    await world.wait(minutes=1)
    assert texts(ana) == [ACCEPTED]
    assert len(world.punches(ana)) == 1


async def test_a_punch_that_cannot_be_found_is_said_to_be_so_and_not_sent_again(world, ana):
    await world.start()
    world.secullum.reject_next(world.record(ana), "Fora do perímetro")
    await ana.command("/ponto bater")
    await world.settle()
    for minutes in range(2, 12):
        world.secullum.app_punch(world.record(ana), world.clock.local + timedelta(minutes=minutes))
    await world.wait(hours=24, step=3600)
    [_slow, dm] = ana.dms
    assert "Não consegui confirmar" in dm.text
    assert len(world.punches(ana)) == 1


@pytest.mark.parametrize(
    "typed",
    [
        "BATER",
        "  bater\u00a0 ponto ",
        "*bater*",
        "`bater`",
        "Bater o ponto!",
        "ba\u200bter",
        "punch",
    ],
)
async def test_a_clear_punch_command_punches_however_it_is_typed(world, ana, typed):
    await world.start()
    await ana.command(f"/ponto {typed}")
    await world.settle()
    assert len(world.punches(ana)) == 1


async def test_nothing_else_ever_punches(world, ana):
    await world.start()
    unclear = ["bater 08:00?", "bater amanhã", "não bater", "bater?", "~bater~", "batr", "punches"]
    for typed in [*unclear, "batidas", "pausa", "", "bater " + "x" * 200]:
        await world.say(ana, f"/ponto {typed}")
    await ana.command("/ponto bater 08:00")
    await ana.modal()
    await world.wait(minutes=1)
    assert world.secullum.calls.count("Incluir") == 0
    assert "Nada foi registrado" in ana.ephemerals[unclear.index("batr")].text
    assert "200 caracteres" in ana.ephemerals[-1].text


async def test_the_shortcut_punches(world, ana):
    await world.start()
    await ana.shortcut("punch")
    await ana.modal("a caminho")
    await world.settle()
    assert len(world.punches(ana)) == 1


async def test_pending_lists_each_punch_with_its_state(world, ana):
    await world.start()
    await ana.command("/ponto bater")
    await world.wait(minutes=2)
    world.secullum.reject_next(world.record(ana), "Fora do perímetro")
    await ana.command("/ponto bater")
    await world.wait(minutes=2)
    await ana.command("/ponto bater")
    await world.settle()

    lines = (await world.say(ana, "/ponto Pendência")).text.splitlines()
    assert lines[1:4] == [
        "qua 11/03 08:04:07 · ⏳ pendente no Secullum",
        "qua 11/03 08:02:07 · ❌ rejeitado · Fora do perímetro",
        "qua 11/03 08:00:07 · ✅ aceito",
    ]


async def test_a_file_that_will_not_upload_does_not_hold_up_a_verdict(world, ana):
    await world.start()
    world.slack.faults.status(503, "files.getUploadURLExternal", times=None)
    await world.say(ana, "/ponto exportar")
    await ana.command("/ponto bater")
    await world.wait(minutes=1)
    assert texts(ana) == [ACCEPTED]


async def test_long_reports_do_not_hold_up_a_punch(world, ana):
    await world.start()
    done = threading.Event()
    reports = asyncio.gather(
        *(world.bot.core.context.db.read(lambda _: done.wait()) for _ in range(12))
    )
    try:
        reply = await world.say(ana, "/ponto bater")
        await world.secullum.until(lambda: world.punches(ana))
    finally:
        done.set()
        await reports
    assert "a caminho" in reply.text
