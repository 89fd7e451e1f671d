"""Each thing that is wrong with a day takes one form, one request and one approval."""

from datetime import date, datetime

import pytest

from handlers.kit.mending import OPEN_CORRECTION
from sandbox.secullum import PREMARKED
from tests.corrections.steps import (
    REASON,
    TODAY,
    TUESDAY,
    approve,
    ask,
    card,
    edits,
    open_form,
    tick,
    work,
)

FULL = ["08:00", "12:00", "13:00", "17:00"]
THURSDAY = date(2026, 3, 12)


async def open_from_button(user, action=OPEN_CORRECTION):
    await user.forge_click(action, str(TUESDAY))
    return await user.modal("Motivo")


async def test_a_forgotten_day(world, ana):
    await ask(ana, *reversed(FULL))
    assert "08:00 (manual) → 12:00 (manual)" in (await ana.modal("Pedido enviado")).text
    await approve(world)
    assert card(world, ana) == FULL
    assert (len(world.hr.dms), len(ana.dms)) == (1, 1)


async def test_a_punch_that_is_still_missing_keeps_its_cell(world, ana):
    work(world, ana, "17:00")
    await ask(ana, "08:00", "13:00")
    await approve(world)
    assert card(world, ana) == ["08:00", None, "13:00", "17:00"]


async def test_repeated_punches_are_ticked_and_the_rest_close_up(world, ana):
    work(world, ana, "08:00", "08:00", "12:00", "13:00", "17:00", "17:00")
    form = await open_from_button(ana)
    assert form.values["Desconsiderar qual batida?"] == "08:00 (repetida), 17:00 (repetida)"
    await form.submit()
    assert "Bati duas vezes" in (await approve(world)).text
    assert card(world, ana) == FULL


async def test_punches_out_of_order(world, ana):
    world.secullum.speak(card_order="arrival")
    for hour in (12, 8, 13, 17):
        world.secullum.wall_punch(world.record(ana), datetime(2026, 3, 10, hour))
    await (await open_from_button(ana)).submit()
    await approve(world)
    assert (card(world, ana), edits(world)) == (FULL, ["CartaoPonto/Troca"])


@pytest.fixture
def _left_after_midnight(world, ana):
    work(world, ana, "08:00", "12:00", "13:00", "17:00", "22:00")
    for hour, minute in ((0, 10), (7, 55)):
        world.secullum.wall_punch(world.record(ana), datetime(2026, 3, 11, hour, minute))
    assert card(world, ana, TODAY) == ["00:10", "07:55"]


@pytest.mark.usefixtures("_left_after_midnight")
@pytest.mark.parametrize("is_reply_lost", [False, True])
async def test_an_exit_on_the_next_days_row_is_moved(world, ana, is_reply_lost):
    form = await open_form(ana, "corrigir ontem 00:10")
    assert form.values["Mover qual batida?"] == "00:10 de qua 11/03 para ter 10/03"
    await form.submit()
    if is_reply_lost:
        world.secullum.faults.cut("CartaoPonto/TrocaDia", after_commit=True)
    assert "Depois · qua 11/03\n07:55 → —" in (await approve(world)).text
    await world.wait(minutes=1)
    assert (card(world, ana), card(world, ana, TODAY)) == ([*FULL, "22:00", "00:10"], ["07:55"])
    await ana.dm("aprovado")


@pytest.mark.usefixtures("_left_after_midnight")
async def test_it_cannot_be_put_on_both_days(world, ana):
    assert "caiu em outro dia" in (await ask(ana, "00:10")).errors["Horário"]


async def test_several_remedies_in_one_request(world, ana):
    work(world, ana, "13:00", "15:00")
    form = await open_form(ana)
    await tick(form, "Incluir", "Desconsiderar", "Justificar", shows="Períodos")
    values = {"Horário": "17:00", "qual batida?": "15:00", "Períodos": "08:00-12:00"}
    await form.submit(values | {"Justificativa": "Atestado", "Motivo": REASON})
    await approve(world)
    assert card(world, ana) == ["ATESTAD", "ATESTAD", "13:00", "17:00"]


async def test_a_punch_that_awaits_its_verdict_shows_and_its_twin_is_refused(world, ana):
    sending = world.secullum.faults.hold("Incluir")
    await ana.command("/ponto bater")
    await sending.reached()
    sent = await ask(ana, "08:00", command="corrigir hoje")
    assert "08:00: batida feita, a caminho" in ana.modals[-1].text
    assert "já está a caminho" in sent.errors["Horário"]
    sending.release()


@pytest.mark.parametrize("is_on_card", [False, True])
async def test_a_fresh_punch_is_undone_for_good(world, ana, is_on_card):
    outage = world.secullum.faults.status(429, "Incluir", times=None)
    if is_on_card:
        outage.clear()
    await ana.command("/ponto bater")
    await world.wait(seconds=40)
    await (await open_form(ana, "bati errado")).submit({"O que houve?": "engano"})
    await approve(world)
    outage.clear()
    await world.wait(minutes=4, step=15)
    assert (card(world, ana, TODAY), edits(world)) == ([], ["CartaoPonto"])
    await ana.dm("desconsiderar 08:00")
    assert "Nenhuma batida" in (await open_form(ana, "corrigir hoje")).text


async def ask_ahead(world, ana):
    form = await open_form(ana, "médico amanhã de manhã")
    await form.submit({"Justificativa": "Atestado", "O que houve?": "Consulta"})
    await approve(world)


