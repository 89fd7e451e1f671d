"""Two real processes on one database: PostgreSQL, and one SQLite file."""

import asyncio

from sandbox.slack import payloads
from sandbox.slack.replies import Reply
from tests.promise.steps import (
    ACCEPTED,
    DELAYED,
    FILED,
    INCLUDE,
    LEAVES,
    heard,
    leaves,
    punch,
    request_to_decide,
)


async def test_two_processes_start_together_share_the_work_and_take_over(live, database_url):
    crowd = [live.hire(f"Pessoa {number:02}") for number in range(20)]
    ana, bruno, camila = map(live.hire, ("Ana Ribeiro", "Bruno Siqueira", "Camila Fontes"))
    live.admins.append(live.hire("Heitor Lima"))

    starts = [live.start(http=True, DATABASE_URL=database_url) for _ in range(2)]
    one, other = await asyncio.gather(*starts)
    await asyncio.gather(*(punch_at_both(person) for person in crowd))
    await approve_at_both(live, ana)
    await asyncio.gather(ana.dm(FILED), *(person.dm(ACCEPTED) for person in crowd))

    # Whichever process stores a piece of work is woken for it at once, so `one` has these in hand.
    live.slack.request_urls[:] = [f"{one.url}/slack/events"]
    request = await request_to_decide(live, camila)
    gates = [
        live.secullum.faults.hold(route, method="POST", after_commit=True)
        for route in (INCLUDE, LEAVES)
    ]
    await punch(bruno)
    await live.hr.click(request, "Aprovar")
    await asyncio.gather(*(gate.reached() for gate in gates))
    await one.kill()
    live.secullum.faults.clear()
    await asyncio.gather(bruno.dm(ACCEPTED), camila.dm(FILED))
    assert await other.stop() == 0

    for person in (*crowd, bruno):
        assert len(live.punches(person)) == 1
        assert [it for it in heard(person) if it != DELAYED] == [ACCEPTED]
    for person in (ana, camila):
        assert (len(leaves(live, person)), heard(person)) == (1, [FILED])
    assert "Traceback" not in one.log + other.log


async def punch_at_both(person):
    """One command, which reaches the two processes at the same moment."""
    payload = payloads.command(person, "/ponto bater", escape=True)
    reply = Reply(person, person.delivery.send, "slash_commands", payload)
    first, second = await asyncio.gather(reply.redeliver(), reply.redeliver())
    assert first.route is not second.route


async def approve_at_both(live, person):
    hers = await request_to_decide(live, person)
    his = await live.admins[1].dm(person.name)
    clicks = await asyncio.gather(
        live.hr.click(hers, "Aprovar"), live.admins[1].click(his, "Aprovar")
    )
    assert clicks[0].route is not clicks[1].route
