"""What the fork server loads once, so that no process forked from it has to (see `forks.py`)."""

import importlib
import os
import sys
import time

from bot.cli import COMMANDS, build_app, main, without_collections

# Libraries, and parts of them, that the program imports only when it first needs them.
LATE_IMPORTS = (
    "alembic.command",
    "anyio._backends._asyncio",
    "httpcore",
    "sqlalchemy.dialects.sqlite.pysqlite",
)

with without_collections():
    import outbound
    from handlers.kit.text import Languages

    build_app(loaded=COMMANDS)
    for name in LATE_IMPORTS:
        importlib.import_module(name)
    Languages()
    outbound.tls_context()


def become_pontobot(arguments, variables, folder, output, errors):
    """Take on what a new process is given, and run the program's own entry point."""
    for descriptor, path in ((1, output), (2, errors)):
        with path.open("ab") as file:
            os.dup2(file.fileno(), descriptor)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)
    time.tzset()
    sys.argv = ["pontobot", *arguments]
    main()
