"""The rush against the baselines, at the usual size and at ten times that."""

import asyncio
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from statistics import median
from tempfile import mkdtemp
from typing import Self

from benchmarks.company import Bot, Company, Transport, company_of
from benchmarks.findings import Finding, at_least, at_most, median_ratio, milliseconds, none_of
from benchmarks.history import History
from benchmarks.load import percentile
from benchmarks.rush import SETTLES_IN, Aftermath, Rush, aftermath, peak_megabytes, rush

_INCLUDE, _LIST = "InclusaoPonto/Incluir", "InclusaoPonto/Pendencias"
_BEFORE_THE_CLICKS = 5  # seconds after the last Home was opened
_DISK_PER_PERSON = 1.5e6  # bytes at the most, while a year is being written


@dataclass
class Comparison:
    """Each pair is the floor and then pontobot, under the same clicks."""

    people: int
    seconds: float
    folder: Path
    core: int | None
    transport: Transport = Transport.SOCKET
    runs: dict[Bot, list[Rush]] = field(default_factory=lambda: {bot: [] for bot in Bot})
    peaks: list[float] = field(default_factory=list)
    ending: Aftermath | None = None

    async def run_pairs(self, pairs: int) -> None:
        """In Socket Mode the last is followed to its DMs, which do not depend on the transport."""
        for seed in range(pairs):
            await self.run_baseline(Bot.FLOOR, seed)
            to_the_end = seed == pairs - 1 and self.transport is Transport.SOCKET
            await self.run_pontobot(seed, to_the_end=to_the_end)
            floor, ours = self.runs[Bot.FLOOR][-1], self.runs[Bot.PONTOBOT][-1]
            print(f"Pair {seed + 1}: p99 of {milliseconds(floor.p99, ours.p99)}", flush=True)

    async def run_baseline(self, bot: Bot, seed: int) -> None:
        async with (
            company_of(self.people, self.folder, transport=self.transport) as company,
            company.served_by(bot, self.core) as it,
        ):
            self.runs[bot].append(await rush(company, it, self.seconds, seed))

    async def run_pontobot(self, seed: int, *, to_the_end: bool) -> None:
        folder = self._folder_for_a_run()
        async with company_of(self.people, folder, transport=self.transport) as company:
            company.stage.secullum.verdict_delay = SETTLES_IN
            company.fill_cards(days=2)
            async with company.served_by(Bot.PONTOBOT, self.core) as bot:
                await self._before_the_rush(company)
                made = await rush(company, bot, self.seconds, seed)
                self.runs[Bot.PONTOBOT].append(made)
                if to_the_end:
                    self.ending = await aftermath(company, bot, made)
                self.peaks.append(peak_megabytes(bot))

    def findings(self) -> list[Finding]:
        ours, floor = self.runs[Bot.PONTOBOT], self.runs[Bot.FLOOR]
        pairs = list(zip(ours, floor, strict=True))
        return [
            Finding("Transport", self.transport),
            *median_ratio("p99 over the floor's", [mine.p99 / its.p99 for mine, its in pairs], 1.2),
            *median_ratio("CPU over the floor's", [mine.cpu / its.cpu for mine, its in pairs], 2),
            none_of("Acks later than 3 s", sum(run.late_acks for run in ours)),
            none_of("Lost", sum(run.lost for run in ours)),
            none_of("Doubled", sum(run.doubled for run in ours)),
            at_most("Peak memory", max(self.peaks), 250, "{:.0f} MB"),
            *(_to_the_end(self.ending) if self.ending else ()),
            *(line for bot, runs in self.runs.items() if runs for line in _timings(bot, runs)),
        ]

    def _folder_for_a_run(self) -> Path:
        return Path(mkdtemp(dir=self.folder))

    async def _before_the_rush(self, company: Company) -> None:
        await _until_started(company)
        await company.open_homes()
        await asyncio.sleep(_BEFORE_THE_CLICKS)


