"""The harness works and can fail. Nothing here is timed."""

import math

import pytest

from benchmarks.company import Bot, company_of
from benchmarks.findings import at_least, at_most, none_of
from benchmarks.history import History
from benchmarks.load import percentile
from benchmarks.rush import Click, aftermath, rush, tally


@pytest.fixture
async def company(tmp_path):
    async with company_of(4, tmp_path) as company:
        company.stage.secullum.latency = 0
        yield company


@pytest.mark.parametrize("baseline", [Bot.FLOOR, Bot.THREADED])
async def test_a_baseline_makes_one_punch_a_click(company, baseline):
    async with company.served_by(baseline) as bot:
        made = await rush(company, bot, seconds=0.1, patience=60)

    assert (len(made.commits), made.lost, made.doubled) == (4, 0, 0)
    assert made.calls == {"InclusaoPonto/Incluir": 4}


async def test_pontobot_is_followed_to_its_dms_on_a_database_with_a_past(company, tmp_path):
    history = History(tmp_path)
    async with company.served_by(Bot.PONTOBOT):
        pass  # its first start links everybody
    history.add_year(people=4)
    before = history.count_punches()
    async with company.served_by(Bot.PONTOBOT, PONTO_POLL_SECONDS="1") as bot:
        made = await rush(company, bot, seconds=0.1, patience=60)
        ending = await aftermath(company, bot, made)

    assert before > 4 * 1000
    assert history.count_punches() == before + 4
    assert (made.lost, made.doubled, ending.told_once) == (0, 0, 4)


async def test_a_lost_punch_and_a_doubled_one_are_noticed(company):
    (_, barred), (hasty, _), *_ = company.people.items()
    secullum = company.stage.secullum
    barred.may_punch = False
    async with company.served_by(Bot.FLOOR):
        for user in (*company.people, hasty):
            await user.command("/ponto bater")
        await secullum.until(lambda: len(secullum.punches()) == 4)

    made = tally(company, dict.fromkeys(company.people, Click(at=0, ack=3.01)), cpu=0)

    assert (made.lost, made.doubled, made.late_acks, made.p99) == (1, 1, 4, math.inf)


def test_percentiles_and_targets_sit_on_their_boundaries():
    assert [percentile(range(1, 1001), rank) for rank in (50, 99, 100)] == [500, 990, 1000]
    assert [at_most("", value, 1.5, "{}").is_met for value in (1.5, 1.51)] == [True, False]
    assert [at_least("", value, 140).is_met for value in (140, 139)] == [True, False]
    assert [none_of("", count).is_met for count in (0, 1)] == [True, False]
