"""With the database locked, full or gone the reply tells the truth, and the bot recovers."""

import asyncio
import sys
from datetime import timedelta

import pytest

from ponto.requests.flow import FileRequest
from sandbox import sqlite_faults
from store.core import jobs
from tests.promise.steps import (
    ACCEPTED,
    FILED,
    INCLUDE,
    LEAVES,
    NOTHING_RECORDED,
    POST,
    SAVED,
    heard,
    leaves,
    punch,
    request_to_decide,
    times,
)

SQLITE = ["sqlite locked", "sqlite gone"]
POSTGRES = ["postgresql locked", "postgresql gone", "postgresql full"]
# Under a lock a write waits, in real time, where under these it fails at once.
FAILING = [fault for fault in SQLITE + POSTGRES if "locked" not in fault]


@pytest.fixture
async def broken(request, world, ana):
    """Starts the bot on the database that the parameter names, and gives its fault."""
    kind, fault = request.param.split()
    if kind == "sqlite":
        await world.start()
        yield lambda: getattr(sqlite_faults, fault)(world.folder / "pontobot.db")
        return
    url = request.getfixturevalue("postgres_url")
    faults = pytest.importorskip("sandbox.postgres_faults")
    await world.start(DATABASE_URL=url)
    yield (
        lambda: faults.locked(url, "punches") if fault == "locked" else getattr(faults, fault)(url)
    )
    await world.stop()


@pytest.mark.parametrize("broken", SQLITE + POSTGRES, indirect=True)
async def test_a_punch_that_could_not_be_stored_is_said_to_be_so_and_never_goes(world, ana, broken):
    earlier = world.clock.local
    await punch(ana)
    await world.settle()
    world.clock.advance(minutes=2)

    with broken():
        reply = await ana.command("/ponto bater")
        await reply.message(NOTHING_RECORDED)
    await world.wait(minutes=2, step=30)
    assert times(world, ana) == [earlier]

    later = world.clock.local
    await punch(ana)
    await world.wait(minutes=1, step=30)
    assert times(world, ana) == [earlier, later]
    assert heard(ana) == [ACCEPTED, ACCEPTED]


@pytest.mark.parametrize("broken", ["sqlite locked"], indirect=True)
async def test_a_redelivery_during_a_lock_does_not_deny_the_punch(world, ana, broken):
    reply = await punch(ana)
    await world.settle()
    with broken():
        await reply.redeliver()
        await ana.until(lambda: sum(SAVED in it.text for it in reply.messages) == 2)
    assert not any(NOTHING_RECORDED in it.text for it in reply.messages)


@pytest.mark.parametrize("broken", FAILING, indirect=True)
async def test_an_approval_that_could_not_be_stored_can_be_given_again(world, ana, broken):
    request = await request_to_decide(world, ana)
    await world.settle()
    with broken():
        await (await world.hr.click(request, "Aprovar")).message("não consegui salvar")
    await world.wait(minutes=1, step=30)
    assert leaves(world, ana) == []

    await world.hr.click(request, "Aprovar")
    await world.settle()
    assert len(leaves(world, ana)) == 1


@pytest.mark.parametrize("broken", FAILING, indirect=True)
async def test_what_was_done_but_could_not_be_written_down_is_not_done_again(world, ana, broken):
    bruno = world.hire("Bruno Siqueira")
    await world.refresh()
    bruno.messages.remove(await bruno.dm("Boas-vindas"))
    request = await request_to_decide(world, ana)
    await punch(bruno)
    await world.settle()
    gates = [
        world.secullum.faults.hold(INCLUDE, after_commit=True),
        world.secullum.faults.hold(LEAVES, after_commit=True, method="POST"),
        world.slack.faults.hold(POST, after_commit=True),
    ]
    world.clock.advance(seconds=30)
    settling = asyncio.create_task(world.settle())
    await punch(ana)
    await world.hr.click(request, "Aprovar")
    await asyncio.gather(*(gate.reached() for gate in gates))

    with broken():
        for gate in gates:
            gate.release()
        await settling
        await world.wait(minutes=2, step=60)
    await world.wait(minutes=2, step=30)

    assert (len(world.punches(ana)), len(leaves(world, ana))) == (1, 1)
    assert (heard(ana).count(ACCEPTED), heard(ana).count(FILED)) == (1, 1)
    assert heard(bruno) == [ACCEPTED]


@pytest.mark.parametrize("broken", ["sqlite gone"], indirect=True)
async def test_no_empty_file_takes_the_place_of_one_that_is_gone(world, ana, broken):
    with broken():
        await asyncio.gather(*(ana.command("/ponto bater") for _ in range(20)))
        await world.settle()
        assert not (world.folder / "pontobot.db").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's files with prlimit")
async def test_a_full_disk(live):
    ana, bruno = live.hire("Ana Ribeiro"), live.hire("Bruno Siqueira")
    bot = await live.start()
    with sqlite_faults.full(bot.pid):
        await (await ana.command("/ponto bater")).message(NOTHING_RECORDED)
    await punch(bruno)
    await bruno.dm(ACCEPTED)

    await bot.kill()
    await bot.start()
    await live.slack.connected()
    await punch(ana)  # had the first been stored, this one would be held as a repeat
    await ana.dm(ACCEPTED)
    assert len(live.punches(ana)) == 1


@pytest.mark.parametrize("broken", ["sqlite locked"], indirect=True)
async def test_a_long_wait_for_the_lock_does_not_shorten_a_leaves_lease(world, ana, broken):
    request = await request_to_decide(world, ana)
    look = world.secullum.faults.hold(LEAVES, method="GET")
    filing = world.secullum.faults.hold(LEAVES, method="POST")
    await world.hr.click(request, "Aprovar")
    await look.reached()
    with broken():
        look.release()
        await world.secullum.until(lambda: all(call.status for call in world.secullum.calls))
        await (await ana.command("/ponto bater")).message(NOTHING_RECORDED)
        world.clock.advance(seconds=45)
    await filing.reached()

    db, lease = world.bot.core.context.db, timedelta(seconds=20)
    assert await db.write(lambda tx: jobs.claim(tx, [FileRequest.kind], 1, lease)) == []
    filing.release()
    await world.settle()
    assert len(leaves(world, ana)) == 1
