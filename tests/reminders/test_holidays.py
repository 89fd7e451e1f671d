"""A holiday that the settings lack."""

import pytest

from tests.reminders.test_reminders import ENTRY, start
from tests.support.days import THURSDAY, WEDNESDAY, at, headlines, jump_to, live_until

QUESTION = "Quase ninguém bateu o ponto. É feriado em qua 11/03?"


@pytest.fixture
def staff(world, dawn):
    return [world.hire(f"Pessoa {number}") for number in range(6)]


async def test_secullums_holiday_is_learnt_with_one_call_for_each_company(world, staff):
    caio = world.hire("Caio Nunes", company=world.secullum.add_company("Filial Rio"))
    world.secullum.add_holiday(WEDNESDAY, company=world.record(staff[0]).company)
    await start(world)
    await jump_to(world, WEDNESDAY, "08:10")
    await live_until(world, WEDNESDAY, "08:50")
    assert [it.dms for it in (*staff, world.hr)] == [[]] * 7
    assert headlines(caio) == [ENTRY("08:00")]
    assert world.secullum.calls.count("Calcular") == 2


async def test_hr_is_asked_once_and_a_working_day_releases_the_reminders(
    world, staff, database_url
):
    await start(world, DATABASE_URL=database_url)
    await jump_to(world, WEDNESDAY, "08:10")
    await live_until(world, WEDNESDAY, "09:30")
    assert headlines(world.hr) == [QUESTION]
    assert "0 de 6 pessoas" in world.hr.dms[0].text
    assert [it.dms for it in staff] == [[]] * 6

    world.secullum.wall_punch(world.record(staff[0]))
    await world.hr.click(world.hr.dms[0], "É dia de trabalho")
    await live_until(world, WEDNESDAY, "09:32", minutes_a_step=1)
    assert [headlines(it) for it in staff] == [[], *[[ENTRY("08:00")]] * 5]
    [answered] = world.hr.dms
    assert (answered.buttons, "é dia de trabalho" in answered.text) == ([], True)


async def test_a_holiday_that_hr_confirms_is_one_everywhere_and_for_that_day_only(world, staff):
    await start(world)
    await jump_to(world, WEDNESDAY, "08:10")
    value = world.hr.dms[0].button("É feriado")[1]["value"]
    await world.hr.click(world.hr.dms[0], "É feriado")
    await world.settle()
    await world.hr.forge_click("holiday.no", value)
    await live_until(world, WEDNESDAY, "08:30")
    assert "já foi respondida" in world.hr.seen()
    assert [it.dms for it in staff] == [[]] * 6
    assert "feriado" in (await world.say(staff[0], "/ponto hoje")).text.lower()

    for user in staff[1:]:
        world.secullum.wall_punch(world.record(user), at(THURSDAY, "07:58"))
    await jump_to(world, THURSDAY, "08:10")
    assert headlines(staff[0]) == [ENTRY("08:00")]


async def test_a_few_who_came_show_that_it_is_a_working_day(world, staff):
    world.secullum.work(world.record(staff[0]), WEDNESDAY, "07:58")
    await start(world)
    await jump_to(world, WEDNESDAY, "08:10")
    assert [len(it.dms) for it in (world.hr, *staff)] == [0, 0, 1, 1, 1, 1, 1]
