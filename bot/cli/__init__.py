"""The `pontobot` command."""

import io
import sys

import typer

from bot.cli import audit, demo, doctor, links, person, pilot, restored, riskmanager, run, secullum


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # names must survive any locale and any pipe
    app = typer.Typer(
        name="pontobot",
        help="Secullum Ponto Web in Slack.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,  # they would print local variables, secrets among them
    )
    app.command()(run.run)
    app.command()(demo.demo)
    app.command()(doctor.doctor)
    app.command()(pilot.pilot)
    app.command()(restored.restored)
    app.add_typer(links.app, name="links")
    app.command()(audit.audit)
    app.add_typer(person.app, name="person")
    app.add_typer(secullum.app, name="secullum")
    app.add_typer(riskmanager.app, name="riskmanager")
    app(prog_name="pontobot")
