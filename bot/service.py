"""The running bot: start-up, readiness and a shutdown that drains."""

import asyncio
import contextlib
import logging
from collections.abc import AsyncIterator, Callable, Mapping
from datetime import datetime
from functools import partial
from typing import Any

import secullum
from bot.clock import utc_now
from bot.scheduler import start_scheduler
from bot.setting_names import departments_of, misspelt_names, unknown_departments
from bot.settings import SettingsError
from bot.transport import SlackEndpoint, SocketMode, bolt_app
from bot.web import start_web
from bot.wiring import wire
from bot.wiring.core import Core
from handlers.kit.sender import SlackRefusedError, SlackUnavailableError
from ponto.core import installation
from ponto.core.worker import Worker, finish
from ponto.people.directory import is_loaded
from ponto.people.retention import PURGE_INTERVAL, purge_old_rows
from ponto.punches.demands import SAMPLE_INTERVAL
from ponto.punches.restoring import doubt_open_punches
from store.core import backups, upgrade
from store.core.errors import StoreError
from store.core.prepared import plan_ahead
from store.core.transaction import Tx
from store.people import employees

log = logging.getLogger(__name__)

_DIRECTORY, _SAMPLE = "directory", "survey"
# Seconds: how long a restart waits for fresh data, and a shutdown for the work in hand.
_FRESH_START = 3
_DRAIN = 12
_FIRST_START = 20  # for the other lists, once the employees are there


@contextlib.asynccontextmanager
async def running(
    variables: Mapping[str, str], now: Callable[[], datetime] = utc_now, *, scheduled: bool = True
) -> AsyncIterator["Service"]:
    """The bot, for the length of the block. Without `scheduled`, call `settle` to move it on."""
    async with contextlib.AsyncExitStack() as cleanup:
        service = Service(wire(variables, now, cleanup))
        await service.start(scheduled=scheduled)
        yield service


def _follow_restore(tx: Tx) -> None:
    if backups.take_mark(tx):
        waiting = doubt_open_punches(tx)
        log.warning("starting from a backup", extra={"punches_to_look_for": waiting})


