"""A crowd asks for last month's totals, of which Secullum gives 200 an hour."""

import math
import time
from dataclasses import dataclass
from pathlib import Path

from benchmarks.company import Bot, company_of
from benchmarks.findings import Finding, at_least, at_most, milliseconds, none_of
from benchmarks.load import crowd, percentile, without_collections
from sandbox.slack import User

_TWO_MONTHS = 62


@dataclass(frozen=True)
class _Answer:
    seconds: float
    is_official: bool


async def measure_quota(
    folder: Path, core: int | None, people: int = 400, seconds: float = 60
) -> list[Finding]:
    async with company_of(people, folder) as company:
        company.fill_cards(days=_TWO_MONTHS)
        async with company.served_by(Bot.PONTOBOT, core):
            with without_collections():
                answers = (await crowd(company.people, seconds, _ask, seed=0)).values()
        stage = company.stage
    waits = [answer.seconds for answer in answers]
    official = sum(answer.is_official for answer in answers)
    unanswered = waits.count(math.inf)
    return [
        Finding(
            "Time to figures, p50 / p99", milliseconds(*(percentile(waits, n) for n in (50, 99)))
        ),
        at_most("  the longest", max(waits), 5, "{:.1f} s"),
        at_least("Official", official, min(people, 140)),
        Finding("Labelled as estimates", str(people - official - unanswered)),
        none_of("With no figures", unanswered),
        none_of("Acks later than 3 s", len(stage.slack.late_acks)),
        none_of("429s from Secullum", stage.secullum.calls.count(status=429)),
    ]


async def _ask(user: User, at: float) -> _Answer:
    try:
        reply = await user.command("/ponto totais mês passado")
        figures = await reply.message("Totais de")
    except AssertionError:  # the stand-in has waited long enough
        return _Answer(math.inf, is_official=False)
    return _Answer(time.time() - at, is_official="estimativa" not in figures.text)
