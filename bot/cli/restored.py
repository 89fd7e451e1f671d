"""`pontobot restored`."""

from bot.cli.output import say
from bot.cli.running import open_database, run_command
from bot.settings import StoreSettings, load
from ponto.punches.restoring import doubt_open_punches
from store.core.engines import describe_url


def restored() -> None:
    """After restoring a backup: look for each waiting punch in Secullum before sending it."""
    waiting = run_command(_doubt())
    say(f"{waiting} waiting punches will be looked for before they are sent.")
    say(f"Database: {describe_url(load(StoreSettings).url)}")


async def _doubt() -> int:
    async with open_database() as db:
        return await db.write(doubt_open_punches)
