import pytest

from bot import wiring
from store.reminders import breaches
from store.reminders.breaches import Breach
from tests.support.days import (
    FRIDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    at,
    headlines,
    jump_to,
    punch,
    set_preferences,
)


@pytest.fixture
async def ana(world):
    """She wants no reminders, so that only warnings are left."""
    world.clock.set(at(WEDNESDAY, "05:00"))
    person = world.hire("Ana Ribeiro")
    await world.start()
    await set_preferences(person, {"Lembrar quando": [], "Quero receber": ["Avisos"]})
    await world.wait(minutes=1, step=60)
    return person


async def punch_at(world, user, day, *hours):
    for hour in hours:
        await jump_to(world, day, hour)
        await punch(world, user)
        await world.wait(minutes=15, step=300)


async def test_each_rule_warns_once_and_no_punch_is_held_back(world, ana):
    await punch_at(world, ana, WEDNESDAY, "08:00", "12:00", "12:25", "21:30")
    await punch_at(world, ana, THURSDAY, "08:00", "12:00", "13:00", "17:00")
    assert headlines(ana) == [
        "Seu intervalo de qua 11/03 durou 00:25.",
        "Você trabalhou 05:05 além da sua jornada em qua 11/03.",
        "Você descansou 10:30 antes da jornada de qui 12/03.",
    ]
    assert "CLT art. 66" in ana.dms[-1].text
    assert len(world.punches(ana)) == 8


async def test_wall_clock_punches_count(world, ana):
    world.secullum.work(world.record(ana), WEDNESDAY, "08:00", "12:40")
    await punch_at(world, ana, WEDNESDAY, "13:00")
    assert headlines(ana) == ["Seu intervalo de qua 11/03 durou 00:20."]


async def test_they_can_be_turned_off(world, ana):
    await set_preferences(ana, {"Quero receber": []})
    await punch_at(world, ana, WEDNESDAY, "08:00", "12:00", "12:25")
    assert (ana.dms, world.secullum.calls.count("Batidas")) == ([], 1)


async def test_those_who_punch_together_share_one_call(world):
    people = [world.hire(f"Pessoa {number}") for number in range(4)]
    await world.start()
    await world.wait(minutes=1, step=60)
    for person in people:
        world.secullum.work(world.record(person), TUESDAY, "08:00", "12:00", "13:00", "23:00")
        await world.say(person, "/ponto bater")
    await world.wait(minutes=30, step=120)
    assert [sum("descansou 09:01" in dm.text for dm in it.dms) for it in people] == [1] * 4
    assert world.secullum.calls.count("Batidas") == 1


async def test_a_listener_hears_of_everyones_breaches_once_with_reminders_off(
    world, monkeypatch, database_url
):
    heard, wire_reminders = [], wiring.wire_reminders

    def wire_with_a_listener(core):
        reminding = wire_reminders(core)
        reminding.breaches.listeners.append(lambda _tx, new: heard.extend(new))
        return reminding

    monkeypatch.setattr(wiring, "wire_reminders", wire_with_a_listener)
    unlinked, forgetful = world.secullum.hire("Sebastião Moura"), world.secullum.hire("Ivo Paz")
    world.secullum.work(unlinked, TUESDAY, "08:00", "12:00", "13:00", "22:00")
    world.secullum.work(unlinked, WEDNESDAY, "08:00", "12:00", "13:00", "17:00")
    world.secullum.work(forgetful, WEDNESDAY, "08:00", "12:00", "13:00")
    await world.start(PONTO_REMINDERS="false", DATABASE_URL=database_url)
    for day, hour in ((THURSDAY, "00:01"), (THURSDAY, "12:00"), (FRIDAY, "00:01")):
        await jump_to(world, day, hour)

    expected = [
        Breach(TUESDAY, unlinked.id, "long_overtime"),
        Breach(WEDNESDAY, unlinked.id, "short_rest"),
    ]
    assert heard == expected
    db = world.bot.core.context.db
    assert await db.read(lambda tx: breaches.between(tx, TUESDAY, FRIDAY)) == expected
    assert world.secullum.calls.count("Batidas") == 2