@dataclass
class LargeComparison(Comparison):
    """One database with a year in it; whole-company work is made to fall inside each rush."""

    seeded_at: datetime = field(default_factory=lambda: datetime.now(UTC))

    def over(self, transport: Transport) -> Self:
        """A comparison with no runs yet, on the same database."""
        runs: dict[Bot, list[Rush]] = {bot: [] for bot in Bot}
        return replace(self, transport=transport, runs=runs, peaks=list(self.peaks))

    async def seed(self) -> None:
        needed = self.people * _DISK_PER_PERSON
        if shutil.disk_usage(self.folder).free < needed:
            raise SystemExit(f"This needs {needed / 1e9:.0f} GB free in {self.folder.parent}")
        async with (
            company_of(self.people, self.folder) as company,
            company.served_by(Bot.PONTOBOT) as first_start,
        ):
            company.fill_cards(days=2)
            await company.open_homes()  # it takes minutes, and the database remembers
            self.peaks.append(peak_megabytes(first_start))
        await asyncio.to_thread(History(self.folder).add_year, self.people)
        self.seeded_at = datetime.now(UTC)

    def findings(self) -> list[Finding]:
        history, runs = History(self.folder), self.runs[Bot.PONTOBOT]
        return [
            *super().findings(),
            Finding(
                "Database", f"{history.count_punches():,} punches, {history.gigabytes():.1f} GB"
            ),
            *(
                at_least(f"{what} during each rush", min(run.calls[route] for run in runs), 1)
                for what, route in (
                    ("Directory refreshes", "Funcionarios"),
                    ("Whole-company looks", "Batidas"),
                    ("Verdict polls", _LIST),
                )
            ),
        ]

    def _folder_for_a_run(self) -> Path:
        history = History(self.folder)
        history.forget_since(self.seeded_at)
        for job in ("directory", "reminders"):  # or, being overdue, they would run at start-up
            history.run_job_in(job, 3600)
        return self.folder

    async def _before_the_rush(self, company: Company) -> None:
        await _until_started(company)
        await asyncio.sleep(_BEFORE_THE_CLICKS)
        history = History(self.folder)
        history.run_job_in("directory", 0.02 * self.seconds)
        history.run_job_in("reminders", 0.4 * self.seconds)


async def _until_started(company: Company) -> None:
    """Wait for start-up's last call, since a restarted bot is ready before that work ends."""
    secullum = company.stage.secullum
    await secullum.until(lambda: secullum.calls.count("Configuracoes"), timeout=120)


def _to_the_end(ending: Aftermath) -> list[Finding]:
    people, calls = ending.people, ending.calls
    others = {route: count for route, count in calls.items() if route not in (_INCLUDE, _LIST)}
    return [
        at_most("Calls per punch, in", calls[_INCLUDE] / people, 1, "{:.2f}"),
        at_most("Calls per punch, for its verdict", calls[_LIST] / people, 2, "{:.2f}"),
        Finding("Other calls", ", ".join(f"{route} {count}" for route, count in others.items())),
        at_least("People told the verdict, once", ending.told_once, people),
        Finding("CPU per punch, up to its DM", f"{ending.cpu / people * 1000:.1f} ms"),
    ]


def _timings(bot: Bot, runs: Sequence[Rush]) -> list[Finding]:
    """Each figure is the median of the runs."""
    name = bot.name.lower()
    commits = (median(percentile(run.commits, rank) for run in runs) for rank in (50, 99, 100))
    ack = median(percentile(run.acks, 99) for run in runs)
    cpu = median(run.cpu / len(run.commits) for run in runs)
    faults = (
        sum(getattr(run, fault) for run in runs) for fault in ("late_acks", "lost", "doubled")
    )
    return [
        Finding(f"{name}: to the commit, p50 / p99 / worst", milliseconds(*commits)),
        Finding("  to arrival, p99", milliseconds(median(run.p99_to_arrival for run in runs))),
        Finding("  to the ack, p99", "none" if ack == float("inf") else milliseconds(ack)),
        Finding("  late acks / lost / doubled", " / ".join(map(str, faults))),
        Finding("  CPU per punch during the rush", f"{cpu * 1000:.1f} ms"),
    ]
