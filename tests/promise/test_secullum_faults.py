"""Under each of Secullum's faults: exactly once, with the click's time, and everyone is told."""

import asyncio
from datetime import timedelta

import aiohttp
import pytest

from secullum.session import ANY_ROUTE
from tests.promise.faults import SECULLUM_FAULTS, heal
from tests.promise.steps import (
    ACCEPTED,
    CARD,
    DELAYED,
    FILED,
    FILING_DELAYED,
    INCLUDE,
    KEPT_ITS_TIME,
    LEAVES,
    LIST,
    NOT_RECORDED,
    OUTAGE,
    OUTAGE_OVER,
    UNCONFIRMED,
    heard,
    leaves,
    punch,
    request_to_decide,
    requests_to_decide,
    show_that_the_list_works,
    times,
)
from tests.support.teams import approve_in

LASTING = [name for name in SECULLUM_FAULTS if name != "expired token"]


@pytest.mark.parametrize("fault", SECULLUM_FAULTS)
async def test_a_fault_that_strikes_once(world, ana, fault):
    bruno = world.hire("Bruno Siqueira")
    await show_that_the_list_works(world)
    request = await request_to_decide(world, bruno)
    clicked = world.clock.local

    await SECULLUM_FAULTS[fault](world.secullum, INCLUDE, times=1)
    await SECULLUM_FAULTS[fault](world.secullum, LEAVES, times=1, method="POST")
    await punch(ana)
    await world.hr.click(request, "Aprovar")
    await world.settle()
    await heal(world)
    await world.wait(seconds=60, step=10)

    [arrived] = world.punches(ana)
    assert timedelta(0) <= arrived.at - clicked <= timedelta(seconds=0 if arrived.offline else 30)
    assert len(leaves(world, bruno)) == 1
    await world.wait(minutes=10, step=300)
    assert (len(world.punches(ana)), len(leaves(world, bruno))) == (1, 1)
    assert heard(ana) in ([ACCEPTED], [DELAYED, ACCEPTED])
    assert heard(bruno) == [FILED]


@pytest.mark.parametrize("fault", LASTING)
async def test_a_fault_that_lasts(world, ana, fault):
    bruno = world.hire("Bruno Siqueira")
    await show_that_the_list_works(world)
    request = await request_to_decide(world, bruno)
    await SECULLUM_FAULTS[fault](world.secullum, None, times=None)
    await world.hr.click(request, "Aprovar")

    clicks = []
    for _ in range(2):
        clicks.append(world.clock.local)
        await asyncio.gather(punch(ana), punch(bruno))
        await world.wait(seconds=60, step=20)
        await world.wait(minutes=15, step=300)
    assert heard(ana) == [DELAYED, DELAYED]
    assert heard(bruno) == [DELAYED, FILING_DELAYED, DELAYED]
    [_, outage] = world.hr.dms
    assert OUTAGE in outage.text

    await heal(world)
    await world.wait(seconds=60, step=3)
    assert times(world, ana) == times(world, bruno) == clicks
    assert len(leaves(world, bruno)) == 1

    await world.wait(minutes=4, step=120)
    assert times(world, ana) == clicks
    assert heard(ana)[2:] == [ACCEPTED, ACCEPTED]
    assert all(KEPT_ITS_TIME in dm.text for dm in ana.dms[2:])
    assert sorted(heard(bruno)[3:]) == [FILED, ACCEPTED, ACCEPTED]
    assert world.hr.dms == [request, outage]
    assert OUTAGE_OVER in outage.text


async def test_hangs_before_and_after_the_commit(world):
    """Side by side, since each takes the client's real time-out."""
    people = [world.hire(name) for name in ("Ana Ribeiro", "Bruno Siqueira", "Camila Fontes")]
    await show_that_the_list_works(world)
    requests = await requests_to_decide(world, people)
    clicked = world.clock.local
    gates = []
    for person, after in zip(people, (False, False, True), strict=True):
        gates.append(world.secullum.faults.hold(INCLUDE, after_commit=after))
        gates.append(world.secullum.faults.hold(LEAVES, after_commit=after, method="POST"))
        await punch(person)
        await approve_in(requests, person.name)
        await asyncio.gather(*(gate.reached() for gate in gates))

    await world.wait(seconds=25, step=5)
    for gate in gates[:2]:
        gate.release()  # Ana's are carried out long after the bot gave up on them
    await world.secullum.until(lambda: world.punches(people[0]) and leaves(world, people[0]))
    await heal(world)
    await world.wait(seconds=60, step=5)

    assert [times(world, it) for it in people] == [
        [clicked + timedelta(seconds=25)],
        *[[clicked]] * 2,
    ]
    await world.wait(minutes=10, step=120)
    for person in people:
        assert (len(world.punches(person)), len(leaves(world, person))) == (1, 1)
        assert sorted(set(heard(person)) - {DELAYED}) == [FILED, ACCEPTED]


