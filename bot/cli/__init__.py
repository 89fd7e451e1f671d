"""The `pontobot` command. It imports only the command that was asked for."""

import contextlib
import gc
import importlib
import io
import sys
from collections.abc import Collection, Iterator
from typing import Annotated

import typer

from bot import __version__

# What `pontobot --help` lists. Each is a module here, with a function of that name or an `app`.
COMMANDS = {
    "setup": "Ask for each setting, check it, and write .env. Stop and run it again at will.",
    "run": "Migrate the database, then serve: Socket Mode with an app token, else HTTP.",
    "demo": "Run the real bot between stand-ins for Slack and Secullum. It needs no account.",
    "doctor": "Check the settings, the database and each service, and say how to mend each fault.",
    "pilot": (
        "Ask somebody to punch in Slack, follow the punch, and test what we assume of Secullum."
    ),
    "manifest": "Print the Slack app's manifest for these settings.",
    "backup": "Copy the database to a file. It is safe while the bot runs.",
    "restore": "Put a backup in the database's place, and keep what was there. Stop the bot first.",
    "restored": (
        "After restoring a backup: look for each waiting punch in Secullum before sending it."
    ),
    "audit": "Export the audit trail, oldest first. A DAY is 2026-03-31 or 31/03/2026.",
    "links": "Which Slack account is which employee.",
    "person": "Export or erase what the bot holds about a person.",
    "secullum": "Read and change Secullum's registries.",
    "riskmanager": "Call Módulo Risk Manager's API.",
}


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # names must survive any locale and any pipe
    words = [word for word in sys.argv[1:] if not word.startswith("-")]
    with without_collections():
        app = build_app(loaded=words[:1])
    app(prog_name="pontobot")


@contextlib.contextmanager
def without_collections() -> Iterator[None]:
    """For imports. What they make lives for ever, so collections would walk it for nothing."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _print_version(is_asked: bool) -> None:
    if is_asked:
        typer.echo(f"pontobot {__version__}")
        raise typer.Exit


def _options(
    _version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    pass


def build_app(loaded: Collection[str]) -> typer.Typer:
    """The commands that are not `loaded` are only listed."""
    app = typer.Typer(
        name="pontobot",
        help="Secullum Ponto Web in Slack.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,  # they would print local variables, secrets among them
    )
    app.callback()(_options)
    for name, summary in COMMANDS.items():
        if name not in loaded:
            app.command(name, help=summary)(lambda: None)
            continue
        module = importlib.import_module(f"{__name__}.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(getattr(module, name))
    return app
