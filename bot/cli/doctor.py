"""`pontobot doctor`."""

from functools import partial
from typing import Annotated

import typer

from bot.cli.output import one_line
from bot.cli.running import run_command
from bot.doctor.database import check_database
from bot.doctor.env_file import check_env_file
from bot.doctor.findings import Check, Diagnosis, Verdict, findings_of
from bot.doctor.habits import check_habits
from bot.doctor.riskmanager import check_riskmanager
from bot.doctor.secullum import check_secullum
from bot.doctor.settings import check_settings
from bot.doctor.slack import check_slack
from bot.logs import silence_logging
from bot.settings import environment

_COLOURS = {Verdict.OK: "green", Verdict.WARNING: "yellow", Verdict.FAULT: "red"}


def doctor(
    calculate: Annotated[
        bool,
        typer.Option("--calculate", help="Also try Calcular, which spends of its hourly quota."),
    ] = False,
) -> None:
    """Check the settings, the database and each service, and say how to mend each fault."""
    silence_logging()
    if Verdict.FAULT in run_command(examine(calculate=calculate)):
        raise typer.Exit(1)


async def examine(*, calculate: bool) -> set[Verdict]:
    """Print each finding. A cause that stops several checks is printed once."""
    checks: dict[str, Check] = {
        "Settings": check_settings,
        ".env": check_env_file,
        "Database": check_database,
        "Slack": check_slack,
        "Secullum": partial(check_secullum, calculate=calculate),
        "Learnt": check_habits,
        "Risk Manager": check_riskmanager,
    }
    variables, seen = environment(), set[Diagnosis]()
    for part, check in checks.items():
        async for finding in findings_of(check, variables):
            if finding not in seen:
                seen.add(finding)
                label = typer.style(f"{finding.verdict.value:<8}", fg=_COLOURS[finding.verdict])
                typer.echo(f"{label}{part}: {one_line(finding.text)}")
    return {finding.verdict for finding in seen}
