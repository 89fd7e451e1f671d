import asyncio
from datetime import date, timedelta

import pytest

from ponto.rules.periods import Period
from ponto.totals import budget
from secullum import NotSentError, OutcomeUnknownError, Quota
from store.totals.quota import QuotaRoute

MONTH = Period(date(2026, 2, 1), date(2026, 2, 28))
ROUTE = QuotaRoute.TOTALS
NO_LAG = timedelta(0)


async def reserve(db, employee_id):
    return await db.write(lambda tx: budget.reserve(tx, employee_id, MONTH, [ROUTE], is_live=True))


async def answer(db, call, remaining, reset=None, lag=NO_LAG):
    told = None if remaining is None else Quota(remaining, reset)
    await db.write(lambda tx: budget.settle(tx, call, told, lag=lag))


async def left(db):
    return (await db.read(budget.calls_left))[ROUTE]


async def granted(databases):
    asks = [reserve(db, 100 * at + n) for at, db in enumerate(databases) for n in range(10)]
    return [call for call in await asyncio.gather(*asks) if call]


async def test_replicas_send_one_call_to_learn_the_count_and_count_those_in_flight(open_db):
    replicas = [await open_db(), await open_db()]
    (probe,) = await granted(replicas)
    await answer(replicas[0], probe, budget.MARGIN + 3)
    assert len(await granted(replicas)) == 3


async def test_a_count_that_has_aged_is_learnt_again_before_a_burst(db, clock):
    await answer(db, await reserve(db, 1), 99)
    clock.advance(minutes=1)
    assert len(await granted([db])) == 1


async def test_a_call_whose_process_died_stops_blocking(db, clock):
    assert await reserve(db, 1)
    assert await reserve(db, 1) is None
    clock.advance(seconds=16)
    assert await reserve(db, 1)


async def test_an_overtaken_answer_cannot_raise_the_count_but_a_new_limit_does(db):
    await answer(db, await reserve(db, 1), 50)
    early, late = await reserve(db, 2), await reserve(db, 3)
    await answer(db, late, 48)
    await answer(db, early, 49)
    assert await left(db) == 48
    await answer(db, await reserve(db, 4), 947)
    assert await left(db) == 947


async def test_without_headers_it_counts_every_call_that_may_have_arrived(db, clock):
    await answer(db, await reserve(db, 1), None)
    for error in (OutcomeUnknownError(), NotSentError()):
        call = await reserve(db, 1)
        await db.write(
            lambda tx, call=call, error=error: budget.settle_failure(
                tx, call, error, lag=NO_LAG, is_live=True
            )
        )
    assert await left(db) == 98
    clock.advance(hours=1)
    assert await left(db) == 100


async def test_the_hour_ends_by_secullums_clock(db, clock):
    reset = clock() + timedelta(minutes=10)
    await answer(db, await reserve(db, 1), budget.MARGIN, reset, lag=timedelta(minutes=3))
    clock.advance(minutes=12)
    with pytest.raises(budget.BudgetSpentError):
        await reserve(db, 2)
    clock.advance(minutes=1)
    assert await reserve(db, 2)
