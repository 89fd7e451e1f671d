import asyncio
from datetime import date, timedelta

import pytest

from store.core import jobs, notices
from store.people import employees
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import PunchState

LEASE = timedelta(seconds=15)


def employee(number):
    return Employee(number, "Ana", None, "1", None, None, None, None, None, None, date.min, None)


def add_punch(tx, key, employee_id, seconds_ago=0, state=PunchState.STORED):
    clicked = tx.now - timedelta(seconds=seconds_ago)
    return punches.add(
        tx,
        key=key,
        employee_id=employee_id,
        slack_user="U1",
        created_at=clicked,
        stamp=clicked.replace(tzinfo=None),
        state=state,
        due_at=tx.now,
    )


@pytest.fixture
async def staffed(db):
    await db.write(lambda tx: employees.save(tx, [employee(1), employee(2)]))
    return db


async def test_two_processes_never_claim_the_same_row(open_db):
    first, second = await open_db(), await open_db()
    await first.write(lambda tx: [jobs.add(tx, "kind", {}, due_at=tx.now) for _ in range(60)])

    batches = await asyncio.gather(
        *(db.write(lambda tx: jobs.claim(tx, ["kind"], 4, LEASE)) for db in [first, second] * 10)
    )

    ids = [job.id for batch in batches for job in batch]
    assert len(ids) == len(set(ids)) == 60


async def test_a_lease_runs_out_and_the_late_result_is_ignored(db, clock):
    await db.write(lambda tx: jobs.add(tx, "kind", {}, due_at=tx.now))

    def claim(tx):
        return jobs.claim(tx, ["kind"], 1, LEASE)

    [dead] = await db.write(claim)
    assert await db.write(claim) == []
    clock.advance(seconds=15)
    [alive] = await db.write(claim)

    assert not await db.write(lambda tx: jobs.change(tx, dead, due_at=None))
    assert await db.write(lambda tx: jobs.change(tx, alive, due_at=None))


async def test_one_persons_punches_go_in_order_and_do_not_hold_up_anothers(staffed):
    await staffed.write(
        lambda tx: [add_punch(tx, "later", 1), add_punch(tx, "first", 1, 90), add_punch(tx, "b", 2)]
    )

    def claim(tx):
        return {punch.key: punch for punch in punches.claim_to_send(tx, 10, LEASE)}

    claimed = await staffed.write(claim)
    assert claimed.keys() == {"first", "b"}
    assert await staffed.write(claim) == {}
    await staffed.write(lambda tx: punches.change(tx, claimed["first"], state=PunchState.UNSURE))
    assert (await staffed.write(claim)).keys() == {"later"}


async def test_a_punch_whose_sender_died_becomes_unsure_and_is_not_sent_again(staffed, clock):
    await staffed.write(lambda tx: add_punch(tx, "key", 1))
    await staffed.write(lambda tx: punches.claim_to_send(tx, 10, LEASE))
    clock.advance(seconds=15)

    assert await staffed.write(lambda tx: punches.claim_to_send(tx, 10, LEASE)) == []
    [found] = await staffed.write(lambda tx: punches.claim_to_follow_up(tx, 10, LEASE))
    assert found.state == PunchState.UNSURE


async def test_urgent_notices_go_first_but_never_overtake_the_same_persons(db):
    for recipient, urgent in [("U1", False), ("U1", True), ("U2", False), ("U3", True)]:
        values = {"recipient": recipient, "urgent": urgent, "kind": "kind", "facts": {}}
        await db.write(lambda tx, values=values: notices.add(tx, **values))

    order = []
    while claimed := await db.write(lambda tx: notices.claim(tx, ["kind"], 1, LEASE)):
        order.append((claimed[0].recipient, claimed[0].urgent))

    assert order[0] == ("U3", True)
    assert sorted(order[1:]) == [("U1", False), ("U2", False)]


async def test_held_good_news_gets_one_try_and_then_keeps_no_other_notice_waiting(db):
    kinds, held = ["good", "other"], notices.Held(["good"], but_for_a_first_try=["good"])
    for kind in kinds:
        values = {"recipient": "U1", "urgent": False, "kind": kind, "facts": {}}
        await db.write(lambda tx, values=values: notices.add(tx, **values))

    def claim(tx, held=held):
        return notices.claim(tx, kinds, 1, LEASE, ["good"], held)

    [good] = await db.write(claim)
    await db.write(lambda tx: notices.change(tx, good, due_at=tx.now))

    assert [it.kind for it in await db.write(claim)] == ["other"]
    assert await db.write(claim) == []
    assert [it.kind for it in await db.write(lambda tx: claim(tx, None))] == ["good"]
