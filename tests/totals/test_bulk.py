from datetime import date, timedelta
from typing import ClassVar

import pytest

from ponto.core.jobs import Job, enqueue
from ponto.rules.durations import read_duration
from ponto.rules.periods import Period
from ponto.totals import bulk

FEBRUARY = Period(date(2026, 2, 1), date(2026, 2, 28))
ROUTES = ("Calcular", "Calcular/SomenteTotais")


class Gather(Job):
    kind: ClassVar[str] = "test.gather"


async def start(world):
    await world.start()
    core = world.bot.core
    core.jobs.on(Gather, lambda _job, _run: core.bulk_totals.gather("test"))


async def order(world, records, **options):
    def work(tx):
        bulk.order(tx, "test", [it.id for it in records], FEBRUARY, **options)
        enqueue(tx, Gather())

    await world.bot.core.context.db.write(work)
    await world.settle()


async def read(world, question):
    return await world.bot.core.context.db.read(lambda tx: question(tx, "test"))


async def test_it_leaves_room_for_people_and_goes_on_after_a_restart(world):
    ana = world.hire("Ana Ribeiro")
    records = [world.secullum.hire(f"Pessoa {n}") for n in range(9)]
    for route in ROUTES:
        world.secullum.quota.spend(78, route)
    await start(world)
    await order(world, records)
    assert len(await read(world, bulk.answers)) == 4
    assert await read(world, bulk.time_left) == timedelta(minutes=59, seconds=53)
    assert "oficiais, calculados" in (await world.say(ana, "/ponto totais")).text

    await start(world)
    await world.wait(minutes=62, step=31 * 60)
    assert len(await read(world, bulk.answers)) == 9
    assert sum(map(world.secullum.calls.count, ROUTES)) == 10


async def test_the_opening_balance_is_secullums_and_is_asked_only_of_those_with_a_bank(world):
    saver = world.secullum.hire("Sara Melo", hour_bank=90)
    other = world.secullum.hire("Otto Braga", hour_bank=None)
    world.secullum.work(saver, date(2026, 1, 30), "08:00", "12:00", "13:00", "19:00")
    await start(world)
    await order(world, [saver, other], with_opening=True)
    answers = await read(world, bulk.answers)
    january = world.secullum.totals(saver, date(2026, 1, 1), date(2026, 1, 31))
    assert answers[saver.id].opening == read_duration(january["BSaldo"]) != timedelta(0)
    assert answers[other.id].figures and answers[other.id].opening is None
    assert sum(map(world.secullum.calls.count, ROUTES)) == 3


@pytest.mark.parametrize("status", [400, 500])
async def test_a_card_that_secullum_cannot_calculate_ends_without_figures(world, status):
    record = world.secullum.hire("Sara Melo")
    for route in ROUTES:
        world.secullum.faults.status(status, route, times=None)
    await start(world)
    await order(world, [record])
    await world.wait(minutes=50, step=25 * 60)
    assert await read(world, bulk.answers) == {record.id: bulk.Gathered()}
