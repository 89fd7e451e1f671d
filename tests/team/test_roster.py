from datetime import date, datetime, timedelta

import pytest

from sandbox.secullum import NIGHT
from sandbox.secullum.schedules import EVENING, FLEXIBLE
from tests.support.teams import answer_to, choose_managers

TODAY = date(2026, 3, 11)  # a Wednesday


def groups(message):
    """Each heading's lines."""
    found = {}
    for line in message.text.replace("\n[Ver]", "").splitlines()[1:]:
        if line.endswith(")"):
            heading = found[line.split(" ", 1)[1].rpartition(" ")[0]] = []
        elif line and found:
            heading.append(line)
    return found


async def test_a_manager_sees_where_each_of_the_team_is(world, staff):
    def member(name, *times):
        record = world.record(world.hire(name, structure="Sul"))
        world.secullum.work(record, TODAY, *times)
        return record

    world.clock.set(datetime(2026, 3, 11, 12, 20))
    world.secullum.work(world.record(staff.ana), TODAY, "08:02")
    member("Dora Pires", "07:55", "12:01")
    world.secullum.add_leave(member("Eva Costa"), TODAY, TODAY, "ATESTAD", "gripe")
    world.secullum.dismiss(member("Fábio Luz"))
    world.hire("Gil Matos", structure="Sul", admitted=TODAY + timedelta(days=5))
    await world.start()

    message = await world.say(staff.marcos, "/ponto equipe")
    assert groups(message) == {
        "Em atraso": ["Bruno Siqueira · entrada prevista às 08:00"],
        "Trabalhando": ["Ana Ribeiro · desde 08:02"],
        "Em intervalo": ["Dora Pires · desde 12:01"],
        "Ausentes": ["Eva Costa · ausente"],
    }
    assert "ATESTAD" not in str(message.raw)


async def test_hr_sees_everyone_or_a_department_and_an_employee_nothing(world, staff):
    await world.start()
    assert "6 pessoas" in (await world.say(world.hr, "/ponto equipe")).text
    assert "3 pessoas" in (await world.say(world.hr, "/ponto team VENDAS")).text
    assert "Ela tem: Compras, Norte" in (await world.say(staff.olga, "/ponto equipe vendas")).text
    world.secullum.calls.clear()
    for command in ("equipe", "fechamento"):
        assert "permissão" in (await world.say(staff.ana, f"/ponto {command}")).text
    assert len(world.secullum.calls) == 0
    helps = [(await world.say(it, "/ponto ajuda")).text for it in (staff.ana, staff.olga, world.hr)]
    assert ["/ponto equipe [dia]" in it for it in helps] == [False, True, True]


async def test_a_night_shift_and_a_punch_that_secullum_lacks_count(world, staff):
    world.clock.set(datetime(2026, 3, 11, 1, 0))
    night = world.hire("Nélson Araújo", structure="Sul", schedule=NIGHT)
    world.secullum.work(world.record(night), date(2026, 3, 10), "22:01")
    world.secullum.verdict_delay = 3600
    await world.start()
    await world.say(staff.ana, "/ponto bater")
    await world.settle()
    assert world.secullum.card(world.record(staff.ana)) == []

    assert groups(await world.say(staff.marcos, "/ponto equipe"))["Trabalhando"] == [
        "Ana Ribeiro · desde 01:00",
        "Nélson Araújo · desde 22:01",
    ]


@pytest.mark.parametrize("blank_rows", [True, False])
@pytest.mark.parametrize(
    ("day", "heading"),
    [
        (TODAY, "Em atraso"),
        (date(2026, 3, 14), "De folga"),
        (date(2026, 4, 21), "De folga"),
    ],
)
async def test_days_off_and_holidays_with_or_without_a_row(world, staff, blank_rows, day, heading):
    world.clock.set(datetime(day.year, day.month, day.day, 10))
    world.secullum.speak(card_blank_rows=blank_rows)
    world.secullum.add_leave(world.record(staff.bruno), day, day)
    await world.start()
    world.secullum.calls.clear()
    assert list(groups(await world.say(staff.marcos, "/ponto equipe"))) in (
        [heading, "Ausentes"],
        ["Ausentes", heading],
    )
    assert len(world.secullum.calls) <= 3


async def test_a_thousand_people_take_one_call_and_every_page_fits(world):
    names = {f"Pessoa {number:04} {'&' * 60}" for number in range(999)}
    for name in names:
        world.secullum.hire(name)
    await world.start()
    world.secullum.calls.clear()

    page = await world.say(world.hr, "/ponto equipe")
    seen = []
    for number in range(1, 21):
        page = world.hr.ephemerals[-1]
        assert f"Página {number} de 20" in page.text
        seen += [line.partition(" · ")[0] for line in page.text.splitlines() if "prevista" in line]
        if number < 20:
            world.clock.advance(seconds=6)
            await world.hr.click(page, "Próxima")
            await world.bot.core.dispatcher.idle()
    assert sorted(seen) == sorted({*names, "Helena Duarte"})
    assert page.buttons == ["Anterior"]
    assert world.secullum.calls.by_route() == {"Batidas": 1}


