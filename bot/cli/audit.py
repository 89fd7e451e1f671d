"""`pontobot audit`."""

from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from bot.cli.output import ExcelOption, Format, FormatOption, fail, print_rows
from bot.cli.running import open_database, run_command
from bot.settings import ZoneSettings, load
from store.core import audit as trail
from store.people import employees

_COLUMNS = ("id", "created_at", "actor", "action", "slack_user", "employee_id", "employee")
_DAYS = ["%Y-%m-%d", "%d/%m/%Y"]


def audit(
    since: Annotated[
        datetime | None, typer.Option(formats=_DAYS, metavar="DAY", help="The first day.")
    ] = None,
    until: Annotated[
        datetime | None, typer.Option(formats=_DAYS, metavar="DAY", help="The last day.")
    ] = None,
    format: FormatOption = Format.CSV,
    excel: ExcelOption = False,
    details: Annotated[
        bool, typer.Option("--details", help="Add what was written: kinds of leave, reasons.")
    ] = False,
) -> None:
    """Export the audit trail, oldest first. A DAY is 2026-03-31 or 31/03/2026."""
    if since and until and until < since:
        fail("--until is before --since.")
    if any(day and not 1900 < day.year < 9999 for day in (since, until)):
        fail("The year must have four digits and lie between 1901 and 9998.")
    rows = run_command(_read(since, until and until + timedelta(days=1), details))
    print_rows(rows, [*_COLUMNS, *(["details"] if details else [])], format, excel=excel)


async def _read(
    since: datetime | None, before: datetime | None, details: bool
) -> list[dict[str, object]]:
    zone = ZoneInfo(load(ZoneSettings).ponto_timezone)
    start, end = (day and day.replace(tzinfo=zone) for day in (since, before))
    async with open_database() as db:
        entries = await db.read(
            lambda tx: trail.entries(tx, start, end, with_details=details), patience=600
        )
        names: dict[int | None, str] = {it.id: it.name for it in await db.read(employees.everyone)}
    return [
        asdict(entry)
        | {
            "created_at": entry.created_at.astimezone(zone).replace(microsecond=0),
            "employee": names.get(entry.employee_id),
        }
        for entry in entries
    ]
