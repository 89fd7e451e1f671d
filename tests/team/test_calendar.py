from datetime import date

import icalendar
import pytest

from tests.support.teams import answer_to

DOWNLOAD = "Baixar .ics"


def april(day):
    return date(2026, 4, day)


def entries(message):
    return [line for line in message.text.splitlines() if " · " in line]


async def events(world, user, message):
    await answer_to(world, user.click(message, DOWNLOAD))
    return icalendar.Calendar.from_ical(user.dms[-1].files[0].content).events


async def test_it_shows_the_teams_leaves_and_holidays_and_never_the_kind(world, staff):
    add, ana, bruno = world.secullum.add_leave, world.record(staff.ana), world.record(staff.bruno)
    add(ana, date(2026, 3, 2), date(2026, 3, 3))
    add(ana, april(6), april(20))
    add(bruno, date(2026, 3, 10), date(2026, 3, 12), "ATESTAD", "gripe")
    add(bruno, april(1), april(2), world.secullum.add_work_code())
    add(world.record(staff.caio), april(1), april(2))
    await world.start(PONTO_WORK_CODES="HOME")
    world.secullum.calls.clear()

    message = await world.say(staff.marcos, "/ponto calendário")
    assert entries(message) == [
        "ter 10/03 a qui 12/03 · Bruno Siqueira",
        "sex 03/04 · Feriado: Sexta-feira Santa",
        "seg 06/04 a seg 20/04 · Ana Ribeiro",
    ]
    assert [
        (it["summary"], it.start, it.end) for it in await events(world, staff.marcos, message)
    ] == [
        ("Bruno Siqueira: ausente", date(2026, 3, 10), date(2026, 3, 13)),
        ("Feriado: Sexta-feira Santa", april(3), april(4)),
        ("Ana Ribeiro: ausente", april(6), april(21)),
    ]
    assert len(world.secullum.calls) == 0


async def test_a_period_a_department_and_a_holiday_that_is_not_everybodys(world, staff):
    world.secullum.add_leave(world.record(staff.caio), date(2026, 2, 2), date(9999, 12, 31))
    await world.start(PONTO_HOLIDAYS="Vendas=15/07")
    july = await world.say(world.hr, "/ponto calendário 10/07 a 31/07")
    assert entries(july) == [
        "desde seg 02/02, sem data de volta · Caio Nunes",
        "qua 15/07 · Feriado (só Vendas)",
    ]
    assert (await events(world, world.hr, july))[0].end == date(2026, 8, 1)
    sales = await world.say(world.hr, "/ponto calendário 10/07 a 31/07 vendas")
    assert entries(sales) == ["qua 15/07 · Feriado"]
    assert "Nenhuma ausência" in (await world.say(staff.marcos, "/ponto calendário amanhã")).text


async def test_leaves_that_are_not_known_are_not_said_to_be_none(world, staff):
    fault = world.secullum.faults.html("FuncionariosAfastamentos", times=None)
    await world.start()
    text = (await world.say(staff.marcos, "/ponto calendário amanhã")).text
    assert "Não consegui ler" in text
    assert "Nenhuma" not in text
    fault.clear()
    await world.refresh()
    assert "Só conheço" in (await world.say(staff.marcos, "/ponto calendário agosto de 2027")).text


async def test_many_leaves_are_paged_and_all_in_the_file(world):
    names = [f"Pessoa {number:02} {'&;,' * 30}" for number in range(90)]
    for name in names:
        world.secullum.add_leave(world.secullum.hire(name), april(6), april(7))
    await world.start()
    seen = entries(page := await world.say(world.hr, "/ponto calendário 06/04"))
    while "Próxima" in page.buttons:
        await world.hr.click(page, "Próxima")
        await world.bot.core.dispatcher.idle()
        seen += entries(page := world.hr.ephemerals[-1])
    assert [line.partition(" · ")[2] for line in seen] == names
    in_the_file = await events(world, world.hr, page)
    assert [it["summary"] for it in in_the_file] == [f"{name}: ausente" for name in names]
    assert len({it["uid"] for it in in_the_file}) == 90


@pytest.mark.parametrize(
    "value", ["", "x y", "0001-01-01 9999-12-31", "2026-04-02 2026-04-01", "2026-01-01 2028-01-01"]
)
async def test_a_button_with_an_odd_value_sends_nothing(world, value):
    await world.start()
    await answer_to(world, world.hr.forge_click("calendar.file", value))
    assert world.hr.dms == []
