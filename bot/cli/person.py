"""`pontobot person`: what the bot holds about somebody, under the LGPD."""

from typing import Annotated

import typer

from bot.cli.output import fail, print_json, say
from bot.cli.running import open_database, run_command
from bot.clock import utc_now
from ponto.people import privacy
from ponto.people.erased import let_back
from ponto.people.owners import follow_links
from ponto.people.privacy import Holdings
from store.core import audit
from store.core.database import Database
from store.people.personal import Subject

app = typer.Typer(help="Export or erase what the bot holds about a person.", no_args_is_help=True)

Who = Annotated[str, typer.Argument(help="A Slack id, an e-mail, a CPF or a PIS.")]

_PATIENCE = 600  # seconds: every message to other people has to be decrypted
_KEPT = (
    "Kept, as the employer's proof of who did what: the audit trail's times, acts and Secullum "
    "record number, without details or the Slack id, for five years at least.",
    "Kept, as part of other people's records: their Slack id where they decided or acted for them.",
    "Kept, encrypted, so that they are not copied again: their Slack id and record number.",
    "Not touched: Secullum, which holds the legal record, and any other DM already in Slack.",
)


@app.command()
def export(who: Who) -> None:
    """Print all of it as JSON, decrypted. It holds the CPF and reasons for leave."""

    async def read() -> Holdings:
        async with open_database() as db:
            held = await _holdings(db, who)
            record = max(held.subject.employee_ids, default=None)
            await db.write(
                lambda tx: audit.record(
                    tx, audit.COMMAND_LINE, "person.exported", employee_id=record
                )
            )
            return held

    print_json(run_command(read()).as_export())


@app.command()
def erase(
    who: Who,
    yes: Annotated[
        bool, typer.Option("--yes", "-y", help="Erase. Without it, nothing is changed.")
    ] = False,
) -> None:
    """Erase it, and stop copying the person from Secullum and Slack."""

    async def work() -> Holdings:
        async with open_database() as db:
            held = await _holdings(db, who)
            if yes:
                await db.write(lambda tx: privacy.erase(tx, held))
            return held

    try:
        held = run_command(work())
    except privacy.WorkUnderWayError:
        fail(
            "Nothing was erased: a punch, an approved request or a change by HR is still on its "
            "way to Secullum. Let the bot finish it, and try again."
        )
    _report(held, "Erased" if yes else "Would erase")
    if not yes:
        fail("Nothing was erased. Add --yes to do it.")


@app.command()
def readmit(
    id: Annotated[str, typer.Argument(help="The Slack id or record number that `erase` printed.")],
) -> None:
    """Let an erased person be copied, and use the bot, again. What was erased stays erased."""

    async def work() -> bool:
        async with open_database() as db:
            return await db.write(lambda tx: let_back(tx, id.strip().upper()))

    if not run_command(work()):
        fail("Nobody with this Slack id or record number is erased.")
    say("They will be copied again at the next refresh, and linked if their e-mail matches.")


async def identify(db: Database, who: str) -> Subject:
    try:
        return await db.read(lambda tx: privacy.identify(tx, who))
    except privacy.UnknownPersonError:
        fail("The bot holds nobody with this Slack id, e-mail, CPF or PIS.")
    except privacy.SeveralPeopleError:
        fail("That names more than one person. Give the Slack id or the CPF.")


async def _holdings(db: Database, who: str) -> Holdings:
    await db.write(follow_links)
    subject = await identify(db, who)
    return await db.read(lambda tx: privacy.holdings(tx, subject), patience=_PATIENCE)


def _report(held: Holdings, verb: str) -> None:
    ids = [*sorted(held.subject.slack_users), *map(str, sorted(held.subject.employee_ids))]
    name = held.records[-1].name if held.records else "this account"
    say(f"{verb} the rows about {name} ({', '.join(ids)}):")
    for table, rows in held.as_export().items():
        if table != audit.table.name:
            say(f"  {table}: {len(rows)}")
    if held.rewritable:
        say("The running bot blanks the approvers' messages about them in Slack.")
    for line in _KEPT:
        say(line)
    if any(record.is_active(utc_now().date()) for record in held.records):
        say("They are still employed. Once erased, they cannot punch in Slack or be linked, and")
        say("managers and HR do not see them in the team's view or the month's closing.")
    say(f"`pontobot person readmit {ids[0]}` lets the bot copy them again.")
