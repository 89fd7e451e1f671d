import asyncio

from store.punches import punches

INCLUDE, LIST = "Incluir", "InclusaoPonto/Pendencias"


def worker(world, name):
    return next(each for each in world.bot.core.workers if each.name == name)


async def test_in_a_rush_verdicts_keep_to_two_calls_at_a_time_and_all_still_come(world):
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
    await world.secullum.until(lambda: world.secullum.calls.count(LIST) >= 2)

    claims = await world.bot.core.context.db.read(
        lambda tx: [punches.get(tx, number).claims for number in range(1, 7)]
    )
    assert sorted(claims) == [1, 1, 1, 1, 2, 2]

    sending.release()
    listing.release()
    await world.wait(seconds=40)
    assert [len(user.dms) for user in people] == [1] * 12
