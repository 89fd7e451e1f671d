from datetime import datetime

import pytest

ON = {"RISKMANAGER_COMPLIANCE": "true", "PONTO_REMINDERS": "false"}
LONG_DAY = ("08:00", "12:00", "13:00", "20:00")


@pytest.fixture
def staff(world):
    departments = {"Ana Sá": "D'Água", "Bia Sá": "D'Água", "Caio Sá": "Vendas"}
    return [world.record(world.hire(name, department=it)) for name, it in departments.items()]


async def overwork(world, people, month, day):
    """They work too long on a day, and the next morning comes."""
    for person in people:
        world.secullum.work(person, datetime(2026, month, day).date(), *LONG_DAY)
    world.clock.set(datetime(2026, month, day + 1, 7))
    await world.wait(minutes=3, step=60)


async def test_one_event_per_department_and_month(world, risk, site, staff):
    await site.start(**ON)
    await overwork(world, staff, 3, 11)
    assert risk.events == {}

    risk.faults.cut("events", method="POST", after_commit=True)
    await overwork(world, staff, 3, 12)
    [event] = risk.events.values()
    assert "D'Água, 03/2026" in event["Title"]
    assert "(CLT art. 59): 4" in event["Description"]
    assert "Pessoas envolvidas: 2" in event["Description"]
    assert not any(it.name in repr(event.fields) or it.cpf in repr(event.fields) for it in staff)

    await site.start(**ON)
    await overwork(world, staff[:2], 3, 16)
    assert len(risk.events) == 1
    for day in (6, 7):
        await overwork(world, staff[:2], 4, day)
    assert ["04/2026" in event["Title"] for event in risk.events.values()] == [False, True]


async def test_without_its_setting_nothing_opens(world, risk, site, staff):
    await site.start()
    for day in (11, 12):
        await overwork(world, staff, 3, day)
    assert len(risk.calls) == 0
