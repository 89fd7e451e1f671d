"""`pontobot restore`."""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli.output import fail, say
from bot.cli.running import connect, run_command
from bot.clock import utc_now
from bot.settings import StoreSettings, load
from store.core import backups, upgrade
from store.core.engines import describe_url, sqlite_file
from store.core.errors import WrongKeyError


def restore(
    file: Annotated[Path, typer.Argument(help="A backup.", exists=True, dir_okay=False)],
) -> None:
    """Put a backup in the database's place, and keep what was there. Stop the bot first."""
    try:
        run_command(_restore(file.absolute()))
    except OSError as error:
        fail(f"{error.filename}: {error.strerror}")


async def _restore(backup: Path) -> None:
    settings = load(StoreSettings)
    url, before = settings.url, f"before-restore-{utc_now():%Y%m%dT%H%M%S%fZ}"
    with backups.sqlite_draft(url, backup) as draft:
        if draft and (file := sqlite_file(url)):
            async with connect(settings, f"sqlite:///{draft}") as db:
                await db.read(upgrade.check_key)
                await db.read(upgrade.is_current)  # it refuses a later release's
            aside = Path(f"{file}.{before}")
            was_there = backups.replace_sqlite(file, draft, aside)
        else:
            aside = Path.cwd() / f"pontobot.{before}.dump"
            was_there = backups.replace_postgres(url, backup, aside)
    say(f"Restored {describe_url(url)} from {backup}.")
    if was_there:
        say(f"What it held before is in {aside}. Delete that once all is well.")
    async with connect(settings) as db:
        try:
            await db.read(upgrade.check_key)  # a dump cannot be tried before it is loaded
        except WrongKeyError:
            fail("PONTO_SECRET_KEY is not this backup's. Set the key that it was made with.")
    say("Start the bot: it will look for each waiting punch in Secullum before it sends it.")
