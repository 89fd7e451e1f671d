"""A month's closing: a team's in a small company and in a large one, and HR's of everybody."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import count, islice
from pathlib import Path
from statistics import median
from tempfile import mkdtemp

from benchmarks.company import SHIFT_HOURS, Bot, Company, company_of
from benchmarks.findings import Finding, at_most, median_ratio, milliseconds, none_of
from benchmarks.history import History
from benchmarks.load import crowd, percentile, without_collections
from benchmarks.rush import Click, Rush, click, cpu_seconds, peak_megabytes, tally
from sandbox.process import BotProcess
from sandbox.slack import User

_DAYS, _TEAM, _SMALL = 30, 10, 100
_FORGETFUL = 20  # one person in this many has a day with no punches
_RUNS = 11
_PUNCHES_A_SECOND = 5
_QUIET_SECONDS = 60
_PATIENCE = 30 * 60  # seconds: as long as Slack lets a command be answered


@dataclass(frozen=True)
class _Served:
    company: Company
    bot: BotProcess
    manager: User

    async def close(self, user: User, people: int) -> tuple[float, float]:
        """Seconds until the report shows, and the bot's CPU time in them."""
        started, cpu = time.monotonic(), cpu_seconds(self.bot)
        today = self.company.stage.secullum.today()
        first, last = (f"{today - timedelta(days=back):%d/%m/%Y}" for back in (_DAYS, 1))
        reply = await user.command(f"/ponto fechamento {first} a {last}")
        report = await user.until(
            lambda: next((it for it in reply.messages if "Um instante" not in it.text), None)
        )
        is_whole = f" de {people}\n" in report.text and "incompleta" not in report.text
        assert is_whole, report.text
        return time.monotonic() - started, cpu_seconds(self.bot) - cpu


async def measure_closing(folder: Path, core: int | None, people: int = 10_000) -> list[Finding]:
    async with _served(people, folder, core) as large:
        with without_collections():
            async with _served(_SMALL, folder, core) as small:
                of_a_team = await _of_a_team(small, large)
            return [*of_a_team, *await _of_everybody(large)]


@asynccontextmanager
async def _served(size: int, parent: Path, core: int | None) -> AsyncIterator[_Served]:
    """Everybody is in a team, and has a month on their card and in the bot's own punches."""
    folder = Path(mkdtemp(dir=parent))
    async with company_of(size, folder) as company:
        secullum, records = company.stage.secullum, list(company.people.values())
        company.stage.slack.patience = _PATIENCE
        managers = {}
        for start in range(0, size, _TEAM + 1):
            name, team = f"Equipe {start:05}", records[start : start + _TEAM + 1]
            secullum.add_structure(name, team[:1])
            managers[name] = team[0].id
            for record in team:
                secullum.edit(record, structure=name)
        company.fill_cards(days=_DAYS + 1)
        for record in records[1::_FORGETFUL]:
            secullum.set_cells(record, secullum.today() - timedelta(days=2 + record.id % 20))
        async with company.served_by(Bot.PONTOBOT, core, PONTO_REMINDERS="false"):
            pass  # the first start makes the database, and links everybody
        history, now = History(folder), datetime.now(UTC)
        history.add_managers(managers)
        days = range(1, _DAYS + 1)
        history.add_punches(
            (now + timedelta(days=-back, hours=it) for back in days for it in SHIFT_HOURS), size
        )
        async with company.served_by(Bot.PONTOBOT, core, PONTO_REMINDERS="false") as bot:
            await _until_idle(bot)
            yield _Served(company, bot, next(iter(company.people)))


async def _until_idle(bot: BotProcess) -> None:
    """A start is followed by a copy of the directory."""
    while True:
        before = cpu_seconds(bot)
        await asyncio.sleep(3)
        if cpu_seconds(bot) - before < 0.1:
            return


async def _of_a_team(small: _Served, large: _Served) -> list[Finding]:
    """The first pair asks Calcular about the missing time, whose answers the others reuse."""
    pairs = [[await it.close(it.manager, _TEAM) for it in (small, large)] for _ in range(_RUNS)]
    ratios = [in_large[0] / in_small[0] for in_small, in_large in pairs]
    sizes = f"{_SMALL} / {len(large.company.people):,}"
    seconds, cpu = ([median(it[size][part] for it in pairs) for size in (0, 1)] for part in (0, 1))
    return [
        *median_ratio("A team of ten: large over small", ratios, 1.5),
        Finding(f"  time among {sizes}", milliseconds(*seconds)),
        Finding(f"  CPU among {sizes}", milliseconds(*cpu)),
    ]


async def _of_everybody(served: _Served) -> list[Finding]:
    company, people = served.company, len(served.company.people)
    hr, users, seconds = company.stage.admins[0], iter(company.people), count()
    alone, cpu = await served.close(hr, people)
    quiet = await _punches(company, users, lambda: next(seconds) < _QUIET_SECONDS)
    closing = asyncio.ensure_future(served.close(hr, people))
    during = await _punches(company, users, lambda: not closing.done())
    return [
        Finding("HR's closing, alone", f"{alone:.0f} s, with {cpu:.0f} s of CPU"),
        Finding(f"  among {_PUNCHES_A_SECOND} punches a second", f"{(await closing)[0]:.0f} s"),
        at_most("Peak memory", peak_megabytes(served.bot), 250, "{:.0f} MB"),
        at_most("Punches' p99 during it, over without it", during.p99 / quiet.p99, 1.5, "{:.2f}×"),
        _timings("without it", quiet),
        _timings("during it", during),
        none_of("Acks later than 3 s", during.late_acks),
        none_of("Lost or doubled", during.lost + during.doubled),
    ]


async def _punches(company: Company, users: Iterator[User], goes_on: Callable[[], bool]) -> Rush:
    """A few more people punch in each second."""
    crowds: list[asyncio.Future[dict[User, Click]]] = []
    while goes_on() and (few := list(islice(users, _PUNCHES_A_SECOND))):
        crowds.append(asyncio.ensure_future(crowd(few, 1, click, seed=len(crowds))))
        await asyncio.sleep(1)
    clicks: dict[User, Click] = {}
    for each in crowds:
        clicks |= await each
    await asyncio.sleep(5)  # for the last to arrive
    return tally(Company(company.stage, {it: company.people[it] for it in clicks}), clicks, 0)


def _timings(when: str, made: Rush) -> Finding:
    times = milliseconds(percentile(made.commits, 50), made.p99, max(made.commits))
    return Finding(f"  {len(made.commits):,} {when}: p50 / p99 / most", times)
