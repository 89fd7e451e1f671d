"""The harness works and can fail. Nothing here is timed."""

import math
from dataclasses import replace

import pytest

from benchmarks.company import Bot, Transport, company_of
from benchmarks.findings import at_least, at_most, none_of
from benchmarks.history import History
from benchmarks.load import percentile
from benchmarks.rush import Click, aftermath, rush, tally
from benchmarks.verdicts import Telling, passed_by_good_news


@pytest.fixture
async def company(tmp_path):
    async with company_of(4, tmp_path) as company:
        company.stage.secullum.latency = 0
        yield company


@pytest.mark.parametrize(
    ("baseline", "transport"),
    [(Bot.FLOOR, Transport.SOCKET), (Bot.FLOOR, Transport.HTTP), (Bot.THREADED, Transport.SOCKET)],
)
async def test_a_baseline_makes_one_punch_a_click(company, baseline, transport):
    company = replace(company, transport=transport)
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


@pytest.mark.parametrize(("good_dm_at", "passed"), [(5, 0), (20, 1), (40, 0), (math.inf, 0)])
def test_good_news_that_passes_known_bad_news_is_noticed(good_dm_at, passed):
    bad = Telling(is_bad=True, verdict_at=0, reply_at=10, dm_at=30)
    good = Telling(is_bad=False, verdict_at=0, reply_at=1, dm_at=good_dm_at)
    assert passed_by_good_news([bad, good]) == passed


def test_percentiles_and_targets_sit_on_their_boundaries():
    assert [percentile(range(1, 1001), rank) for rank in (50, 99, 100)] == [500, 990, 1000]
    assert [at_most("", value, 1.5, "{}").is_met for value in (1.5, 1.51)] == [True, False]
    assert [at_least("", value, 140).is_met for value in (140, 139)] == [True, False]
    assert [none_of("", count).is_met for count in (0, 1)] == [True, False]