async def test_the_bot_starts_is_ready_and_takes_punches_with_secullum_down(world, ana):
    await world.start()
    await world.secullum.stop_listening()
    await world.start()
    async with aiohttp.request("GET", f"http://127.0.0.1:{world.bot.port}/readyz") as response:
        assert response.status == 200
    clicked = world.clock.local
    await punch(ana)
    await world.wait(seconds=60, step=20)
    await world.wait(hours=30, step=3 * 3600)
    await world.start()
    await world.wait(seconds=60, step=20)

    await heal(world)
    await world.wait(seconds=60, step=5)
    assert times(world, ana) == [clicked]
    assert heard(ana) == [DELAYED, ACCEPTED]
    assert heard(world.hr) == [OUTAGE_OVER]


async def test_each_outage_has_its_own_message(world, ana):
    await world.start()
    for _ in range(2):
        await world.secullum.stop_listening()
        await punch(ana)
        await world.wait(seconds=60, step=20)
        await heal(world)
        await world.wait(seconds=60, step=20)
    assert heard(world.hr) == [OUTAGE_OVER, OUTAGE_OVER]


async def test_one_stray_failure_among_successes_is_no_outage(world, ana):
    bruno = world.hire("Bruno Siqueira")
    await world.start()
    world.secullum.faults.cut(INCLUDE, times=2)
    await punch(ana)
    await world.wait(seconds=34, step=2)
    await punch(bruno)
    await world.wait(seconds=26, step=2)
    assert heard(ana) == [DELAYED]
    assert heard(world.hr) == []


@pytest.mark.parametrize("fault", ["unreachable", "503 before the commit", "429"])
async def test_without_offline_punches_a_late_one_does_not_go_and_all_are_told(world, ana, fault):
    bruno = world.hire("Bruno Siqueira")
    await show_that_the_list_works(world)
    await world.start(PONTO_OFFLINE_PUNCHES="false")
    await SECULLUM_FAULTS[fault](world.secullum, INCLUDE, times=None)
    await asyncio.gather(punch(ana), punch(bruno))
    await world.wait(seconds=40, step=2)
    assert heard(world.hr) == [OUTAGE]
    await heal(world)
    await world.wait(minutes=2, step=30)

    assert world.punches(ana) == []
    assert heard(ana) == [DELAYED, NOT_RECORDED]
    assert ana.dms[-1].buttons == ["Pedir correção"]
    assert heard(world.hr) == [OUTAGE]

    await punch(ana)
    await world.wait(seconds=10)
    assert heard(world.hr) == [OUTAGE_OVER]


async def test_without_offline_punches_one_that_did_arrive_still_counts(world, ana):
    await world.start(PONTO_OFFLINE_PUNCHES="false")
    world.secullum.faults.cut(INCLUDE, after_commit=True)
    await punch(ana)
    await world.wait(minutes=2)
    assert len(world.punches(ana)) == 1
    assert heard(ana) == [ACCEPTED]


@pytest.mark.parametrize("after_commit", [False, True])
@pytest.mark.parametrize(
    ("at_start", "at_click", "later"), [(7, 7, 7), (-7, -7, -7), (0, 4, 4), (4, -4, -4), (0, 0, 4)]
)
async def test_a_clock_minutes_off(world, ana, at_start, at_click, later, after_commit):
    world.secullum.clock_offset = at_start * 60
    await show_that_the_list_works(world)
    await world.wait(minutes=1, step=60)
    world.secullum.clock_offset = at_click * 60
    world.secullum.faults.cut(INCLUDE, after_commit=after_commit)
    clicked = world.clock.local
    await punch(ana)
    await world.settle()
    world.secullum.clock_offset = later * 60
    await world.wait(minutes=2)

    expected = clicked + timedelta(minutes=at_click if after_commit else later)
    assert times(world, ana) == [expected]
    assert heard(ana)[-1] == ACCEPTED
    assert f"{expected:%H:%M}" in ana.dms[-1].text


