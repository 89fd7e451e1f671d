"""`pontobot run`."""

import asyncio
import logging

from bot.cli.running import run_command, until_signalled
from bot.logs import configure_logging
from bot.service import running
from bot.settings import Settings, environment, load


def run() -> None:
    """Migrate the database, then serve: Socket Mode with an app token, else HTTP."""
    run_command(until_signalled(_serve()))
    logging.getLogger(__name__).info("stopped")


async def _serve() -> None:
    variables = environment()
    configure_logging(load(Settings, variables).ponto_log_level)
    async with running(variables):
        await asyncio.Event().wait()
