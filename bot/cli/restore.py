"""`pontobot restore`."""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli.output import fail, say
from bot.cli.running import run_command
from bot.clock import utc_now
from bot.settings import StoreSettings, load
from store.core import backups
from store.core.engines import describe_url
from store.core.errors import WrongKeyError


def restore(
    file: Annotated[Path, typer.Argument(help="A backup.", exists=True, dir_okay=False)],
) -> None:
    """Put a backup in the database's place, and keep what was there. Stop the bot first."""
    run_command(_restore(file.absolute()))


async def _restore(backup: Path) -> None:
    settings = load(StoreSettings)
    label = f"before-restore-{utc_now():%Y%m%dT%H%M%S%fZ}"
    try:
        aside = backups.restore(settings.url, backup, settings.cipher(), label)
    except OSError as error:
        fail(f"{error.filename or 'The restore failed'}: {error.strerror}")
    except WrongKeyError:
        fail(
            f"Nothing was changed: PONTO_SECRET_KEY does not open {backup}. Set the key that it "
            "was made with, there or in PONTO_OLD_SECRET_KEY."
        )
    say(f"Restored {describe_url(settings.url)} from {backup}.")
    if aside:
        say(f"What it held before is in {aside}. Delete that once all is well.")
    else:
        say("There was no database there. If the bot has one, this is not its folder or settings.")
    say("Start the bot: it will look for each waiting punch in Secullum before it sends it.")
