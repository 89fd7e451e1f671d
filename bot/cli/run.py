"""`pontobot run`."""

import asyncio
import contextlib
import signal

from bot.cli.running import run_command
from bot.logs import configure_logging
from bot.service import running
from bot.settings import Settings, environment, load


def run() -> None:
    """Migrate the database, then serve: Socket Mode with an app token, else HTTP."""
    run_command(_serve_until_signalled())


async def _serve_until_signalled() -> None:
    variables = environment()
    configure_logging(load(Settings, variables).ponto_log_level)
    serving = asyncio.create_task(_serve(variables))

    def stop() -> None:
        if not serving.cancelling():  # a second signal must not cut the drain short
            serving.cancel()

    for number in (signal.SIGTERM, signal.SIGINT):
        with contextlib.suppress(NotImplementedError):  # Windows; there Ctrl-C cancels us
            asyncio.get_running_loop().add_signal_handler(number, stop)
    with contextlib.suppress(asyncio.CancelledError):
        await serving


async def _serve(variables: dict[str, str]) -> None:
    async with running(variables):
        await asyncio.Event().wait()
