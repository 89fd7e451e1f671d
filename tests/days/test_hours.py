"""`/ponto hoje`, `/ponto horas` and `/ponto exportar`. The clock starts on Wednesday 11/03/2026."""

import json
import re
from datetime import date, datetime

import pytest

from sandbox.secullum.records import Leave
from sandbox.secullum.schedules import NIGHT

MONDAY, TUESDAY, WEDNESDAY = (date(2026, 3, day) for day in (9, 10, 11))
FULL_DAY = ("08:00", "12:00", "13:00", "17:00")


@pytest.fixture
async def ana(world):
    person = world.hire("Ana Ribeiro")
    await world.start()
    return person


def work(world, user, day, *times):
    world.secullum.work(world.record(user), day, *times)


def go_on_leave(world, user, first, last, code):
    employee = world.record(user)
    leave = Leave(1, employee, first, last, code, None, world.clock.local)
    world.secullum.cards.leaves[employee].append(leave)


def line(message, start):
    (found,) = (it for it in message.text.splitlines() if it.startswith(start) and "·" in it)
    return found


def row(message, day):
    """The difference, the hours and the punches, from the table."""
    (found,) = (it for it in message.text.splitlines() if it.startswith(day) and it.count("|") == 3)
    return found.split(" | ")[1:]


def chart_of(message):
    return next((it for it in message.raw["blocks"] if it["type"] == "data_visualization"), None)


@pytest.mark.parametrize(
    ("times", "hour", "label", "worked", "met_at"),
    [
        ((), 8, "Registrar entrada", None, None),
        (("08:10",), 10, "Registrar saída para intervalo", "01:50", "17:10"),
        (("08:10", "11:50"), 12, "Registrar volta do intervalo", "03:40", "17:10"),
        (("08:10", "12:00", "13:30"), 15, "Registrar saída", "05:20", "17:40"),
    ],
)
async def test_today_knows_what_comes_next(world, ana, times, hour, label, worked, met_at):
    world.clock.set(datetime(2026, 3, 11, hour))
    work(world, ana, WEDNESDAY, *times)
    reply = await world.say(ana, "/ponto")
    assert reply.buttons == [label]
    assert all(time in reply.text for time in times)
    if times:
        assert f"Trabalhado: ≈ {worked} de 08:00" in reply.text
        assert f"Saída prevista: ≈ {met_at}" in reply.text


async def test_a_punch_counts_once_from_the_click_until_it_is_on_the_card(world, ana):
    world.secullum.verdict_delay = 120
    await world.say(ana, "/ponto bater")
    await world.wait(minutes=1)
    assert "pendente" in line(await world.say(ana, "/ponto hoje"), "08:00")
    assert "Ainda não consta no cartão" in (await world.say(ana, "/ponto horas hoje")).text
    await world.wait(minutes=9, step=60)
    reply = await world.say(ana, "/ponto hoje")
    assert "aceito" in line(reply, "08:00")
    assert "Trabalhado: ≈ 00:10" in reply.text


async def test_a_rejected_punch_is_shown_and_does_not_count(world, ana):
    world.secullum.reject_next(world.record(ana), "Fora da área <!channel>")
    await world.say(ana, "/ponto bater")
    await world.wait(minutes=2)
    reply = await world.say(ana, "/ponto hoje")
    assert "rejeitado · Fora da área <!channel>" in line(reply, "08:00")
    assert "a batida das 08:00 não foi registrada" in reply.text
    assert reply.buttons == ["Corrigir", "Registrar entrada"]


async def test_an_accepted_punch_that_hr_took_off_the_card_stops_counting(world, ana):
    await world.say(ana, "/ponto bater")
    await world.wait(minutes=2)
    world.secullum.cards.row(world.record(ana), WEDNESDAY)[0] = None
    world.clock.advance(hours=2)
    reply = await world.say(ana, "/ponto hoje")
    assert "não consta no cartão" in line(reply, "08:00")
    assert reply.buttons == ["Registrar entrada"]


async def test_a_held_punch_can_be_confirmed_from_today(world, ana):
    await world.say(ana, "/ponto bater")
    await world.say(ana, "/ponto bater")
    reply = await world.say(ana, "/ponto hoje")
    await ana.click(reply, reply.buttons[0])
    await world.wait(minutes=1)
    assert len(world.punches(ana)) == 2


