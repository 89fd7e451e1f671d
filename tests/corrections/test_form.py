from datetime import date, datetime

import pytest

from handlers.kit.mending import OPEN_CORRECTION
from sandbox.secullum import NIGHT
from tests.corrections.steps import (
    MONDAY,
    REASON,
    TODAY,
    TUESDAY,
    approve,
    ask,
    card,
    justify,
    open_form,
    work,
)
from tests.support.teams import close_period

FULL = ("08:00", "12:00", "13:00", "17:00")


@pytest.mark.parametrize("word", ["corrigir", "ajustar", "correção", "correct", "fix"])
async def test_it_opens_on_the_latest_day_that_lacks_a_punch(world, ana, word):
    work(world, ana, "08:02", "12:01", "13:03", day=MONDAY)
    work(world, ana, *FULL)
    form = await open_form(ana, word)
    assert (form.values["Dia"], form.values["O que fazer"]) == ("2026-03-09", "Incluir batidas")
    assert "08:02 → 12:01\n13:03 → —" in form.text
    assert "Prevista para as 17:00" in form.text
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
    assert (values["Horário"], values["Motivo"]) == ("08:00", REASON)


async def test_a_failed_punch_of_a_night_shift_opens_on_its_row(world):
    nelson = world.hire("Nélson Araújo", schedule=NIGHT)
    work(world, nelson, "22:00", "02:00", "03:00")
    await world.start()
    await nelson.forge_click(OPEN_CORRECTION, "2026-03-11T06:02:41")
    form = await nelson.modal("Motivo")
    shown = [form.values[label] for label in ("Dia", "Horário")]
    assert shown == ["2026-03-10", "06:02"]

    await form.submit({"Motivo": REASON})
    assert "incluir 06:02 de qua 11/03" in (await approve(world)).text
    assert card(world, nelson) == ["22:00", "02:00", "03:00", "06:02"]


async def test_a_time_to_come_is_an_inline_error(world, ana):
    assert "não chegou" in (await ask(ana, "08:01", command="corrigir hoje")).errors["Horário"]


async def test_the_same_request_cannot_wait_twice(world, ana):
    work(world, ana, "08:00", "12:00", "13:00")
    await ask(ana, "17:00")
    assert "já pediu" in (await ask(ana, "17:01")).errors["O que fazer"]
    assert "Já pedido: incluir 17:00" in ana.modals[-1].text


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
    await close_period(world, world.clock.today.replace(day=9))
    await ask(ana, "08:00", command="corrigir 09/03")
    await world.wait(minutes=16, step=960)  # or both would share a DM
    await ask(ana, "08:00")
    await world.settle()
    assert ["já fechado" in dm.text for dm in world.hr.dms] == [True, False]


async def test_the_approver_sees_the_justification_that_would_be_erased(world, ana):
    await justify(ana)
    message = await approve(world)
    assert "Atestado" not in message.notification
    await ask(ana, "08:00")
    assert "apaga a justificativa ATESTAD" in (await approve(world)).text
    assert card(world, ana) == ["08:00", None, "ATESTAD", "ATESTAD"]


async def test_a_day_before_the_admission_is_an_inline_error(world):
    ana = world.hire("Ana Ribeiro", admitted=date(2026, 3, 2))
    await world.start()
    form = await open_form(ana)
    await form.choose("Dia", date(2026, 3, 1))
    form = await ana.modal("admissão")
    assert "admissão" in (await form.submit({"Horário": "08:00", "Motivo": REASON})).errors["Dia"]


@pytest.mark.parametrize(
    ("times", "field", "words"),
    [
        (["13:01"], "Horário", "já tem uma batida às 13:00"),
        (["17:00", "17:00"], "Horário 2", "já tem uma batida às 17:00"),
        ([], "Horário", "Escolha um horário"),
    ],
)
async def test_a_time_that_does_not_fit_is_an_inline_error(world, ana, times, field, words):
    work(world, ana, "08:10", "13:00")
    assert words in (await ask(ana, *times)).errors[field]


