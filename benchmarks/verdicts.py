"""How soon people see their verdicts after a rush, under Slack's published rate limits."""

import math
from dataclasses import dataclass
from pathlib import Path

from benchmarks.company import Bot, Company, company_of
from benchmarks.findings import Finding, none_of
from benchmarks.load import percentile, until_reached
from benchmarks.rush import SETTLES_IN, rush
from sandbox.slack import User

_UNLUCKY = 20  # one person in this many has their punch rejected
_IN_FLIGHT = 0.5  # seconds: messages that are this close were on their way together


@dataclass(frozen=True)
class Telling:
    """When each thing happened, or infinity."""

    is_bad: bool
    verdict_at: float
    reply_at: float
    dm_at: float

    @property
    def seen_at(self) -> float:
        return min(self.reply_at, self.dm_at)

    @property
    def is_over(self) -> bool:
        """Bad news is followed to its DM, which says what to do."""
        return (self.dm_at if self.is_bad else self.seen_at) < math.inf


async def measure_verdicts(
    folder: Path, core: int | None, people: int = 1000, seconds: float = 10
) -> list[Finding]:
    async with company_of(people, folder) as company:
        company.stage.secullum.verdict_delay = SETTLES_IN
        company.fill_cards(days=2)
        for employee in list(company.people.values())[::_UNLUCKY]:
            company.stage.secullum.reject_next(employee, "Fora do horário permitido")
        async with company.served_by(Bot.PONTOBOT, core, PONTO_REMINDERS="false") as bot:
            await company.open_homes()
            company.stage.slack.enforce_rate_limits()
            await rush(company, bot, seconds)
            await until_reached(
                lambda: sum(it.is_over for it in tellings(company)), people, 3 * SETTLES_IN, every=2
            )
        told = tellings(company)
    good, bad = ([it for it in told if it.is_bad == is_bad] for is_bad in (False, True))
    return [
        _waits("Accepted: until seen", [it.seen_at - it.verdict_at for it in good]),
        _waits("Rejected: until seen", [it.seen_at - it.verdict_at for it in bad]),
        _waits("  until its DM", [it.dm_at - it.verdict_at for it in bad]),
        none_of("People who saw nothing", sum(not it.is_over for it in told)),
        none_of("Rejections that good news passed", passed_by_good_news(told)),
    ]


def tellings(company: Company) -> list[Telling]:
    return [_telling(company, user) for user in company.people]


def passed_by_good_news(told: list[Telling]) -> int:
    """The rejections whose DM waited, though the bot knew of them, while a good one was posted."""
    good = [it.dm_at for it in told if not it.is_bad]
    return sum(
        any(it.reply_at + _IN_FLIGHT < at < it.dm_at - _IN_FLIGHT for at in good)
        for it in told
        if it.is_bad
    )


def _telling(company: Company, user: User) -> Telling:
    secullum = company.stage.secullum
    punch = secullum.punches(company.people[user])[0]
    verdict_at = punch.arrived_at.timestamp() + SETTLES_IN
    reply_at, dm_at = (
        min((it.shown_at for it in messages if it.shown_at >= verdict_at), default=math.inf)
        for messages in (user.ephemerals, user.dms)
    )
    return Telling(punch.rejection is not None, verdict_at, reply_at, dm_at)


def _waits(what: str, waits: list[float]) -> Finding:
    figures = " / ".join(f"{percentile(waits, rank):.1f}" for rank in (50, 99))
    return Finding(f"{what}, p50 / p99", f"{figures} s")
