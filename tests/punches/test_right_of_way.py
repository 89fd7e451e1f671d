import asyncio
from types import SimpleNamespace

import pytest

from ponto.punches import rush
from ponto.punches.known_days import KnownDays
from ponto.punches.sending import PunchSender
from store.core.errors import StoreUnavailableError
from store.punches import punches

INCLUDE, LIST = "Incluir", "InclusaoPonto/Pendencias"


def worker(world, name):
    return next(each for each in world.bot.core.workers if each.name == name)


@pytest.mark.parametrize(("cpu_share", "at_a_time"), [(0.2, 2), (0.7, 1)])
async def test_in_a_rush_verdicts_keep_to_what_the_machine_can_spare_and_all_still_come(
    world, monkeypatch, cpu_share, at_a_time
):
    cpu = SimpleNamespace(process_time=lambda: cpu_share * world.clock().timestamp())
    monkeypatch.setattr(rush, "time", cpu)
    people = [world.hire(f"Pessoa {number}") for number in range(12)]
    early, crowd = people[:6], people[6:]
    await world.start()
    for user in early:
        await world.say(user, "/ponto bater")
    await world.settle()
    world.clock.advance(seconds=30)

    sending = world.secullum.faults.hold(INCLUDE, times=6)
    listing = world.secullum.faults.hold(LIST, times=6)
    await asyncio.gather(*(user.command("/ponto bater") for user in crowd))
    await world.secullum.until(lambda: world.secullum.calls.count(INCLUDE) == 12)
    worker(world, "verdicts").wake()
    await world.secullum.until(lambda: world.secullum.calls.count(LIST) >= at_a_time)

    claims = await world.bot.core.context.db.read(
        lambda tx: [punches.get(tx, number).claims for number in range(1, 7)]
    )
    assert sorted(claims) == [1] * (6 - at_a_time) + [2] * at_a_time

    sending.release()
    listing.release()
    await world.wait(seconds=40)
    assert [len(user.dms) for user in people] == [1] * 12


async def test_a_success_that_cannot_be_stored_in_a_rush_spares_the_others_and_is_found(
    world, monkeypatch
):
    sent = PunchSender._sent

    def fail_the_third(sender, tx, punch, **given):
        if punch.id == 3:
            raise StoreUnavailableError("deadlock detected")
        sent(sender, tx, punch, **given)

    monkeypatch.setattr(PunchSender, "_sent", fail_the_third)
    people = [world.hire(f"Pessoa {number}") for number in range(8)]
    await world.start()
    sending = world.secullum.faults.hold(INCLUDE, times=8)
    await asyncio.gather(*(user.command("/ponto bater") for user in people))
    await world.secullum.until(lambda: world.secullum.calls.count(INCLUDE) == 8)

    sending.release()
    await world.settle()
    unstored = await world.bot.core.context.db.read(punches.undelivered)
    assert [it.id for it in unstored] == [3]
    await world.wait(minutes=2)

    assert [len(world.punches(user)) for user in people] == [1] * 8
    assert [["aceito" in dm.text for dm in user.dms] for user in people] == [[True]] * 8


async def test_a_punch_leaves_with_the_commit_that_records_it(world, monkeypatch):
    ana = world.hire("Ana Ribeiro")
    await world.start()
    monkeypatch.setattr(punches, "claim_to_send", lambda *_: [])

    await world.say(ana, "/ponto bater")
    await world.wait(seconds=40)

    assert (len(world.punches(ana)), "aceito" in ana.dms[0].text) == (1, True)


async def test_a_punch_queues_behind_its_owners_earlier_one_and_follows_at_once(world):
    ana = world.hire("Ana Ribeiro")
    await world.start()
    first = world.secullum.faults.hold(INCLUDE)
    await ana.command("/ponto bater")
    await first.reached()
    question = await (await ana.command("/ponto bater")).message()
    await ana.click(question, "Registrar mesmo assim")
    assert world.secullum.calls.count(INCLUDE) == 1

    first.release()
    await world.secullum.until(lambda: len(world.punches(ana)) == 2)


async def test_a_crowd_takes_no_more_than_the_senders_slots_and_all_get_through(world):
    people = [world.hire(f"Pessoa {number}") for number in range(10)]
    await world.start()
    sender = worker(world, "punch sender")
    sender.slots = 4
    sending = world.secullum.faults.hold(INCLUDE, times=None)

    await asyncio.gather(*(user.command("/ponto bater") for user in people))
    await world.secullum.until(lambda: world.secullum.calls.count(INCLUDE) >= 4)
    assert len(sender.in_hand) == 4

    sending.release()
    await world.secullum.until(lambda: len(world.secullum.punches()) == 10)


async def test_a_fresh_card_with_no_recent_punch_is_not_worked_out_first(world, monkeypatch):
    ana = world.hire("Ana Ribeiro")
    await world.start()
    world.secullum.wall_punch(world.record(ana))
    await world.wait(minutes=5, step=300)
    await ana.open_home()
    await world.settle()
    asked = []
    monkeypatch.setattr(KnownDays, "last_before", lambda *given: asked.append(given))

    await world.say(ana, "/ponto bater")

    assert asked == []


async def test_a_late_punch_on_trial_does_not_wait_behind_a_rushs_verdicts(world, monkeypatch):
    """Or its trial would run out, and all the others would go to Secullum at the wrong time."""
    world.secullum.speak("offline_stamped_on_arrival")
    people = [world.hire(f"Pessoa {number}") for number in range(34)]
    crowd, late = people[:30], people[30:]
    await world.start()
    monkeypatch.setattr(rush.Rush, "is_straining", lambda _: True)
    for user in crowd:
        await world.say(user, "/ponto bater")
    await world.settle()
    world.secullum.faults.status(429, INCLUDE, headers={"Retry-After": "90"}, times=4)
    await asyncio.gather(*(user.command("/ponto bater") for user in late))

    await world.wait(seconds=90, step=30)
    await world.wait(seconds=60, step=2)

    assert sorted(len(world.punches(user)) for user in late) == [0, 0, 0, 1]
