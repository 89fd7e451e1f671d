import asyncio
from itertools import count

import pytest

from store.core import jobs, pacing
from store.punches import punches


class Time:
    """Each look at the thread's CPU time finds that it has worked for a second more."""

    def __init__(self):
        self.now = 0
        self.rests = []
        self.sleep = self.rests.append
        self.thread_time = count().__next__

    def monotonic(self):
        return self.now


@pytest.fixture
def time(monkeypatch):
    monkeypatch.setattr(pacing, "time", Time())
    return pacing.time


def go_through_three(tx):
    return list(tx.paced("abc"))


async def test_a_long_read_rests_only_while_punches_are_coming(db, time):
    db.give_way_to(punches.table)

    await db.write(lambda tx: tx.signal(jobs.table))
    await db.read(go_through_three)
    assert time.rests == []

    await db.write(lambda tx: tx.signal(punches.table))
    assert await db.read(go_through_three) == ["a", "b", "c"]
    assert len(time.rests) == 3

    time.now += 1
    await db.read(go_through_three)
    assert len(time.rests) == 3


async def test_a_write_never_rests_since_punches_wait_behind_it(db, time):
    db.give_way_to(punches.table)
    await db.write(lambda tx: tx.signal(punches.table))

    assert await db.write(go_through_three) == ["a", "b", "c"]
    assert time.rests == []


async def test_an_urgent_read_never_rests_and_has_long_ones_give_way(db, time):
    await db.read(go_through_three, urgent=True)
    assert time.rests == []

    await db.read(go_through_three)
    assert len(time.rests) == 3


async def test_a_stream_lets_the_loop_go_only_while_there_is_urgent_work(db, time):
    async def letters():
        for letter in "abc":
            yield letter

    async def lets_others_run():
        other = asyncio.get_running_loop().create_future()
        asyncio.get_running_loop().call_soon(other.set_result, None)
        assert [it async for it in db.paced(letters())] == ["a", "b", "c"]
        return other.done()

    assert not await lets_others_run()
    await db.read(go_through_three, urgent=True)
    assert await lets_others_run()


def test_a_turn_waits_for_a_gap_in_the_urgent_work_but_not_for_ever(time):
    pacer = pacing.Pacer()

    def rests_among(arrivals):
        rests = []

        def sleep(seconds):
            rests.append(seconds)
            time.now += seconds
            if len(rests) <= arrivals:
                pacer.note_urgent_work()

        time.sleep = sleep
        pacer.note_urgent_work()
        assert list(pacer.paced("a")) == ["a"]
        return len(rests)

    assert [rests_among(arrivals) for arrivals in (0, 1, 100)] == [1, 2, 3]
