"""Each command imports only what it uses, which is most of what a short command costs."""

import subprocess
import sys

import pytest
from typer.testing import CliRunner

from bot.cli import COMMANDS, build_app
from tests.support.world import ROOT

THE_BOT = {"aiohttp", "apscheduler", "babel", "handlers", "holidays", "slack_bolt", "slack_sdk"}
THE_CLIENTS = {"httpx", "riskmanager", "secullum"}
THE_DATABASE = {"sqlalchemy", "store.core.database"}
RARELY_NEEDED = {"alembic", "openpyxl", "psycopg", "sandbox", "xlrd"}

LIST_MODULES = """
import atexit, sys
from bot.cli import main
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
main()
"""


def imported_by(*arguments):
    command = [sys.executable, "-c", LIST_MODULES, *arguments]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    return set(done.stderr.split())


def test_help_imports_no_command():
    modules = imported_by("--help")

    assert {name for name in modules if name.startswith("bot.")} == {"bot.cli"}
    assert modules & (THE_BOT | THE_CLIENTS | THE_DATABASE | RARELY_NEEDED | {"store"}) == set()


@pytest.mark.parametrize(
    ("command", "unused"),
    [
        ("run", {"riskmanager"}),
        ("manifest", THE_BOT - {"handlers"} | THE_CLIENTS | THE_DATABASE),
        ("backup", THE_BOT | THE_CLIENTS),
        ("restore", THE_BOT | THE_CLIENTS),
        ("restored", THE_BOT | THE_CLIENTS),
        ("audit", THE_BOT | THE_CLIENTS),
        ("links", THE_BOT - {"holidays"}),
        ("person", THE_BOT),
        ("secullum", THE_BOT | THE_DATABASE),
        ("riskmanager", THE_BOT | THE_CLIENTS | THE_DATABASE | {"store"}),
    ],
)
def test_a_command_imports_only_what_it_uses(command, unused):
    modules = imported_by(command, "--help")

    assert f"bot.cli.{command}" in modules
    assert modules & (unused | RARELY_NEEDED) == set()


def test_help_lists_each_command_in_its_own_words():
    listed, loaded = (
        CliRunner().invoke(build_app(names), ["--help"]).output for names in ([], COMMANDS)
    )

    assert "Which Slack account is which employee." in listed
    assert listed == loaded