class Service:
    def __init__(self, core: Core) -> None:
        self.core = core
        self.port = 0
        self._db = core.context.db
        self._is_serving = False
        self._bolt = bolt_app(core.dispatcher, core.sender.api_url)
        app_token = core.settings.slack_app_token
        self._socket = (
            SocketMode(self._bolt, core.sender, app_token.get_secret_value()) if app_token else None
        )
        self._workers = [*core.workers, *(jobs.worker for jobs in core.job_runners)]
        core.jobs.every(core.context.policy.directory_interval, _DIRECTORY, self._copy_directory)
        core.jobs.every(SAMPLE_INTERVAL, _SAMPLE, core.demands.sample_company)
        core.jobs.every(PURGE_INTERVAL, "purge", partial(purge_old_rows, core.context, core.copies))

    async def start(self, *, scheduled: bool) -> None:
        """Start up. Each step adds its undoing to `cleanup`, so a shutdown is this in reverse."""
        core, cleanup = self.core, self.core.cleanup
        for typo in misspelt_names(core.variables):
            log.warning(typo)
        await upgrade.prepare(self._db)
        await self._db.write(_follow_restore)
        await self._identify_workspace()
        await core.demands.load()
        await self._db.glance(plan_ahead, patience=_FIRST_START)
        await self._db.write(self._schedule_recurring)
        cleanup.push_async_callback(self._drain)

        secret = core.settings.slack_signing_secret
        endpoint = SlackEndpoint(self._bolt, secret.get_secret_value() if secret else None)
        runner = await start_web(core, endpoint, health=self._health, readiness=self._readiness)
        cleanup.push_async_callback(runner.cleanup)
        self.port = runner.addresses[0][1]
        if scheduled:
            scheduler = start_scheduler(self._workers, core.demands, core.context.policy.poll)
            cleanup.callback(scheduler.shutdown, wait=False)

        is_first_start = not await self._db.read(is_loaded)
        refresh = asyncio.create_task(self._refresh_at_start(is_first_start))
        cleanup.push_async_callback(finish, [refresh], 0)
        if is_first_start:
            await self._first_copy(refresh)
        await self._connect_socket()
        await asyncio.wait([refresh], timeout=_FRESH_START)
        if refresh.done():
            refresh.result()
        self._is_serving = True
        cleanup.callback(setattr, self, "_is_serving", False)
        log.info("serving", extra={"port": self.port, "mode": "socket" if self._socket else "http"})

    async def settle(self, may_have_work: Callable[[Worker[Any]], bool] = lambda _: True) -> None:
        """Do everything that is due now, and whatever that leads to."""
        handled = -1
        while handled != (handled := sum(worker.handled for worker in self._workers)):
            await self.core.dispatcher.idle()
            for worker in filter(may_have_work, self._workers):
                worker.wake()
            for worker in self._workers:
                await worker.idle()

    def _schedule_recurring(self, tx: Tx) -> None:
        for jobs in self.core.job_runners:
            jobs.schedule_recurring(tx)

    async def _identify_workspace(self) -> None:
        """Ask Slack which workspace this is. If Slack is down, use the stored one."""
        workspace = self.core.workspace
        while workspace.team_id is None:
            try:
                team_id = (await self.core.sender.call("auth.test"))["team_id"]
            except SlackRefusedError as error:
                raise SettingsError(f"SLACK_BOT_TOKEN was refused by Slack: {error.code}") from None
            except SlackUnavailableError as error:
                log.warning("Slack is not answering; check SLACK_API_URL", extra={"cause": error})
                workspace.team_id = await self._db.read(
                    lambda tx: installation.pinned(tx, "SLACK_BOT_TOKEN")
                )
                await asyncio.sleep(0 if workspace.team_id else 2)
            else:
                await self._pin_workspace(team_id)

    async def _pin_workspace(self, team_id: str) -> None:
        await self._db.write(lambda tx: installation.pin(tx, "SLACK_BOT_TOKEN", team_id))
        self.core.workspace.team_id = team_id

    async def _copy_directory(self) -> None:
        copies = self.core.copies
        try:
            await self.core.directory.refresh()
        except installation.OtherInstallationError:
            raise  # the other lists would be that other bank's too
        except Exception:
            await copies.run(has_employees=False)
            raise
        else:
            await copies.run(has_employees=True)
        finally:
            await copies.tell_of_failures()

    async def _first_copy(self, refresh: asyncio.Task[None]) -> None:
        """Wait for the employees, whom punches need, but only briefly for the other lists."""
        while not refresh.done():
            await asyncio.wait([refresh], timeout=_FIRST_START)
            if await self._db.read(is_loaded):
                return
        refresh.result()

    async def _refresh_at_start(self, is_first_start: bool) -> None:
        try:
            await self.core.directory.refresh()
            await self.core.copies.run(has_employees=True)
            await self._warn_of_departments()
            await self.core.demands.sample_company()
        except installation.OtherInstallationError:
            raise
        except (secullum.SecullumError, StoreError) as error:
            # Only the first start fails on this: later, refusing to start would lose punches.
            is_setup = isinstance(error, secullum.SetupError)
            if is_setup and is_first_start and not await self._db.read(is_loaded):
                raise
            log.warning("starting from the database", extra={"cause": error})
        except Exception:
            log.exception("starting from the database")
        else:
            return
        await self._db.write(self._hurry_refresh)

    async def _warn_of_departments(self) -> None:
        if named := self.core.settings.ponto_departments:
            departments = await self._db.read(lambda tx: departments_of(employees.everyone(tx)))
            for problem in unknown_departments(named, departments):
                log.warning(problem)

    def _hurry_refresh(self, tx: Tx) -> None:
        for name in (_DIRECTORY, _SAMPLE):
            self.core.jobs.hurry(tx, name)

    async def _connect_socket(self) -> None:
        if self._socket is None:
            return
        address = None
        try:
            address = await self._socket.new_address()
        except SlackRefusedError as error:
            raise SettingsError(f"SLACK_APP_TOKEN was refused by Slack: {error.code}") from None
        except SlackUnavailableError:
            pass  # `SocketMode` keeps trying, and logs it
        self._socket.start(address)
        self.core.cleanup.push_async_callback(self._socket.stop)
        self.core.cleanup.push_async_callback(self.core.dispatcher.acks_sent)
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(
                self._socket.has_connected.wait(), _FRESH_START if address else 0
            )

    async def _drain(self) -> None:
        """Finish the work in hand. What does not finish in time stays in the database."""
        await asyncio.gather(
            self.core.dispatcher.stop(_DRAIN), *(worker.stop(_DRAIN) for worker in self._workers)
        )

    async def _health(self) -> str | None:
        """The liveness probe. It ignores Secullum, since a restart would not fix an outage."""
        if self._is_serving and self._socket and not self._socket.is_healthy:
            return "no Socket Mode connection"
        try:
            await self._db.read(is_loaded, patience=5, urgent=True)
        except StoreError:
            return "the database is unavailable"
        return None

    async def _readiness(self) -> str | None:
        if not self._is_serving:
            return "starting or stopping"
        try:
            return (
                None
                if await self._db.read(is_loaded, patience=5, urgent=True)
                else "no directory yet"
            )
        except StoreError:
            return "the database is unavailable"
