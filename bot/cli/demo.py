"""`pontobot demo`."""

import sys
from functools import partial
from typing import Annotated

import typer

from bot.cli import without_collections
from bot.cli.running import run_command, until_signalled


def demo(
    tour: Annotated[bool, typer.Option("--tour", help="Print a conversation and exit.")] = False,
) -> None:
    """Run the real bot between stand-ins for Slack and Secullum. It needs no account."""
    with without_collections():
        from bot.service import running
        from sandbox.demo import run_demo  # a running bot never loads the stand-ins

    command = [sys.executable, "-m", "bot", "run"]
    start_bot = partial(running, scheduled=False)
    run_command(until_signalled(run_demo(command, start_bot, keep_running=not tour)))