async def test_with_secullum_down_today_shows_what_is_known_and_dates_it(world, ana):
    work(world, ana, WEDNESDAY, "07:55")
    await world.say(ana, "/ponto hoje")
    world.clock.set(datetime(2026, 3, 11, 12))
    world.secullum.faults.status(400, "Batidas", times=None)
    await world.say(ana, "/ponto bater")
    reply = await world.say(ana, "/ponto hoje")
    assert "O Secullum não respondeu" in reply.text
    assert "Cartão lido às 08:00 de 11/03" in reply.text
    assert "Trabalhado: ≈ 04:05" in reply.text


async def test_today_does_not_wait_for_a_secullum_that_hangs(world, ana):
    gate = world.secullum.faults.hold("Batidas", times=None)
    reply = await world.say(ana, "/ponto")
    assert "Não consegui ler seu cartão" in reply.text
    assert reply.buttons == ["Registrar ponto"]
    assert gate.hits == 1


async def test_an_unlinked_person_is_offered_the_link(world):
    stranger = world.slack.add_user("Zeca Moura", email="zeca@example.org")
    await world.start()
    assert (await world.say(stranger, "/ponto")).buttons == ["Vincular minha conta"]


async def test_a_night_shift_keeps_its_order_and_its_day(world):
    nina = world.hire("Nina Prado", schedule=NIGHT)
    await world.start()
    world.clock.set(datetime(2026, 3, 11, 2, 0))
    work(world, nina, MONDAY, "22:00", "02:00", "03:00", "06:00")
    work(world, nina, TUESDAY, "22:00")
    await world.say(nina, "/ponto bater")
    today = await world.say(nina, "/ponto")
    assert "Turno de ter 10/03" in today.text
    assert "02:00 saída" in today.text
    assert today.buttons == ["Registrar volta do intervalo"]
    week = await world.say(nina, "/ponto semana")
    assert row(week, "seg") == ["00:00", "07:00", "22:00 02:00 03:00 06:00"]


async def test_each_kind_of_day_is_marked(world):
    ana = world.hire("Ana Ribeiro")
    await world.start(PONTO_HOLIDAYS="05/03 Dia da cidade")
    work(world, ana, date(2026, 3, 2), *FULL_DAY)
    work(world, ana, date(2026, 3, 3), *FULL_DAY[:3])
    go_on_leave(world, ana, date(2026, 3, 4), date(2026, 3, 4), "FERIAS")
    world.secullum.calls.clear()
    reply = await world.say(ana, "/ponto horas 02/03 a 07/03")
    assert [row(reply, day) for day in ("seg", "ter", "qua", "qui", "sex", "sáb")] == [
        ["00:00", "08:00", "08:00 12:00 13:00 17:00"],
        ["-", "04:00", "08:00 12:00 13:00 · ⚠️ falta uma batida"],
        ["-", "-", "Férias"],
        ["-", "-", "feriado: Dia da cidade"],
        ["-08:00", "-", "⚠️ sem batidas"],
        ["-", "-", "folga"],
    ]
    assert reply.buttons == ["Corrigir", "Corrigir"]
    assert "≈ 12:00 de 24:00 · diferença -08:00" in reply.text
    assert "Fora da diferença: 1 dia em que falta batida." in reply.text
    assert "/ponto totais" in reply.text
    assert "Férias" not in reply.notification
    await world.say(ana, "/ponto horas 02/03 a 07/03")  # Friday is asked about only once
    assert world.secullum.calls.by_route() == {"Batidas": 2, "Calcular": 1}
    worked, expected = chart_of(reply)["chart"]["series"]
    assert [point["value"] for point in worked["data"]] == [8, 4, 0, 0, 0, 0]
    assert [point["value"] for point in expected["data"]] == [8, 8, 0, 0, 8, 0]


async def test_nothing_is_expected_before_the_admission(world):
    novato = world.hire("Nilo Prado", admitted=TUESDAY)
    await world.start()
    assert row(await world.say(novato, "/ponto semana"), "seg") == ["-", "-", "fora do contrato"]


