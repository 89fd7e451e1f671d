"""What a punch costs the database must grow with neither the history nor a backlog."""

import re
import sqlite3
from contextlib import closing

from sqlalchemy import Engine, event

_LONG_TABLE = re.compile(r"\b(punches|notices)\b")
_NARROW = re.compile(
    r"rowid=\?|key=\?|topic=\?|\((state|urgent)=\?|_open_by_|employee_id=\? AND created_at>\?"
)


async def test_each_statement_from_click_to_dm_goes_straight_to_its_rows(world):
    ana = world.hire("Ana Ribeiro")
    seen = []

    def trace(connection, _record):
        connection.set_trace_callback(seen.append)

    event.listen(Engine, "connect", trace)
    try:
        await world.start()
        seen.clear()
        await world.say(ana, "/ponto bater")
        await world.wait(seconds=40)
    finally:
        event.remove(Engine, "connect", trace)

    assert any(it.startswith("INSERT INTO punches") for it in seen)
    assert "aceito" in ana.dms[0].text
    with closing(sqlite3.connect(world.folder / "pontobot.db")) as db:
        steps = [
            step
            for statement in filter(_LONG_TABLE.search, set(seen))
            for *_, step in db.execute(f"EXPLAIN QUERY PLAN {statement}")
            if step.startswith(("SCAN", "SEARCH"))
        ]
    assert len(steps) > 10
    assert [step for step in steps if not _NARROW.search(step)] == []
