"""A company for tests: the stand-ins, the people, and the bot in one of two forms.

`world` runs the whole bot inside the test, on a clock that only the test moves. Nothing happens
in the background until `settle` or `wait`. `live` runs the real process on the real clock.
Both speak to the stand-ins over loopback, and check every block that Slack was given.
"""

import contextlib
import logging
from datetime import timedelta

import pytest

from bot.service import running
from sandbox.process import BotProcess
from sandbox.slack import pings
from sandbox.stage import Stage
from tests.support import shortcuts
from tests.support.block_validators import validate
from tests.support.forks import PONTOBOT, ROOT, ForkedBot, run_pontobot


class Company(Stage):
    def __init__(self, *args):
        super().__init__(*args)
        self._records = {}
        self.expects_refusals = False

    async def __aenter__(self):
        await super().__aenter__()
        self.hr = self.hire("Helena Duarte", department="RH")
        self.admins.append(self.hr)
        return self

    def settings(self, *, http=False, **overrides):
        """Bystanders get no reminders, which on the real clock would depend on the hour."""
        usual = {"PONTO_REMINDERS": "users", "PONTO_SECRET_KEY": shortcuts.KEY}
        return super().settings(http=http, **usual | overrides)

    def hire(self, name, *, slack=None, **record):
        """Somebody in Secullum and in Slack. Gives the Slack user; `record` gives the employee."""
        record.setdefault("email", f"person{len(self._records)}@example.com")
        employee = self.secullum.hire(name, **record)
        user = self.join_slack(employee, **slack or {})
        self._records[user] = employee
        return user

    def record(self, user):
        return self._records[user]

    def punches(self, user):
        """What Secullum has received for this person."""
        return self.secullum.punches(self.record(user))

    def check_slack(self):
        assert self.expects_refusals or self.slack.refusals == []
        for payload in self.slack.surfaces:
            validate(payload)
            assert pings(payload) == []

    async def cli(self, *arguments, settings=None, folder=None, **how):
        """Run the real command line. Gives its exit code, its output and its errors."""
        variables = self.settings() if settings is None else settings
        words = [str(it) for it in arguments]
        return await run_pontobot(words, variables, folder or self.folder, **how)


class World(Company):
    def __init__(self, folder, clock):
        super().__init__(folder, clock)
        self.clock = clock
        self.slack.patience = 10
        self.slack.ack_seconds = self.slack.trigger_seconds = 10  # `live` holds the real limits
        self.expects_errors = False
        self.bot = self._may_have_work = None
        self._running = contextlib.AsyncExitStack()

    async def start(self, **settings):
        """Start the bot, or restart it, with these settings on top of the usual ones."""
        await self.stop()
        variables = self.settings(**settings)
        with shortcuts.quick_database(variables):
            self.bot = await self._running.enter_async_context(
                running(variables, self.clock, scheduled=False)
            )
        self._may_have_work = self._running.enter_context(
            shortcuts.queue_watch(self.bot.core, self.clock)
        )
        if settings.get("http"):
            self.slack.request_urls[:] = [f"http://127.0.0.1:{self.bot.port}/slack/events"]

    async def stop(self):
        await self._running.aclose()

    async def settle(self):
        await self.bot.settle(self._may_have_work)

    async def wait(self, *, step=10, **delta):
        """Let time pass, `step` seconds at a time, doing all the work that comes due."""
        end = self.clock() + timedelta(**delta)
        await self.settle()
        while self.clock() < end:
            self.clock.advance(seconds=min(step, (end - self.clock()).total_seconds()))
            await self.settle()

    async def refresh(self):
        """Let enough time pass for the directory to be copied again."""
        await self.wait(minutes=5, step=300)

    async def say(self, user, command):
        """Type a command, and give the last of the private replies to it."""
        before = len(user.ephemerals)
        await user.command(command)
        await self.bot.core.dispatcher.idle()
        assert len(user.ephemerals) > before, user.seen()
        return user.ephemerals[-1]


class Live(Company):
    def __init__(self, folder):
        super().__init__(folder)
        self.processes = []

    def process(self, *, cold=False, **settings):
        defaults = {"PONTO_POLL_SECONDS": "1", "PYTHONPATH": str(ROOT)}
        kind = BotProcess if cold else ForkedBot
        bot = kind([*PONTOBOT, "run"], self.settings(**defaults | settings), self.folder)
        self.processes.append(bot)
        return bot

    async def start(self, **settings):
        bot = self.process(**settings)
        await bot.start()
        if settings.get("http"):
            self.slack.request_urls.append(f"{bot.url}/slack/events")
        return bot


@pytest.fixture
async def world(tmp_path, clock, caplog, monkeypatch):
    # The client waits real time before it repeats a read, which a moved clock cannot skip.
    monkeypatch.setattr("secullum.session.RETRY_PAUSES", (0, 0))
    async with World(tmp_path, clock) as world:
        yield world
        world.secullum.faults.clear()
        world.slack.faults.clear()
        await world.stop()
        world.check_slack()
    errors = [it for it in caplog.get_records("call") if it.levelno >= logging.ERROR]
    assert world.expects_errors or not errors, [logging.Formatter().format(it) for it in errors]


@pytest.fixture
async def live(tmp_path):
    async with Live(tmp_path) as live:
        yield live
        for process in live.processes:
            await process.kill()
            print(process.log)
        live.check_slack()
