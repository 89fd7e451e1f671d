"""`python -m benchmarks`: exits with 1 if a target is missed."""

import asyncio
import os
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Annotated

import typer

from benchmarks.background import measure_idle, measure_reminders
from benchmarks.ceiling import measure_ceiling
from benchmarks.chart import draw
from benchmarks.closing import measure_closing
from benchmarks.company import Bot, Transport
from benchmarks.comparison import Comparison, LargeComparison
from benchmarks.findings import Finding, show
from benchmarks.quota import measure_quota
from benchmarks.start_up import measure_start_up
from benchmarks.verdicts import measure_verdicts


class Name(StrEnum):
    RUSH = "rush"
    VERDICTS = "verdicts"
    QUOTA = "quota"
    REMINDERS = "reminders"
    IDLE = "idle"
    CLOSING = "closing"
    START_UP = "start-up"
    LARGE = "large"
    CEILING = "ceiling"


_USUAL = [name for name in Name if name not in (Name.LARGE, Name.CEILING)]
_TITLES = {
    Name.RUSH: "1,000 people punch within 10 s",
    Name.VERDICTS: "From the verdict until it is seen, under Slack's rate limits",
    Name.START_UP: "pontobot --help",
    Name.QUOTA: "400 people ask for last month's totals within a minute",
    Name.REMINDERS: "Who is due for a reminder, among 10,000",
    Name.IDLE: "Calls to Secullum in an idle day",
    Name.CLOSING: "A month's closing in a company of 10,000",
    Name.LARGE: "10,000 people punch within 100 s, with a year of punches stored",
    Name.CEILING: "The highest rate of one process",
}


@dataclass(frozen=True)
class _Options:
    folder: Path
    core: int | None
    pairs: int
    chart: Path | None
    transports: list[Transport]


def main(
    names: Annotated[
        list[Name] | None, typer.Argument(help="By default, all but large and ceiling.")
    ] = None,
    pairs: Annotated[int, typer.Option(min=1, help="Runs of the floor and of pontobot.")] = 5,
    chart: Annotated[Path | None, typer.Option(help="Draw the rush into this file.")] = None,
    disk: Annotated[
        Path,
        typer.Option(exists=True, file_okay=False, help="Where databases go: not a RAM disk."),
    ] = Path(),
    pin: Annotated[
        bool, typer.Option(help="Give the bot one core, and the stand-ins another.")
    ] = False,
    transport: Annotated[
        list[Transport] | None, typer.Option(help="For rush and large. By default, both.")
    ] = None,
) -> None:
    """Measure pontobot between the stand-ins, on loopback."""
    core = _set_a_core_aside() if pin else None
    is_met = True
    for name in names or _USUAL:
        with TemporaryDirectory(prefix=".bench-", dir=disk.resolve()) as folder:
            options = _Options(Path(folder), core, pairs, chart, transport or list(Transport))
            findings = asyncio.run(_measure(name, options))
        show(_TITLES[name], findings)
        is_met &= all(finding.is_met for finding in findings)
    raise typer.Exit(0 if is_met else 1)


def _set_a_core_aside() -> int:
    """Reserve a core for the bot. The stand-ins play other machines, so must not take its CPU."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    return min(cores)


async def _measure(name: Name, options: _Options) -> list[Finding]:
    folder, core = options.folder, options.core
    match name:
        case Name.RUSH:
            return await _usual_rush(options)
        case Name.LARGE:
            return await _large_rush(options)
        case Name.VERDICTS:
            return await measure_verdicts(folder, core)
        case Name.START_UP:
            return measure_start_up(options.pairs)
        case Name.QUOTA:
            return await measure_quota(folder, core)
        case Name.REMINDERS:
            return await measure_reminders(folder)
        case Name.IDLE:
            return await measure_idle(folder)
        case Name.CLOSING:
            return await measure_closing(folder, core)
        case Name.CEILING:
            return await measure_ceiling(folder, core)


async def _usual_rush(options: _Options) -> list[Finding]:
    findings = []
    for transport in options.transports:
        usual = Comparison(1000, 10, options.folder, options.core, transport)
        await usual.run_pairs(options.pairs)
        if transport is Transport.SOCKET:
            await usual.run_baseline(Bot.THREADED, seed=0)
        if options.chart and transport is options.transports[0]:
            draw(usual.runs, _TITLES[Name.RUSH], options.chart)
        findings += usual.findings()
    return findings


async def _large_rush(options: _Options) -> list[Finding]:
    findings, seeded = [], LargeComparison(10_000, 100, options.folder, options.core)
    await seeded.seed()
    for transport in options.transports:
        large = seeded.over(transport)
        await large.run_pairs(options.pairs)
        findings += large.findings()
    empty = Path(mkdtemp(dir=options.folder))
    return findings + await measure_verdicts(empty, options.core, seeded.people, seeded.seconds)


if __name__ == "__main__":
    typer.run(main)
