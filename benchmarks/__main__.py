"""`python -m benchmarks`: exits with 1 if a target is missed."""

import asyncio
import os
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from benchmarks.background import measure_idle, measure_reminders
from benchmarks.ceiling import measure_ceiling
from benchmarks.chart import draw
from benchmarks.closing import measure_closing
from benchmarks.company import Bot
from benchmarks.comparison import Comparison, LargeComparison
from benchmarks.findings import Finding, show
from benchmarks.quota import measure_quota


class Name(StrEnum):
    RUSH = "rush"
    QUOTA = "quota"
    REMINDERS = "reminders"
    IDLE = "idle"
    CLOSING = "closing"
    LARGE = "large"
    CEILING = "ceiling"


_USUAL = (Name.RUSH, Name.QUOTA, Name.REMINDERS, Name.IDLE, Name.CLOSING)
_TITLES = {
    Name.RUSH: "1,000 people punch within 10 s",
    Name.QUOTA: "400 people ask for last month's totals within a minute",
    Name.REMINDERS: "Who is due for a reminder, among 10,000",
    Name.IDLE: "Calls to Secullum in an idle day",
    Name.CLOSING: "A month's closing in a company of 10,000",
    Name.LARGE: "10,000 people punch within 100 s, with a year of punches stored",
    Name.CEILING: "The highest rate of one process",
}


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
    ] = True,
) -> None:
    """Measure pontobot between the stand-ins, on loopback."""
    core = _set_a_core_aside() if pin else None
    is_met = True
    for name in names or _USUAL:
        with TemporaryDirectory(prefix=".bench-", dir=disk.resolve()) as folder:
            findings = asyncio.run(_measure(name, Path(folder), core, pairs, chart))
        show(_TITLES[name], findings)
        is_met &= all(finding.is_met for finding in findings)
    raise typer.Exit(0 if is_met else 1)


def _set_a_core_aside() -> int:
    """Reserve a core for the bot. The stand-ins play other machines, so must not take its CPU."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    return min(cores)


async def _measure(
    name: Name, folder: Path, core: int | None, pairs: int, chart: Path | None
) -> list[Finding]:
    match name:
        case Name.RUSH:
            usual = Comparison(1000, 10, folder, core)
            await usual.run_pairs(pairs)
            await usual.run_baseline(Bot.THREADED, seed=0)
            if chart:
                draw(usual.runs, _TITLES[name], chart)
            return usual.findings()
        case Name.LARGE:
            large = LargeComparison(10_000, 100, folder, core)
            await large.seed()
            await large.run_pairs(pairs)
            return large.findings()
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


if __name__ == "__main__":
    typer.run(main)
