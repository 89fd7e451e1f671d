"""`pontobot run`."""

import asyncio
import gc
import logging
import sys
from typing import Annotated

import typer

from bot.cli.running import check_database_file, run_command, until_signalled
from bot.logs import configure_logging
from bot.service import running
from bot.settings import Settings, environment, load


def run(
    fault_code: Annotated[
        int,
        typer.Option(min=1, max=125, help="The exit code for a fault that no restart would mend."),
    ] = 1,
) -> None:
    """Migrate the database, then serve: Socket Mode with an app token, else HTTP."""
    run_command(until_signalled(_serve()), lasting_fault_code=fault_code)
    logging.getLogger(__name__).info("stopped")


async def _serve() -> None:
    variables = environment()
    settings = load(Settings, variables)
    configure_logging(settings.ponto_log_level)
    check_database_file(settings)
    async with running(variables):
        keep_pauses_short()
        await asyncio.Event().wait()


def keep_pauses_short() -> None:
    # Start-up's objects live for ever. Freezing them shortens the pauses of full collections.
    gc.collect()
    gc.freeze()
    gc.set_threshold(3000, 2, 50)
    # By default a thread that is computing keeps the others waiting 5 ms at each system call.
    # Much shorter, and a rush spends its CPU on changing threads.
    sys.setswitchinterval(0.002)
