from datetime import date, datetime

import pytest

from handlers.punches.notices import OPEN_CORRECTION
from sandbox.secullum import NIGHT
from tests.corrections.steps import (
    MONDAY,
    REASON,
    TUESDAY,
    approve,
    ask,
    card,
    justify,
    open_form,
    work,
)

FULL = ("08:00", "12:00", "13:00", "17:00")


@pytest.mark.parametrize("word", ["corrigir", "ajustar", "correção", "correct", "fix"])
async def test_it_opens_on_the_latest_day_that_lacks_a_punch(world, ana, word):
    work(world, ana, "08:02", "12:01", "13:03", day=MONDAY)
    work(world, ana, *FULL)
    form = await open_form(ana, word)
    assert (form.values["Dia"], form.values["Coluna"]) == ("2026-03-09", "Saída 2")
    assert "Entrada 2: 13:03 · Saída 2: —" in form.text
    assert form.values["Horário"] == ""


async def test_with_nothing_amiss_it_opens_on_today(world, ana):
    world.secullum.fill_card(world.record(ana), date(2026, 2, 1), TUESDAY)
    assert (await open_form(ana, "corrigir")).values["Dia"] == "2026-03-11"


async def test_picking_another_day_keeps_what_was_typed(world, ana):
    work(world, ana, "12:01", "13:03", "17:00", day=MONDAY)
    work(world, ana, "08:00", "12:00", "13:00")
    form = await open_form(ana)
    form.fill({"Horário": "08:00", "Motivo": REASON})
    await form.choose("Dia", MONDAY)
    values = (await ana.modal("13:03")).values
    assert (values["Coluna"], values["Horário"], values["Motivo"]) == ("Entrada 1", "08:00", REASON)


async def test_a_failed_punch_of_a_night_shift_opens_on_its_row(world):
    nelson = world.hire("Nélson Araújo", schedule=NIGHT)
    work(world, nelson, "22:00", "02:00", "03:00")
    await world.start()
    await nelson.forge_click(OPEN_CORRECTION, "2026-03-11T06:02:41")
    form = await nelson.modal("Motivo")
    shown = [form.values[label] for label in ("Dia", "Coluna", "Horário")]
    assert shown == ["2026-03-10", "Saída 2", "06:02"]

    await form.submit({"Motivo": REASON})
    assert "Saída 2 às 06:02 de qua 11/03" in (await approve(world)).text
    assert card(world, nelson) == ["22:00", "02:00", "03:00", "06:02"]


@pytest.mark.parametrize(
    ("time", "column", "field", "words"),
    [
        ("12:30", "Saída 2", "Horário", "depois de 13:00"),
        ("13:00", "Saída 2", "Horário", "já tem uma batida"),
        ("07:55", "Entrada 1", "Coluna", "não pode ser alterada"),
        ("08:30", "Entrada 1", "Coluna", "não pode ser alterada"),
        ("17:00", "Saída 1", "Horário", "antes de 13:00"),
    ],
)
async def test_a_time_that_does_not_fit_is_an_inline_error(world, ana, time, column, field, words):
    work(world, ana, "08:10", "12:00", "13:00")
    sent = await ask(ana, time, column)
    assert words in sent.errors[field]
    assert ana.modals[-1].values["Motivo"] == REASON


async def test_a_time_to_come_is_an_inline_error(world, ana):
    assert "não chegou" in (await ask(ana, "08:01", command="corrigir hoje")).errors["Horário"]


@pytest.mark.parametrize(
    ("day", "words"), [(date(2026, 3, 12), "não chegou"), (date(2026, 3, 1), "admissão")]
)
async def test_a_day_outside_the_employment_is_an_inline_error(world, day, words):
    ana = world.hire("Ana Ribeiro", admitted=date(2026, 3, 2))
    await world.start()
    form = await open_form(ana)
    await form.choose("Dia", day)
    form = await ana.modal(words)
    sent = await form.submit({"Dia": day, "Horário": "08:00", "Motivo": REASON})
    assert words in sent.errors["Dia"]


async def test_the_same_request_cannot_wait_twice(world, ana):
    work(world, ana, "08:00", "12:00", "13:00")
    await ask(ana, "17:00")
    assert "já pediu" in (await ask(ana, "17:05", "Saída 2")).errors["Coluna"]
    assert "Já pedido: Saída 2 às 17:00" in ana.modals[-1].text


async def test_the_form_notices_a_day_that_changed_while_it_was_open(world, ana):
    work(world, ana, "08:00", "12:00", "13:00")
    form = await open_form(ana)
    world.secullum.wall_punch(world.record(ana), datetime(2026, 3, 10, 17, 4))
    await form.submit({"Horário": "17:00", "Motivo": REASON})
    form = await ana.modal("mudou enquanto")
    await world.settle()
    assert "17:04" in form.text
    assert form.values["Motivo"] == REASON
    assert world.hr.dms == []


async def test_a_submission_does_not_wait_for_a_secullum_that_hangs(world, ana):
    work(world, ana, "08:00", "12:00", "13:00")
    form = await open_form(ana)
    world.secullum.faults.hold("Batidas")
    await form.submit({"Horário": "17:00", "Motivo": REASON})
    await ana.modal("Pedido enviado")


async def test_somebody_else_cannot_send_the_form(world, ana):
    form = await open_form(ana)
    await world.hr.forge_submission(form, {"Horário": "08:00", "Motivo": REASON})
    await world.hr.modal("expirou")


async def test_the_approver_is_warned_of_a_closed_period(world, ana):
    await world.start(PONTO_CLOSING_DAY="9")
    await ask(ana, "08:00", command="corrigir 09/03")
    await ask(ana, "08:00")
    await world.settle()
    assert ["já fechado" in dm.text for dm in world.hr.dms] == [True, False]


async def test_the_approver_sees_the_justification_that_would_be_erased(world, ana):
    await justify(ana)
    message = await approve(world)
    assert "Atestado" not in message.notification
    await ask(ana, "08:00", "Entrada 1")
    assert "apaga a justificativa ATESTAD" in (await approve(world)).text
    assert card(world, ana) == ["08:00", None, "ATESTAD", "ATESTAD"]
