"""`pontobot backup`."""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli.output import fail, say
from bot.cli.running import key_opens_database, require_database, run_command
from bot.settings import StoreSettings, load
from store.core import backups
from store.core.engines import describe_url, sqlite_file
from store.core.errors import BackupError


def backup(
    file: Annotated[Path, typer.Argument(help="Where to write it.", dir_okay=False)],
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Copy the database to a file. It is safe while the bot runs."""
    settings, file = run_command(_of_a_database()), file.absolute()
    if (own := sqlite_file(settings.url)) and own.resolve() == file.resolve():
        fail(f"{file} is the database itself. Choose another name.")
    try:
        if file.exists() and not file.is_file():
            fail(f"{file} is a device or a pipe. A backup needs a file.")
        if file.exists() and not force:
            fail(f"{file} exists. Choose another name, or pass --force.")
        backups.back_up(settings.url, file)
    except OSError as error:
        fail(f"{file} cannot be written: {error.strerror}")
    except BackupError as error:
        fail(f"No backup was made: {error}")
    say(f"Backed up {describe_url(settings.url)} to {file}.")
    if not run_command(key_opens_database(settings)):
        fail("PONTO_SECRET_KEY does not open it. Find the bot's key: the backup needs it.")
    say("It opens only with PONTO_SECRET_KEY: keep a copy of that somewhere else.")


async def _of_a_database() -> StoreSettings:
    settings = load(StoreSettings)
    await require_database(settings)
    return settings
