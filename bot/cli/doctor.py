"""`pontobot doctor`."""

import logging
from functools import partial
from typing import Annotated

import typer

from bot.cli.output import one_line
from bot.cli.running import run_command
from bot.doctor.database import check_database
from bot.doctor.findings import Check, Verdict, findings_of
from bot.doctor.habits import check_habits
from bot.doctor.riskmanager import check_riskmanager
from bot.doctor.secullum import check_secullum
from bot.doctor.settings import check_settings
from bot.doctor.slack import check_slack
from bot.settings import environment

_COLOURS = {Verdict.OK: "green", Verdict.WARNING: "yellow", Verdict.FAULT: "red"}


def doctor(
    calculate: Annotated[
        bool,
        typer.Option("--calculate", help="Also try Calcular, which spends of its hourly quota."),
    ] = False,
) -> None:
    """Check the settings, the database and each service, and say how to mend each fault."""
    logging.getLogger().addHandler(logging.NullHandler())  # a log line would repeat a finding
    checks: dict[str, Check] = {
        "Settings": check_settings,
        "Database": check_database,
        "Slack": check_slack,
        "Secullum": partial(check_secullum, calculate=calculate),
        "Learnt": check_habits,
        "Risk Manager": check_riskmanager,
    }
    if Verdict.FAULT in run_command(_examine(checks)):
        raise typer.Exit(1)


async def _examine(checks: dict[str, Check]) -> set[Verdict]:
    variables = environment()
    seen = set()
    for part, check in checks.items():
        async for finding in findings_of(check, variables):
            seen.add(finding.verdict)
            label = typer.style(f"{finding.verdict.value:<8}", fg=_COLOURS[finding.verdict])
            typer.echo(f"{label}{part}: {one_line(finding.text)}")
    return seen
