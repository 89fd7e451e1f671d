"""The real process, killed or stopped at each step. Leases run in real time, so the cases stand
side by side, one person each."""

import asyncio
import contextlib
import sqlite3
from datetime import UTC, datetime, timedelta

import pytest

from sandbox import sqlite_faults
from sandbox.slack import NoAckError
from tests.promise.steps import (
    ACCEPTED,
    DELAYED,
    FILED,
    INCLUDE,
    LEAVES,
    LIST,
    POST,
    SAVED,
    heard,
    leaves,
    punch,
    request_to_decide,
    requests_to_decide,
)
from tests.support.teams import approve_in

PUNCH_STEPS = (
    "before the commit",
    "after the ack",
    "request never carried out",
    "request carried out after the kill",
    "request carried out before the kill",
    "awaiting the verdict",
    "DM not yet at Slack",
    "DM at Slack",
)
LEAVE_STEPS = (
    "leave being looked for",
    "leave never carried out",
    "leave carried out after the kill",
    "leave carried out before the kill",
)


async def test_kill_9_at_each_step_of_a_punch_and_of_a_leave(live):
    at = {step: live.hire(step.capitalize()) for step in PUNCH_STEPS + LEAVE_STEPS}
    secullum, slack = live.secullum.faults, live.slack.faults
    bot = await live.start()
    requests = await requests_to_decide(live, [at[step] for step in LEAVE_STEPS])
    clicked = {}

    async def hold(step, gate):
        if step in LEAVE_STEPS:
            await approve_in(requests, at[step].name)
        else:
            clicked[step] = await timed_punch(at[step])
        await gate.reached()
        return gate

    await hold("DM not yet at Slack", slack.hold(POST))
    await hold("DM at Slack", slack.hold(POST, after_commit=True))
    await hold("awaiting the verdict", secullum.hold(LIST))
    await hold("leave being looked for", secullum.hold(LEAVES, method="GET"))
    late = []
    for what, route in (("leave", LEAVES), ("request", INCLUDE)):
        await hold(f"{what} never carried out", secullum.hold(route, method="POST"))
        gate = secullum.hold(route, method="POST")
        late.append(await hold(f"{what} carried out after the kill", gate))
        gate = secullum.hold(route, method="POST", after_commit=True)
        await hold(f"{what} carried out before the kill", gate)
    clicked["after the ack"] = await timed_punch(at["after the ack"])
    with sqlite_faults.locked(live.folder / "pontobot.db"):
        unacked = asyncio.create_task(at["before the commit"].command("/ponto bater"))
        await bot.get("/healthz")  # by now the command has reached the bot
        await bot.kill()
    with pytest.raises(NoAckError) as no_ack:
        await unacked

    for gate in late:
        gate.release()
    secullum.clear()
    slack.clear()
    await bot.start()
    await live.slack.connected()
    assert live.punches(at["before the commit"]) == []
    before = datetime.now(UTC)
    await (await no_ack.value.reply.redeliver()).message(SAVED)
    clicked["before the commit"] = before, datetime.now(UTC)

    await asyncio.gather(*(at[step].dm(ACCEPTED) for step in PUNCH_STEPS))
    await asyncio.gather(*(at[step].dm(FILED) for step in LEAVE_STEPS))
    await at["DM at Slack"].dm(ACCEPTED)  # nobody can know that Slack had it
    assert await bot.stop() == 0

    for step in PUNCH_STEPS:
        [arrived] = live.punches(at[step])
        earliest, latest = clicked[step]
        leeway = timedelta(seconds=0 if arrived.offline else 30)
        assert earliest.replace(microsecond=0) <= arrived.at <= latest + leeway, step
        verdicts = [it for it in heard(at[step]) if it != DELAYED]
        assert verdicts == [ACCEPTED] * (2 if step == "DM at Slack" else 1), step
    for step in LEAVE_STEPS:
        assert (len(leaves(live, at[step])), heard(at[step])) == (1, [FILED]), step


async def timed_punch(user):
    before = datetime.now(UTC)
    await punch(user)
    return before, datetime.now(UTC)


async def test_sigterm_finishes_the_calls_in_hand_and_leaves_nothing_in_doubt(live):
    ana, bruno = live.hire("Ana Ribeiro"), live.hire("Bruno Siqueira")
    bot = await live.start()
    request = await request_to_decide(live, ana)
    gates = [live.slack.faults.hold(POST, after_commit=True)]
    await punch(bruno)
    await gates[0].reached()
    gates += [live.secullum.faults.hold(route, method="POST") for route in (INCLUDE, LEAVES)]
    await punch(ana)
    await live.hr.click(request, "Aprovar")
    await asyncio.gather(*(gate.reached() for gate in gates))

    stopping = asyncio.create_task(bot.stop())
    await live.slack.until(lambda: live.slack.connections == 0)
    assert not stopping.done()
    for gate in gates:
        gate.release()
    assert await stopping == 0

    with contextlib.closing(sqlite3.connect(live.folder / "pontobot.db")) as db:
        assert set(db.execute("SELECT state FROM punches")) <= {("SENT",), ("ACCEPTED",)}
        assert list(db.execute("SELECT state FROM requests")) == [("FILED",)]
        assert not list(db.execute("SELECT 1 FROM notices WHERE claims AND due_at NOT NULL"))
    assert (len(live.punches(ana)), len(leaves(live, ana))) == (1, 1)
    assert heard(bruno) == [ACCEPTED]
