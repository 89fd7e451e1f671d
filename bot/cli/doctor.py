"""`pontobot doctor`."""

import typer

from bot import doctor as checks
from bot.cli.running import run_command
from bot.doctor import Check, Verdict
from bot.riskmanager_doctor import check_riskmanager
from bot.settings import environment

_CHECKS: dict[str, Check] = {
    "Settings": checks.check_settings,
    "Database": checks.check_database,
    "Slack": checks.check_slack,
    "Secullum": checks.check_secullum,
    "Risk Manager": check_riskmanager,
}
_COLOURS = {Verdict.OK: "green", Verdict.WARNING: "yellow", Verdict.FAULT: "red"}


def doctor() -> None:
    """Check the settings, the database and each service, and say how to mend each fault."""
    if Verdict.FAULT in run_command(_examine()):
        raise typer.Exit(1)


async def _examine() -> set[Verdict]:
    variables = environment()
    seen = set()
    for part, check in _CHECKS.items():
        async for finding in checks.findings_of(check, variables):
            seen.add(finding.verdict)
            label = typer.style(f"{finding.verdict.value:<8}", fg=_COLOURS[finding.verdict])
            typer.echo(f"{label}{part}: {finding.text}")
    return seen
