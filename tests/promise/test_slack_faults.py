"""No notice is lost, and one is repeated only where Slack's answer was."""

import asyncio

import pytest

from tests.promise.faults import heal
from tests.promise.steps import (
    ACCEPTED,
    FILED,
    POST,
    ask_for_leave,
    heard,
    leaves,
    punch,
    request_to_decide,
)

REVOKED = '{"ok": false, "error": "token_revoked"}'
HAD_NO_EFFECT = {
    "429": lambda slack: slack.rate_limit(POST, retry_after=30, times=None),
    "503": lambda slack: slack.faults.status(503, POST, times=None),
    "HTML": lambda slack: slack.faults.html(POST, times=None),
    "cut": lambda slack: slack.faults.cut(POST, times=None),
    "revoked token": lambda slack: slack.faults.status(
        200, POST, body=REVOKED, content_type="application/json", times=None
    ),
}


@pytest.mark.parametrize("fault", HAD_NO_EFFECT)
async def test_notices_wait_out_a_fault_and_a_restart_and_come_once(world, ana, fault):
    world.expects_errors = fault == "revoked token"
    await world.start()
    request = await request_to_decide(world, ana)
    HAD_NO_EFFECT[fault](world.slack)
    await world.hr.click(request, "Aprovar")
    await punch(ana)
    await world.wait(minutes=5, step=60)
    await world.start()
    assert (len(world.punches(ana)), ana.dms) == (1, [])

    await heal(world)
    await world.wait(minutes=3, step=30)
    assert heard(ana) == [FILED, ACCEPTED]


async def test_with_slack_unreachable_the_bot_starts_and_sends_the_punches_it_has(world, ana):
    await world.start(http=True)
    await world.secullum.stop_listening()
    await punch(ana)
    await world.settle()
    await world.slack.stop_listening()
    await world.secullum.listen_again()
    await world.start(http=True)
    await world.wait(minutes=5, step=30)
    assert len(world.punches(ana)) == 1

    await heal(world)
    await world.wait(minutes=1)
    assert heard(ana).count(ACCEPTED) == 1


async def test_nothing_is_posted_until_retry_after_has_passed(world):
    people = [world.hire(f"Pessoa {number}") for number in range(10)]
    await world.start()
    await asyncio.gather(*map(punch, people))
    await world.settle()
    world.slack.rate_limit(POST, retry_after=120, times=None)
    await world.wait(seconds=30)
    await heal(world)
    calls = world.slack.methods_called[POST]

    await world.wait(seconds=110)
    assert world.slack.methods_called[POST] == calls > 0
    await world.wait(seconds=10)
    assert [heard(person) for person in people] == [[ACCEPTED]] * 10


async def test_a_notice_is_repeated_when_slacks_answer_is_lost(world, ana):
    await world.start()
    world.slack.faults.cut(POST, after_commit=True)
    await punch(ana)
    await world.wait(minutes=5, step=30)
    assert heard(ana) == [ACCEPTED, ACCEPTED]


async def test_a_rewrite_whose_answer_is_lost_makes_no_second_message(world, ana):
    await world.start()
    request = await request_to_decide(world, ana)
    world.slack.faults.cut("chat.update", after_commit=True)
    await world.hr.click(request, "Aprovar")
    await world.wait(minutes=1, step=30)
    assert world.hr.dms == [request]
    assert FILED in request.text


@pytest.mark.parametrize("http", [False, True])
async def test_redeliveries_at_once_later_and_after_a_restart_change_nothing(world, ana, http):
    await world.start(http=http)
    submission = await ask_for_leave(world, ana)
    await submission.redeliver()
    approval = await world.hr.click(await world.hr.dm(ana.name), "Aprovar")
    replies = [await punch(ana), approval]
    for _ in range(2):
        await asyncio.gather(*(reply.redeliver() for reply in replies * 2))
        await world.wait(minutes=12, step=240)
        await world.start(http=http)

    assert (len(world.punches(ana)), len(leaves(world, ana))) == (1, 1)
    assert heard(ana) == [FILED, ACCEPTED]
    assert len(world.hr.dms) == 1
