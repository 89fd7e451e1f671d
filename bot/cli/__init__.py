"""The `pontobot` command."""

import typer

from bot.cli import doctor, run


def main() -> None:
    app = typer.Typer(
        name="pontobot",
        help="Secullum Ponto Web in Slack.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,  # they would print local variables, secrets among them
    )
    app.callback()(lambda: None)
    app.command()(run.run)
    app.command()(doctor.doctor)
    app(prog_name="pontobot")