async def test_a_reason_is_needed_and_a_tap_gives_one(world, ana):
    work(world, ana, *FULL[:3])
    form = await open_form(ana)
    assert "motivo" in (await form.submit({"Horário": "17:00"})).errors["Motivo"]
    await form.submit({"O que houve?": "Trabalho externo"})
    assert "Motivo: Trabalho externo" in (await approve(world)).text


async def test_more_fields_are_a_click_away(world, ana):
    work(world, ana, *FULL)
    form = await open_form(ana)
    form.fill({"Horário": "19:00"})
    await ana.click(form, "Mais um horário")
    await (await ana.modal("Horário 2")).submit({"Horário 2": "00:30", "Motivo": "Chamado"})
    assert "incluir 19:00, 00:30 de qua 11/03" in (await approve(world)).text
    assert card(world, ana) == [*FULL, "19:00", "00:30"]


async def test_a_remedy_that_was_ticked_too_late_for_its_fields_shows_them(world, ana):
    work(world, ana, *FULL)
    await (await open_form(ana)).submit({"O que fazer": "Desconsiderar", "Motivo": REASON})
    await ana.modal("qual batida?")
    await world.settle()
    assert world.hr.dms == []


@pytest.mark.parametrize(
    ("phrase", "expected"),
    [
        ("esqueci de bater ontem às 18h", {"Dia": "2026-03-10", "Horário": "18:00"}),
        ("corrigir ontem 08:00 12:00 13:00 17:00", {"Horário": "13:00", "Horário 2": "17:00"}),
        ("entrada 07:30", {"Dia": "2026-03-11", "Horário": "07:30"}),
        ("bati errado", {"Dia": "2026-03-10", "Desconsiderar qual batida?": "12:00"}),
        ("apagar batida de ontem 08:20", {"Desconsiderar qual batida?": "08:10"}),
        ("apagar a entrada de ontem", {"Desconsiderar qual batida?": "08:10"}),
        ("corrigir ontem", {"O que fazer": "Incluir batidas"}),
        ("justificar 12/03", {"Dia": "2026-03-12", "Períodos": "08:00-12:00, 13:00-17:00"}),
        ("médico amanhã de manhã", {"Dia": "2026-03-12", "Períodos": "08:00-12:00"}),
        ("justificar falta ontem", {"Períodos": "13:00-17:00"}),
        ("justificar atraso ontem", {"Fora das": "08:00", "Até as": "08:10"}),
        ("vou atrasar 30 min", {"Dia": "2026-03-11", "Fora das": "08:00", "Até as": "08:30"}),
        ("vou sair mais cedo amanhã às 15h", {"Fora das": "15:00", "Até as": "17:00"}),
    ],
)
async def test_it_opens_filled_in_with_what_was_said(world, ana, phrase, expected):
    work(world, ana, "08:10", "12:00")
    values = (await open_form(ana, phrase)).values
    assert {label: values.get(label) for label in expected} == expected


async def test_in_mid_shift_today_is_the_running_shift(world):
    nelson = world.hire("Nélson Araújo", schedule=NIGHT)
    world.clock.advance(hours=17, minutes=55)
    work(world, nelson, "22:00", day=TODAY)
    await world.start()
    assert (await open_form(nelson, "corrigir hoje")).values["Dia"] == "2026-03-11"


async def test_a_blank_field_hints_at_a_punch_that_no_typed_time_stands_for(world, ana):
    text = (await open_form(ana, "corrigir ontem 18:00")).text
    assert [f"Prevista para as {it}" in text for it in FULL] == [True, True, True, False]


async def test_a_punch_that_was_skipped_today_comes_before_older_days(world, ana):
    world.clock.advance(hours=4, minutes=10)
    work(world, ana, "12:00", day=TODAY)
    assert (await open_form(ana, "esqueci")).values["Dia"] == "2026-03-11"


async def test_one_forgotten_punch_is_of_a_day_that_has_the_others(world, ana):
    work(world, ana, *FULL[:3], day=MONDAY)
    assert (await open_form(ana, "esqueci a saída")).values["Dia"] == "2026-03-09"