async def test_periods_are_read_with_or_without_the_command(world):
    ana = world.hire("Ana Ribeiro")
    await world.start(PONTO_CLOSING_DAY="20")
    for typed, period in {
        "horas": "05/03/2026 a 11/03/2026",
        "batidas ontem": "10/03/2026",
        "ontem": "10/03/2026",
        "*Semana*": "09/03/2026 a 11/03/2026",
        "semana passada": "02/03/2026 a 08/03/2026",
        "mês passado": "21/01/2026 a 20/02/2026",
        "last month": "21/01/2026 a 20/02/2026",
        "HORAS mes": "21/02/2026 a 11/03/2026",
    }.items():
        assert f"Suas horas, {period}\n" in (await world.say(ana, f"/ponto {typed}")).text


async def test_a_bad_period_gets_an_example_and_costs_no_call(world, ana):
    world.secullum.calls.clear()
    for typed, problem in {
        "horas 1x/03": "Não entendi",
        "horas 31/02/2026": "não existe",
        "horas 10/03/2026 a 01/03/2026": "termina antes",
        "exportar 01/01/2024 a 01/03/2026": "12 meses",
        "horas amanhã": "futuro",
    }.items():
        reply = await world.say(ana, f"/ponto {typed}")
        assert problem in reply.text
        assert "Por exemplo" in reply.text
    assert len(world.secullum.calls) == 0


@pytest.mark.parametrize(
    ("first", "days", "unit", "points"),
    [
        ("19/02/2026", 20, "dia", 20),
        ("18/02/2026", 21, "semana", 4),
        ("11/03/2025", 365, "mês", 13),
    ],
)
async def test_a_long_period_keeps_every_day_and_groups_the_chart(
    world, ana, first, days, unit, points
):
    world.secullum.fill_card(world.record(ana), date(2025, 3, 11), TUESDAY)
    reply = await world.say(ana, f"/ponto horas {first} a 10/03/2026")
    listed = reply.text.partition("≈ Horas por")[0]
    assert len(re.findall(r"^\w{3} \d\d/\d\d [|·]", listed, re.MULTILINE)) == days
    assert f"por {unit}" in chart_of(reply)["title"]
    assert len(chart_of(reply)["chart"]["axis_config"]["categories"]) == points


async def test_where_slack_refuses_the_chart_the_days_still_arrive(world, ana):
    world.expects_refusals = True
    world.slack.refuse_tables_and_charts()
    work(world, ana, MONDAY, *FULL_DAY)
    reply = await world.say(ana, "/ponto semana")
    assert chart_of(reply) is None
    assert "08:00 12:00 13:00 17:00" in line(reply, "seg")


async def test_the_export_arrives_once_after_a_hiccup_and_holds_no_formula(world, ana):
    work(world, ana, MONDAY, *FULL_DAY, "18:00", "19:30")
    go_on_leave(world, ana, TUESDAY, TUESDAY, "=1+1")
    world.slack.faults.status(503, "files.getUploadURLExternal")
    await world.say(ana, "/ponto exportar 09/03 a 10/03")
    await world.wait(seconds=20)
    ((file,),) = (message.files for message in ana.dms)
    assert file.name == "ponto-2026-03-09-2026-03-10.csv"
    assert file.content.decode().split("\r\n") == [
        "\ufeffData;Dia da semana;Entrada 1;Saída 1;Entrada 2;Saída 2;Entrada 3;Saída 3;"
        "Trabalhado (estimativa);Previsto;Observações",
        "09/03/2026;seg;08:00;12:00;13:00;17:00;18:00;19:30;09:30;08:00;",
        "10/03/2026;ter;;;;;;;00:00;00:00;'=1+1",
        "",
    ]


async def test_rows_of_another_employee_are_never_shown(world, ana):
    row = {"FuncionarioId": 987654, "Data": "2026-03-10T00:00:00", "Entrada1": "07:13"}
    world.secullum.faults.status(
        200, "Batidas", body=json.dumps([row]), content_type="application/json"
    )
    reply = await world.say(ana, "/ponto ontem")
    assert "07:13" not in reply.text
    assert "não encontrou o cadastro" in reply.text
