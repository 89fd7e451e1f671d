"""`pontobot setup`."""

import asyncio
import secrets
from collections.abc import Mapping
from typing import Annotated

import typer

from bot.cli.doctor import examine
from bot.cli.manifest import uses_http
from bot.cli.output import fail, say
from bot.cli.running import key_opens_database
from bot.doctor.findings import Verdict
from bot.env_file import ENV_FILE
from bot.faults import SETUP_FAULTS, describe_fault
from bot.logs import silence_logging
from bot.settings import SettingsError, StoreSettings, environment, load
from bot.setup.forecast import forecast_links
from bot.setup.interview import Question, confirmed, heading, save, settle
from bot.setup.secullum import connect_secullum, offer_pilot
from bot.setup.slack import connect_slack, find_hr


def setup(
    http: Annotated[
        bool, typer.Option("--http", help="Have Slack call a public address, not Socket Mode.")
    ] = False,
) -> None:
    """Ask for each setting, check it, and write .env. Stop and run it again at will."""
    silence_logging()
    say(f"Answers are kept in {ENV_FILE.absolute()} as you go. Ctrl-C stops.")
    steps = {
        "Slack": lambda: connect_slack(http=http or uses_http(environment())),
        "Secullum": connect_secullum,
        "HR": find_hr,
        "The secret key": _make_key,
        "A pilot": offer_pilot,
        "Checking it all": _conclude,
    }
    try:
        for number, (title, step) in enumerate(steps.items(), 1):
            heading(f"{number}/{len(steps)} {title}")
            step()
    except SETUP_FAULTS as error:
        fail(describe_fault(error))
    except (typer.Abort, KeyboardInterrupt):
        typer.echo()
        fail(f"Stopped. Run `pontobot setup{' --http' * http}` again to go on from here.")


def _make_key() -> None:
    key = {"PONTO_SECRET_KEY": secrets.token_urlsafe(32)}
    if environment().get("PONTO_SECRET_KEY"):
        confirmed("PONTO_SECRET_KEY is set, and stays as it is")
    elif asyncio.run(_opens_the_database(environment() | key)):
        save(key)
        confirmed("made PONTO_SECRET_KEY. Keep a copy: no backup opens without it")
    else:
        question = Question("PONTO_SECRET_KEY", "Its PONTO_SECRET_KEY", is_secret=True, tidy=str)
        settle([question], _try_key, "There is a database here, which only its own key opens.")


async def _opens_the_database(variables: Mapping[str, str]) -> bool:
    return await key_opens_database(load(StoreSettings, variables))


async def _try_key(variables: Mapping[str, str]) -> str:
    if not await _opens_the_database(variables):
        raise SettingsError("That key does not open the database")
    return "that key opens the database"


def _conclude() -> None:
    if Verdict.FAULT in asyncio.run(examine(calculate=False)):
        fail("Mend each fault, and run `pontobot setup` again.")
    typer.echo()
    asyncio.run(forecast_links(environment()))
    heading("Next: `pontobot run` in this folder, and then `pontobot pilot YOUR-E-MAIL`.")
    if uses_http(environment()):
        say("Once it runs, have Slack verify its address under Event Subscriptions.")
