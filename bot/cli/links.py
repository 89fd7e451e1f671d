"""`pontobot links`: which Slack account is which employee."""

import contextlib
import gc
import re
from datetime import datetime
from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from bot.cli.links_sheet import read_entries
from bot.cli.output import (
    ExcelOption,
    Format,
    FormatOption,
    TabsOption,
    fail,
    note,
    print_rows,
    say,
    working,
)
from bot.cli.person import Who, identify
from bot.cli.running import open_database, run_command
from bot.clock import utc_now
from bot.faults import describe_fault
from bot.settings import SettingsError, ZoneSettings, environment, load
from bot.sheets import SheetError
from ponto.core import installation
from ponto.people import link_import
from ponto.people.directory import WorkspaceUnavailableError, has_employees
from ponto.people.link_import import ImportPlan, SheetRow
from ponto.people.manual_links import remove_link
from ponto.people.privacy import SLACK_ID
from secullum import SecullumError
from store.core import audit
from store.core.transaction import Tx
from store.people import links, members

app = typer.Typer(help="Which Slack account is which employee.", no_args_is_help=True)

_COLUMNS = ("slack_user", "email", "employee_id", "name", "department", "source", "linked_at")


@app.command("list")
def list_links(format: FormatOption = Format.TABLE, excel: ExcelOption = False) -> None:
    """Print the current links, with no CPF or PIS."""

    async def read() -> list[dict[str, object]]:
        zone = _zone()
        async with open_database() as db:
            return await db.read(lambda tx: _rows(tx, zone))

    print_rows(run_command(read()), _COLUMNS, format, excel=excel)


@app.command("import")
def import_links(
    file: Annotated[
        Path,
        typer.Argument(help="A sheet, with an e-mail or Slack id and a CPF or PIS."),
    ],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Link nobody; only report.")] = False,
    sheet: TabsOption = None,
) -> None:
    """Link the people in a sheet. Sound rows are applied; the others are reported by line."""
    gc.set_threshold(100_000)  # the rows live to the end, so collections would free nothing
    try:
        entries, book = read_entries(file, sheet or ())
    except SheetError as error:
        fail(str(error))
    for told in book.account():
        say(told)
    if not entries:
        fail("No row has an e-mail, a Slack id, a CPF or a PIS.")
    plan = run_command(_import(entries, dry_run))
    for pair in plan.new if dry_run else ():
        account = ", ".join(filter(None, (pair.account.name, pair.account.email)))
        say(f"Would link {pair.slack_user} ({account}) to {pair.employee.name}.")
    for place in plan.repeats:
        say(f"{place}: skipped, as it repeats an earlier row.")
    for place, fault in sorted(plan.faults.items()):
        note(f"{place}: {fault}.")
    made = f"{len(plan.new)} {'to link' if dry_run else 'linked'}"
    say(f"{made}, {plan.unchanged} already linked, {len(plan.faults)} reported.")
    if plan.faults:
        raise typer.Exit(1)


@app.command()
def remove(who: Who) -> None:
    """End a person's link. It does not come back by itself, and the bot tells them."""

    async def work() -> list[str]:
        async with open_database() as db:
            # A Slack id means that account alone, and not one that the person has had since.
            accounts = {who.strip().upper()}
            if not re.fullmatch(SLACK_ID, who.strip().upper()):
                accounts = set((await identify(db, who)).slack_users)
            return await db.write(
                lambda tx: [it for it in accounts if remove_link(tx, it, by=audit.COMMAND_LINE)]
            )

    if not (users := run_command(work())):
        fail("This person is not linked.")
    say(f"Removed the link of {', '.join(users)}.")


def _zone() -> ZoneInfo:
    return ZoneInfo(load(ZoneSettings).ponto_timezone)


def _rows(tx: Tx, zone: ZoneInfo) -> list[dict[str, object]]:
    emails = {member.id: member.email for member in members.everyone(tx)}
    employee_of = links.linked_employees(tx)
    return [
        {
            "slack_user": link.slack_user,
            "email": emails.get(link.slack_user),
            "employee_id": link.employee_id,
            "name": employee.name,
            "department": employee.department,
            "source": link.source,
            "linked_at": link.created_at.astimezone(zone).replace(microsecond=0),
        }
        for link in links.current(tx)
        if (employee := employee_of.get(link.slack_user))
    ]


async def _import(entries: list[SheetRow], dry_run: bool) -> ImportPlan:
    today = datetime.now(_zone()).date()
    async with open_database(create=True) as db:
        has_copy = await db.read(has_employees)
        plan = await link_import.plan(db, entries, today)
        if plan.names_strangers:
            if (trouble := await _fetch_directory()) is None:
                plan = await link_import.plan(db, entries, today)
            else:
                note(f"Could not fetch the staff list: {trouble}.")
                if not has_copy:
                    fail("The database has none yet. Mend that, or start `pontobot run` once.")
                note("Going by the last copy, which a running bot refreshes every few minutes.")
        if not dry_run:
            with working("Linking"):
                await link_import.apply(db, plan)
        return plan


async def _fetch_directory() -> str | None:
    """Refresh the directory and return what went wrong, if anything. Nobody is linked by e-mail.

    The whole bot is wired, so that the listeners for hires and dismissals miss none.
    """
    from bot.wiring import wire  # slow to import, and the other commands here do without it
    from handlers.kit.sender import SlackError

    try:
        async with contextlib.AsyncExitStack() as cleanup:
            core = wire(environment(), utc_now, cleanup)
            for worker in (*core.workers, *(jobs.worker for jobs in core.job_runners)):
                await worker.stop(0)  # what this queues is for the running bot to do
            with working("Fetching the staff list"):
                team = core.workspace.team_id = (await core.sender.call("auth.test"))["team_id"]
                await core.context.db.write(
                    lambda tx: installation.pin(tx, "SLACK_BOT_TOKEN", team)
                )
                await core.directory.copy_members()
                return None if await core.directory.copy_employees() else "Secullum listed nobody"
    except (SettingsError, SecullumError) as error:
        return describe_fault(error)
    except (SlackError, WorkspaceUnavailableError) as error:
        return f"Slack: {error}"
