"""No job retries for ever, or keeps another from running."""

import asyncio
from datetime import timedelta
from zoneinfo import ZoneInfo

import pytest
from sqlalchemy import select, text

from ponto.core.context import Clock, Context
from ponto.core.jobs import Job, Jobs, LaterError, enqueue
from ponto.core.policy import Policy
from ponto.people.hr import hr_users
from secullum import NotSentError
from store.core import jobs, named_values, notices


class Chore(Job):
    kind = "chore"
    number: int = 0


class Brief(Job):
    kind = "brief"
    deadline = timedelta(hours=1)
    longest_run = timedelta(0)


@pytest.fixture
async def runner(db, clock):
    policy = Policy(ZoneInfo("America/Sao_Paulo"), ("UHR",), timedelta(seconds=30))
    runner = Jobs("test", Context(db, None, Clock(clock, policy), policy), hr_users, slots=2)
    yield runner
    await runner.worker.stop(0)


@pytest.fixture
def after(runner, db, clock):
    """Run what is due after so many hours. Gives how many jobs are left, and who was told."""

    async def after(hours):
        clock.advance(hours=hours)
        runner.worker.wake()
        await runner.worker.idle()
        return await db.read(
            lambda tx: (
                len(tx.execute(select(jobs.table.c.id)).all()),
                list(tx.execute(select(notices.table.c.recipient)).scalars()),
            )
        )

    return after


def raising(error):
    async def handle(_job, _run):
        raise error

    return handle


@pytest.mark.parametrize(
    ("error", "about"),
    [(NotSentError(), "UANA"), (KeyError(), None), (LaterError(timedelta(minutes=1)), None)],
)
async def test_a_day_of_failing_ends_a_job_and_somebody_is_told(db, runner, after, error, about):
    runner.on(Chore, raising(error))
    await db.write(lambda tx: enqueue(tx, Chore(), slack_user=about, delay=timedelta(hours=1)))
    assert await after(48) == (1, [])
    assert await after(23) == (1, [])
    assert await after(1) == (0, [about or "UHR"])


async def test_a_job_that_makes_progress_has_no_deadline(db, runner, after):
    runner.on(Chore, raising(LaterError(timedelta(minutes=1), made_progress=True)))
    await db.write(lambda tx: enqueue(tx, Chore()))
    assert [await after(hours) for hours in (0, 48)] == [(1, []), (1, [])]


@pytest.mark.parametrize("fails", [False, True])
async def test_a_job_that_hangs_is_closed_by_its_own_handler_or_else_reported(
    db, runner, after, fails
):
    def give_up(tx, _job):
        named_values.put(tx, "closed", True)
        assert not fails

    runner.on(Brief, lambda _job, _run: asyncio.Event().wait(), on_give_up=give_up)
    await db.write(lambda tx: enqueue(tx, Brief()))
    await after(0)
    assert await after(1) == (0, ["UHR"] if fails else [])
    assert bool(await db.read(lambda tx: named_values.get(tx, "closed"))) != fails


async def test_jobs_that_cannot_be_read_hold_up_no_other_and_end_too(db, runner, after):
    done = []

    async def handle(job, _run):
        done.append(job.number)

    def prepare(tx):
        jobs.add(tx, "chore", {}, due_at=tx.now, slack_user="UANA")
        tx.execute(text("UPDATE jobs SET facts = 'damaged'"))
        enqueue(tx, Chore(number=7))
        jobs.add(tx, "chore", {"number": "none"}, due_at=tx.now, slack_user="UBIA")

    runner.on(Chore, handle, on_give_up=lambda _tx, _job: None)
    await db.write(prepare)
    assert (await after(0), done) == ((2, []), [7])
    await after(2)
    left, told = await after(24)
    assert (left, sorted(told)) == (0, ["UANA", "UBIA"])


async def test_a_kind_that_fills_every_slot_starves_no_other(db, runner, clock):
    has_run, started = asyncio.Event(), []

    async def wait(job, _run):
        started.append(job.number)
        await has_run.wait()

    async def recur():
        assert len(started) == 2
        has_run.set()

    runner.on(Chore, wait)
    runner.every(timedelta(hours=1), "round", recur)
    await db.write(lambda tx: [enqueue(tx, Chore(number=it)) for it in range(5)])
    await db.write(
        lambda tx: jobs.add(tx, "round", {}, due_at=tx.now + timedelta(seconds=1), key="round")
    )
    clock.advance(seconds=1)
    runner.worker.wake()
    await asyncio.wait_for(has_run.wait(), 30)
