"""Everybody punches once, and the stand-ins say what became of it."""

import asyncio
import math
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import psutil

from benchmarks.company import LATENCY, Company
from benchmarks.load import crowd, percentile, until_reached, without_collections
from sandbox.process import BotProcess
from sandbox.slack import NoAckError, User

ACK_LIMIT = 3.0
SETTLES_IN = 55  # seconds until Secullum's verdict: near the worst of "within a minute"
_LAST_CALLS = 0.5  # seconds for a repeated call to show itself


@dataclass(frozen=True)
class Click:
    at: float
    ack: float  # seconds; infinite if there was none


@dataclass(frozen=True)
class Rush:
    """Times are seconds from each click, and infinite for what never happened."""

    acks: list[float]
    commits: list[float]
    doubled: int
    cpu: float  # the bot's seconds, from the first click to the last commit
    calls: Counter[str]  # to Secullum in that time, by route

    @property
    def p99(self) -> float:
        return percentile(self.commits, 99)

    @property
    def p99_to_arrival(self) -> float:
        return self.p99 - LATENCY

    @property
    def late_acks(self) -> int:
        return sum(seconds > ACK_LIMIT for seconds in self.acks)

    @property
    def lost(self) -> int:
        return self.commits.count(math.inf)


@dataclass(frozen=True)
class Aftermath:
    """The counts once every verdict is in."""

    people: int
    told_once: int
    calls: Counter[str]
    cpu: float


async def rush(
    company: Company, bot: BotProcess, seconds: float, seed: int = 0, patience: float = 10
) -> Rush:
    """Run a rush. A punch is lost if it is still missing after `patience` quiet seconds."""
    secullum = company.stage.secullum
    secullum.calls.clear()
    with without_collections():
        cpu_before = cpu_seconds(bot)
        clicks = await crowd(company.people, seconds, click, seed)
        await until_reached(lambda: _arrived(company), len(clicks), patience)
        await asyncio.sleep(_LAST_CALLS)
    return tally(company, clicks, cpu_seconds(bot) - cpu_before)


def tally(company: Company, clicks: dict[User, Click], cpu: float) -> Rush:
    secullum = company.stage.secullum
    made = {user: secullum.punches(employee) for user, employee in company.people.items()}
    return Rush(
        acks=[it.ack for it in clicks.values()],
        commits=[
            made[user][0].arrived_at.timestamp() - it.at if made[user] else math.inf
            for user, it in clicks.items()
        ],
        doubled=sum(len(punches) > 1 for punches in made.values()),
        cpu=cpu,
        calls=secullum.calls.by_route(),
    )


async def aftermath(company: Company, bot: BotProcess, made: Rush) -> Aftermath:
    slack, cpu_before = company.stage.slack, cpu_seconds(bot)
    people = len(company.people)
    await until_reached(lambda: slack.methods_called["chat.postMessage"], people, 2 * SETTLES_IN)
    await asyncio.sleep(_LAST_CALLS)
    return Aftermath(
        people=people,
        told_once=sum(sum("aceito" in dm.text for dm in user.dms) == 1 for user in company.people),
        calls=company.stage.secullum.calls.by_route(),
        cpu=made.cpu + cpu_seconds(bot) - cpu_before,
    )


def cpu_seconds(bot: BotProcess) -> float:
    times = psutil.Process(bot.pid).cpu_times()
    return times.user + times.system


def peak_megabytes(bot: BotProcess) -> float:
    """The most that the process has had resident since it began. Only Linux keeps this figure."""
    status = Path(f"/proc/{bot.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s+(\d+) kB", status)[0]) * 1024 / 1e6


async def click(user: User, at: float) -> Click:
    try:
        reply = await asyncio.wait_for(user.command("/ponto bater"), 2 * ACK_LIMIT)
    except (NoAckError, TimeoutError):
        return Click(at, math.inf)
    return Click(at, reply.acked_at - at)


def _arrived(company: Company) -> int:
    return sum(map(bool, company.stage.secullum.inclusions.values()))
