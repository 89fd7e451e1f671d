from datetime import date, datetime

import pytest

from ponto.team.settlement import Settlement
from tests.people.test_hr_tools import open_tool
from tests.team.month import CALCULAR


@pytest.mark.parametrize(
    ("day", "months", "today", "following"),
    [
        (date(2026, 6, 30), 6, date(2026, 6, 30), date(2026, 12, 31)),
        (date(2026, 5, 20), 3, date(2027, 1, 1), date(2027, 2, 20)),
        (date(2026, 1, 30), 3, date(2026, 2, 1), date(2026, 4, 30)),
        (date(2026, 6, 30), 0, date(2026, 6, 30), None),
    ],
)
def test_the_next_settlement(day, months, today, following):
    assert Settlement(day=day, every_months=months).next_after(today) == following


async def choose(world, day):
    await open_tool(world, "Acerto do banco de horas")
    return await (await world.hr.modal("Próximo acerto")).submit({"Próximo acerto": day})


def warnings(user):
    return [it.text for it in user.dms if "acerto do banco" in it.text]


async def test_people_and_managers_hear_60_and_30_days_before_and_by_day(world, staff):
    ana = world.record(staff.ana)
    world.secullum.work(ana, date(2026, 3, 9), "08:00", "12:00", "13:00", "18:30")
    world.secullum.work(ana, date(2026, 3, 10), "08:00", "12:00", "13:00", "17:00")
    await world.start()
    assert (await choose(world, date(2026, 3, 11))).errors
    await choose(world, date(2026, 5, 11))
    await world.wait(hours=7, step=7 * 3600)
    assert sum(map(world.secullum.calls.count, CALCULAR)) == 0

    for at, heard in (((3, 12, 2), 0), ((3, 12, 9), 1), ((4, 10, 9), 1), ((4, 11, 9), 2)):
        world.clock.set(datetime(2026, *at))
        await world.settle()
        assert len(warnings(staff.ana)) == len(warnings(staff.marcos)) == heard
    assert "10/03/2026: +01:30" in warnings(staff.ana)[0]
    assert "+01:30 · Ana Ribeiro" in warnings(staff.marcos)[0]
    assert warnings(staff.bruno) == warnings(staff.olga) == []
