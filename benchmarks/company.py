"""An invented company between the stand-ins, and the bots that can serve it."""

import asyncio
import contextlib
import json
import os
import sys
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import Enum, StrEnum
from pathlib import Path

from sandbox.process import BotProcess
from sandbox.secullum import Employee, Schedule
from sandbox.slack import User
from sandbox.stage import Stage

LATENCY = 0.150  # seconds that each call to Secullum takes
_PROJECT = Path(__file__).parent.parent
_KEY = "the same in every run, so that a database can serve several"
_HOMES_AT_ONCE = 50
SHIFT_HOURS = (0, 4, 5, 9)  # from a shift's start to each punch


class Bot(Enum):
    PONTOBOT = ("bot", "run")
    FLOOR = ("benchmarks.baselines.floor",)
    THREADED = ("benchmarks.baselines.threaded",)


class Transport(StrEnum):
    SOCKET = "socket"
    HTTP = "http"


@dataclass(frozen=True)
class Company:
    stage: Stage
    people: dict[User, Employee]
    transport: Transport = Transport.SOCKET

    def settings(self, **overrides: str) -> dict[str, str]:
        is_http = self.transport is Transport.HTTP
        return self.stage.settings(http=is_http, PONTO_SECRET_KEY=_KEY) | overrides

    def fill_cards(self, days: int) -> None:
        """Everybody worked on each of the last `days` days."""
        secullum = self.stage.secullum
        first, last = (secullum.today() - timedelta(days=back) for back in (days, 1))
        for employee in self.people.values():
            secullum.fill_card(employee, first, last, overtime=False)

    async def open_homes(self) -> None:
        """Every other person opens Home, so that their punch has it drawn again."""
        users = list(self.people)[::2]

        async def look(user: User) -> None:
            await user.open_home()
            await user.until(lambda: user.home_view, "Home")

        for start in range(0, len(users), _HOMES_AT_ONCE):
            await asyncio.gather(*map(look, users[start : start + _HOMES_AT_ONCE]))

    @contextlib.asynccontextmanager
    async def served_by(
        self, bot: Bot, core: int | None = None, **overrides: str
    ) -> AsyncIterator[BotProcess]:
        """The bot as a process of its own, ready and connected, and confined to `core` if given."""
        settings = self.settings(PYTHONPATH=str(_PROJECT), **overrides)
        if bot is not Bot.PONTOBOT:
            settings |= self._for_a_baseline()
        process = BotProcess([sys.executable, "-m", *bot.value], settings, self.stage.folder)
        try:
            await process.start(wait=False)
            if core is not None:
                os.sched_setaffinity(process.pid, {core})  # its threads, yet to come, inherit it
            if bot is Bot.PONTOBOT or self.transport is Transport.HTTP:
                await process.ready()
            if self.transport is Transport.HTTP:
                self.stage.slack.request_urls[:] = [f"{process.url}/slack/events"]
            else:
                await self.stage.slack.connected()
            yield process
        finally:
            await process.stop()

    def _for_a_baseline(self) -> dict[str, str]:
        listing = self.stage.folder / "people.json"
        listing.write_text(json.dumps({user.id: one.cpf for user, one in self.people.items()}))
        bank = self.stage.secullum.account.bank
        return {"BASELINE_PEOPLE": str(listing), "SECULLUM_BANK": str(bank.id)}


@contextlib.asynccontextmanager
async def company_of(
    size: int,
    folder: Path,
    now: Callable[[], datetime] = lambda: datetime.now(UTC),
    *,
    transport: Transport = Transport.SOCKET,
) -> AsyncIterator[Company]:
    """A company whose shift starts now, every day, so that a run is the same at any time."""
    async with Stage(folder, now) as stage:
        start = stage.secullum.local_now()
        times = (f"{start + timedelta(hours=hours):%H:%M}" for hours in SHIFT_HOURS)
        shift = Schedule.weekly("Turno", *times, weekdays=range(7))
        hired = (
            stage.secullum.hire(f"Pessoa {number}", f"pessoa{number}@example.com", schedule=shift)
            for number in range(size)
        )
        stage.admins.append(stage.slack.add_user("RH"))
        stage.secullum.latency = LATENCY
        people = {stage.join_slack(employee): employee for employee in hired}
        yield Company(stage, people, transport)
