"""`pontobot pilot`."""

import asyncio
import json
from contextlib import AsyncExitStack
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.output import fail, note, say
from bot.cli.running import missing_file, run_command, until_signalled
from bot.clock import utc_now
from bot.pilot.assumptions import judge, lines
from bot.pilot.following import Patience, Pilot
from bot.pilot.participant import PilotError, find_participant
from bot.pilot.report import report
from bot.pilot.trail import Trail
from bot.settings import environment
from bot.wiring.core import build_core
from store.core import upgrade

_A_DAY = 24 * 60


def pilot(
    who: Annotated[str, typer.Argument(help="A Slack id, an e-mail, a CPF, a PIS or a name.")],
    wait: Annotated[
        int, typer.Option(min=1, max=_A_DAY, metavar="MINUTES", help="For them to punch.")
    ] = 300,
    follow: Annotated[
        int, typer.Option(min=1, max=_A_DAY, metavar="MINUTES", help="For Secullum to show it.")
    ] = 35,
    report_file: Annotated[
        Path | None,
        typer.Option(
            "--report",
            metavar="FILE",
            help="Write the keys and formats of the answers, with no personal data.",
        ),
    ] = None,
) -> None:
    """Ask somebody to punch in Slack, follow the punch, and test what we assume of Secullum."""
    patience = Patience(timedelta(minutes=wait), timedelta(minutes=follow))
    try:
        run_command(_run(who, patience, report_file))
    except PilotError as error:
        fail(str(error))


async def _run(who: str, patience: Patience, report_file: Path | None) -> None:
    async with AsyncExitStack() as cleanup:
        # Use the bot's own wiring to share its token, since a new login may invalidate it.
        core = build_core(environment(), utc_now, cleanup)
        context = core.context
        if missing_file(core.settings) or not await context.db.read(upgrade.is_current):
            raise PilotError("The pilot needs the bot. Start this release's `pontobot run` first.")
        participant = await context.db.read(partial(find_participant, context=context, who=who))
        if report_file:
            _write(report_file, "")  # fail now if it is not writable, not after hours
        running = Pilot(context, participant, sleep=asyncio.sleep, tell=note)
        try:
            await until_signalled(running.run(patience))
        finally:
            _conclude(running.trail, report_file)
        if running.trail.punch is None:
            raise PilotError("Stopped before any punch was made.")


def _conclude(trail: Trail, report_file: Path | None) -> None:
    results = judge(trail)
    for line in lines(trail, results):
        say(line)
    if report_file:
        _write(report_file, json.dumps(report(trail, results), indent=2) + "\n")


def _write(file: Path, text: str) -> None:
    try:
        file.write_text(text, encoding="utf-8")
    except OSError as error:
        raise PilotError(f"{file} cannot be written: {error.strerror}") from None