async def test_a_page_button_gives_only_what_the_clicker_may_see_now(world, staff):
    await world.start()
    await world.say(world.hr, "/ponto equipe")
    assert "permissão" in (await answer_to(world, staff.ana.forge_click("team.page", "1"))).text
    assert "permissão" in (await answer_to(world, staff.olga.forge_click("team.page", "x"))).text
    hers = await answer_to(world, staff.olga.forge_click("team.page", "99"))
    assert "Caio Nunes" in hers.text
    assert "Ana Ribeiro" not in hers.text


async def test_the_late_stand_apart_from_those_not_due_yet(world, staff):
    world.hire("Dora Pires", structure="Sul", schedule=EVENING)
    world.hire("Eva Costa", structure="Sul", schedule=FLEXIBLE)
    world.secullum.work(world.record(staff.ana), TODAY, "08:00")
    await world.start()
    assert "Em atraso" not in groups(await world.say(staff.marcos, "/ponto equipe"))
    world.clock.advance(minutes=6)
    found = groups(await world.say(staff.marcos, "/ponto equipe hoje"))
    assert found["Em atraso"] == ["Bruno Siqueira · entrada prevista às 08:00"]
    assert found["Ainda vão entrar"] == ["Dora Pires · entrada prevista às 14:50", "Eva Costa"]


async def test_a_past_day_shows_how_it_went_for_those_employed_then(world, staff):
    yesterday = TODAY - timedelta(days=1)
    world.secullum.work(world.record(staff.ana), yesterday, "08:00", "12:00", "13:00", "16:00")
    world.secullum.add_leave(
        world.record(world.hire("Eva Costa", structure="Sul")), yesterday, yesterday, "ATESTAD"
    )
    world.hire("Gil Matos", structure="Sul", admitted=TODAY)
    await world.start()
    message = await world.say(staff.marcos, "/ponto equipe ontem")
    assert message.text.startswith("Equipe em ter 10/03: 3 pessoas")
    found = groups(message)
    (worked,) = found.pop("Trabalharam")
    assert worked.startswith("Ana Ribeiro · 08:00 12:00 13:00 16:00 · 07:00 no total")
    assert worked.endswith("horas a menos")
    assert found == {
        "Sem batidas": ["Bruno Siqueira · entrada prevista às 08:00"],
        "Ausentes": ["Eva Costa · ausente"],
    }
    for days in ("semana passada", "20/03/2026"):
        assert "um dia só" in (await world.say(staff.marcos, f"/ponto equipe {days}")).text


async def test_the_next_page_keeps_the_day_and_the_department(world):
    for number in range(51):
        world.secullum.hire(f"Pessoa {number:02}", department="Loja Centro")
    await world.start()
    page = await world.say(world.hr, "/ponto equipe ontem loja centro")
    await world.hr.click(page, "Próxima")
    await world.bot.core.dispatcher.idle()
    assert "Equipe em ter 10/03: 51 pessoas" in world.hr.ephemerals[-1].text
    assert "Pessoa 50" in world.hr.ephemerals[-1].text


async def opt_in(user):
    await user.command("/ponto preferencias")
    form = await user.modal("Quero receber")
    boxes = next(it for it in form.fields if any("minha equipe" in each for each in it.options))
    await form.submit({boxes.label: ["Um resumo da minha equipe pela manhã"]})


def digests(user):
    return [it.text for it in user.dms if "Sua equipe" in it.text]


async def test_the_digest_reaches_those_who_opted_in_once_for_one_set_of_calls(world, staff):
    world.secullum.work(world.record(staff.ana), TODAY, "08:00")
    await world.start(PONTO_REMINDERS="false")
    for user in (staff.marcos, world.hr):
        await opt_in(user)
    await world.wait(minutes=85, step=1700)
    assert digests(staff.marcos) == []
    world.secullum.calls.clear()

    await world.wait(minutes=10, step=300)
    await world.start(PONTO_REMINDERS="false")
    await world.wait(minutes=10, step=300)
    assert [len(digests(it)) for it in (staff.marcos, world.hr, staff.olga)] == [1, 1, 0]
    assert "não há batida: Bruno Siqueira\n" in digests(staff.marcos)[0]
    assert world.secullum.calls.count("Batidas") == 1
    team = await answer_to(world, staff.marcos.click(staff.marcos.dms[-1], "Ver a equipe"))
    assert "Ana Ribeiro · desde 08:00" in team.text


@pytest.mark.parametrize(
    ("then", "expected"),
    [
        (datetime(2026, 3, 12, 9, 45), 1),
        (datetime(2026, 3, 12, 13, 0), 0),  # the bot was down all morning
        (datetime(2026, 3, 14, 9, 45), 0),  # a Saturday
        (datetime(2026, 4, 21, 9, 45), 0),  # a holiday
    ],
)
async def test_no_digest_comes_late_or_when_nobody_is_expected(world, staff, then, expected):
    await world.start()
    await opt_in(staff.marcos)
    await world.stop()
    world.clock.set(then)
    await world.start()
    await world.wait(minutes=2, step=60)
    assert len(digests(staff.marcos)) == expected


async def test_a_former_manager_gets_no_digest(world, staff):
    await world.start()
    await opt_in(staff.marcos)
    await choose_managers(world, "Vendas", [staff.olga])
    await world.wait(minutes=100, step=3000)
    assert digests(staff.marcos) == []