async def test_half_a_day_ahead_waits_until_secullum_takes_it(world, ana):
    closed = world.secullum.faults.status(400, "CartaoPonto/Justificativa", times=None)
    await ask_ahead(world, ana)
    await ana.dm("ainda não deixa lançar")
    await ask(ana, "08:00")  # meanwhile, her other days are not held up
    await approve(world)
    assert card(world, ana) == ["08:00"]

    await world.wait(hours=29, step=3 * 3600)
    world.secullum.wall_punch(world.record(ana), datetime(2026, 3, 12, 13))
    closed.clear()
    await world.wait(hours=3, step=3600)
    assert card(world, ana, THURSDAY) == ["ATESTAD", "ATESTAD", "13:00"]
    assert sum("justificativa de 12/03" in dm.text for dm in ana.dms) == 2


async def test_half_a_day_ahead_is_on_the_card_before_that_day_starts(world, ana):
    await ask_ahead(world, ana)
    await world.wait(hours=21, step=3 * 3600)
    assert card(world, ana, THURSDAY) == ["ATESTAD", "ATESTAD"]
    await ana.dm("Já está no seu cartão")


async def test_lateness_goes_to_hr_as_a_task(world, ana):
    work(world, ana, "09:20", *FULL[1:])
    form = await open_from_button(ana)
    assert (form.values["Fora das"], form.values["Até as"]) == ("08:00", "09:20")
    await form.submit({"O que houve?": "Trânsito"})
    await ana.modal("o RH lança no Secullum")
    assert "09:20 → 12:00" in (await approve(world)).text
    await ana.dm("passei para o RH lançar: abonar das 08:00 às 09:20")
    task = await world.hr.dm("Para lançar no Secullum: Ana Ribeiro")
    _, done = task.button("Já lancei")
    for _ in range(2):
        await world.hr.forge_click(done["action_id"], done["value"])
        await world.settle()
    assert (task.buttons, edits(world)) == ([], [])
    assert ["lançou seu pedido" in dm.text for dm in ana.dms] == [False, True]


async def test_a_task_that_waits_is_chased_and_not_asked_for_twice(world, ana):
    work(world, ana, "09:20", *FULL[1:])
    await (await open_from_button(ana)).submit({"O que houve?": "Trânsito"})
    await approve(world)
    again = await (await open_form(ana, "justificar ontem")).submit({"Motivo": "Trânsito"})
    assert "já pediu" in again.errors["O que fazer"]

    await world.wait(hours=73, step=73 * 3600)
    await ana.dm("ainda está com o RH")
    first, reminder = (dm for dm in world.hr.dms if "Para lançar" in dm.text)
    await world.hr.click(reminder, "Já lancei")
    await world.settle()
    assert first.buttons == reminder.buttons == []


async def test_a_day_before_a_transfer_is_shown_and_goes_to_hr(world, ana):
    work(world, ana, *FULL[:3])
    world.secullum.transfer(world.record(ana), TODAY)
    await world.start()
    form = await open_form(ana)
    assert "13:00 → —" in form.text
    assert "cadastro anterior" in form.text
    await form.submit({"Horário": "17:00", "Motivo": REASON})
    await approve(world)
    assert "13:00 → 17:00" in (await world.hr.dm("Para lançar")).text
    assert edits(world) == []


@pytest.mark.parametrize("shown", ["from_day_start", "from_entry", "with_exit"])
@pytest.mark.parametrize("forgotten", [["08:00"], ["17:00"], ["08:00", "17:00"]])
async def test_a_premarked_break_is_left_to_secullum(world, shown, forgotten):
    paula = world.hire("Paula Neves", schedule=PREMARKED.but(premarked=shown))
    await world.start()
    for clock in {"08:00", "17:00"} - set(forgotten):
        world.secullum.wall_punch(world.record(paula), datetime.fromisoformat(f"{TUESDAY} {clock}"))
    await ask(paula, *forgotten)
    await approve(world)
    await paula.dm("Já está no seu cartão")
    assert card(world, paula) == FULL


async def test_punches_on_a_day_of_leave_take_only_their_periods_code(world, ana):
    world.secullum.add_leave(world.record(ana), TUESDAY, TUESDAY)
    await ask(ana, "13:00", "17:00")
    assert "apaga a justificativa" in (await approve(world)).text
    await ana.dm("Já está no seu cartão")
    assert card(world, ana)[:4] == ["FERIAS", "FERIAS", "13:00", "17:00"]


async def test_half_a_day_is_shown_with_its_hours_and_its_name(world, ana):
    await ask_ahead(world, ana)
    asked = world.hr.dms[-1].text
    assert "justificar como “Atestado médico” (08:00–12:00)" in asked
    assert "ATESTAD" not in asked


async def test_half_a_day_that_waits_can_be_cancelled_and_is_never_written(world, ana):
    await ask_ahead(world, ana)
    await world.wait(hours=4, step=3600)  # past a second try
    listed = await world.say(ana, "/ponto cancelar folga de amanhã")
    assert "aprovado por @Helena Duarte, será lançado no dia" in listed.text
    await ana.click(listed, "Cancelar pedido")
    await world.wait(hours=30, step=3 * 3600)
    assert edits(world) == []
    assert world.hr.dms[-1].text.endswith("cancelado")


async def test_half_a_day_cannot_be_cancelled_once_its_writing_has_begun(world, ana):
    await ask_ahead(world, ana)
    waits = await ana.dm("ainda não deixa lançar")
    lost = world.secullum.faults.status(503, "CartaoPonto/Justificativa", times=None)
    await world.wait(hours=19, step=3600)
    await ana.click(waits, "Cancelar pedido")
    await world.settle()
    assert "Pedido cancelado" not in ana.seen()
    lost.clear()
    await world.wait(hours=2, step=1800)
    assert card(world, ana, THURSDAY) == ["ATESTAD", "ATESTAD"]
    assert "justificativa de 12/03" in (await world.say(ana, "/ponto minhas folgas")).text