async def test_a_clock_that_jumped_unseen_does_not_let_one_punch_pass_for_another(world, ana):
    await show_that_the_list_works(world)
    world.secullum.clock_offset = 120
    for witness in (LIST, CARD):
        world.secullum.faults.status(503, witness, times=None)
    await punch(ana)
    await world.wait(minutes=2, step=60)
    world.secullum.faults.cut(INCLUDE)
    await punch(ana)  # by the old reading, at the very time of the first one's entry
    await world.settle()
    await heal(world)
    await world.wait(minutes=2)

    assert len(world.punches(ana)) == 2
    assert heard(ana).count(ACCEPTED) == 2


@pytest.mark.parametrize("device", ["app_punch", "wall_punch"])
@pytest.mark.parametrize(("seconds_apart", "ours"), [(-3600, 1), (-70, 1), (10, 0), (100, 1)])
async def test_only_another_devices_punch_in_that_minute_passes_for_a_lost_one(
    world, ana, device, seconds_apart, ours
):
    await show_that_the_list_works(world)
    await punch(ana)
    await world.wait(hours=2, step=3600)
    world.secullum.faults.cut(INCLUDE)
    at = world.clock.local + timedelta(seconds=seconds_apart)
    getattr(world.secullum, device)(world.record(ana), at)
    await punch(ana)
    await world.wait(minutes=2)

    assert len(world.punches(ana)) == 1 + ours
    assert heard(ana)[-1] == ACCEPTED


async def test_a_verdict_that_cannot_be_read_is_announced_as_slow_and_in_the_end_given_up(
    world, ana
):
    await world.start()
    for witness in (LIST, CARD):
        world.secullum.faults.status(403, witness, times=None)
    await punch(ana)
    await world.wait(hours=1, step=600)
    [slow] = ana.dms
    assert "recebeu seu ponto" in slow.text

    await world.wait(hours=23, step=3600)
    assert heard(ana)[1:] == [UNCONFIRMED]
    assert len(world.punches(ana)) == 1


async def test_retry_after_is_heeded_by_punches_verdicts_and_leaves(world, ana):
    await world.start()
    request = await request_to_decide(world, ana)
    await punch(ana)
    await world.wait(seconds=29, step=29)
    world.secullum.faults.status(429, headers={"Retry-After": "40"}, times=None)
    await punch(world.hr)
    await world.hr.click(request, "Aprovar")
    await world.wait(seconds=38, step=2)
    refused = [world.secullum.calls.count(route, status=429) for route in (INCLUDE, LIST, LEAVES)]
    assert refused == [1, 1, 1]


@pytest.mark.parametrize("at_first", [INCLUDE, None])
async def test_an_outage_is_not_over_while_incluir_fails(world, ana, at_first):
    bruno = world.hire("Bruno Siqueira")
    await world.start(PONTO_REMINDERS="false")
    first_fault = world.secullum.faults.status(500, at_first, times=None)
    await asyncio.gather(punch(ana), punch(bruno))
    await world.wait(minutes=1, step=20)
    world.secullum.faults.status(500, INCLUDE, times=None)
    first_fault.clear()
    await world.wait(hours=3, step=900)
    assert (heard(ana)[-1], heard(world.hr)) == (UNCONFIRMED, [OUTAGE])

    await heal(world)
    await punch(ana)
    await world.wait(seconds=10)
    assert heard(world.hr) == [OUTAGE_OVER]


async def test_punches_go_within_a_minute_of_the_account_being_let_in_again(world, ana):
    await world.start()
    barred = [world.secullum.faults.status(401, it, times=None) for it in (INCLUDE, ANY_ROUTE)]
    clicked = world.clock.local
    await punch(ana)
    await world.wait(minutes=3, step=60)
    for fault in barred:
        fault.clear()
    await world.wait(seconds=60, step=20)
    assert times(world, ana) == [clicked]
