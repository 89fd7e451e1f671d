"""`pontobot restored`."""

from datetime import timedelta

from bot.cli.output import say
from bot.cli.running import open_database, run_command
from store.punches.punches import doubt_undelivered


def restored() -> None:
    """After restoring a backup: look for each waiting punch in Secullum before sending it."""
    say(f"{run_command(_doubt())} waiting punches will be looked for before they are sent.")


async def _doubt() -> int:
    async with open_database() as db:
        return await db.write(lambda tx: doubt_undelivered(tx, live_for=timedelta(seconds=30)))
