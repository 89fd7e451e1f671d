"""Writes a small database of today's schema, as SQL: `python -m tests.store.released.record`.

The bot is stopped in the middle of things, so the sample holds waiting work as well as history.
"""

import asyncio
import contextlib
import sqlite3
import tempfile
from datetime import date, time, timedelta
from pathlib import Path

from tests.support.clock import MovedClock
from tests.support.databases import KEY
from tests.support.world import World

FOLDER = Path(__file__).parent
LEAVE = {"Tipo": "Férias", "Primeiro dia": date(2026, 5, 4), "Último dia": date(2026, 5, 18)}


def hire(world):
    """The same people each time, so that a test can set the same stage."""
    ana, bruno = world.hire("Ana Ribeiro"), world.hire("Bruno Siqueira")
    yesterday = world.clock.today - timedelta(days=1)
    world.secullum.work(world.record(bruno), yesterday, "08:00", "12:00", "13:00")
    world.secullum.fill_card(world.record(ana), yesterday - timedelta(days=40), yesterday)
    return ana, bruno


async def live_a_little(world):
    ana, bruno = hire(world)
    await world.start(PONTO_SECRET_KEY=KEY)
    for typed in ("bater", "totais", "afastamento"):
        await ana.command(f"/ponto {typed}")
    await (await ana.modal("Primeiro dia")).submit(LEAVE)
    await ana.open_home()
    await bruno.command("/ponto corrigir ontem")
    await (await bruno.modal("Horário")).submit({"Horário": time(17), "Motivo": "Esqueci"})
    await world.wait(minutes=2)

    await world.secullum.stop_listening()
    await world.hr.click(await world.hr.dm("Ana Ribeiro"), "Aprovar")
    await bruno.command("/ponto bater")
    world.slack.faults.status(503, "chat.postMessage", times=None)
    await world.wait(minutes=1)
    await world.stop()


async def record():
    with tempfile.TemporaryDirectory() as folder:
        async with World(Path(folder), MovedClock()) as world:
            await live_a_little(world)
        with contextlib.closing(sqlite3.connect(Path(folder, "pontobot.db"))) as database:
            [(revision,)] = database.execute("SELECT version_num FROM alembic_version")
            return revision, "\n".join(database.iterdump()) + "\n"


if __name__ == "__main__":
    revision, dump = asyncio.run(record())
    with (FOLDER / f"{revision}.sql").open("x", encoding="utf-8") as file:  # never over a release
        file.write(dump)
