"""A database of the first release, with a punch in each of its states, carries on."""

import contextlib
import sqlite3
from datetime import timedelta

from tests.store.released.record import FOLDER, hire
from tests.store.released.test_samples import restore
from tests.support.databases import KEY
from tests.support.verdicts import accepted

FINISHED = ("ACCEPTED", "REJECTED", "REFUSED", "TOO_LATE", "UNCONFIRMED", "EXPIRED", "DISCARDED")
HELD = ("HELD_AS_REPEAT", "HELD_FOR_JUSTIFICATION")
# Each with whether Secullum had it when the bot stopped.
ON_THEIR_WAY = [
    ("STORED", False),
    ("SENDING", False),
    ("SENDING", True),
    ("UNSURE", False),
    ("UNSURE", True),
    ("SENT", True),
]
COLUMNS = """created_at, due_at, claims, state, key, employee_id, slack_user, stamp, offline,
    attempt_started_at, attempt_ended_at, checks, misses, delay_told"""


async def test_each_reaches_its_end_and_none_is_doubled(world):
    ana, _ = hire(world)
    restore(FOLDER / "0001.sql", world.folder)
    world.expects_refusals = True  # this Slack never had the messages that the bot would rewrite
    record, expected = world.record(ana), []
    states = [*((it, False) for it in (*FINISHED, *HELD)), *ON_THEIR_WAY]
    with contextlib.closing(sqlite3.connect(world.folder / "pontobot.db")) as database, database:
        for state, has_arrived in states:
            world.clock.advance(minutes=3)
            now, local = f"{world.clock():%F %T.%f}", f"{world.clock.local:%F %T.%f}"
            due = None if state in FINISHED else now
            tried = None if state in (*HELD, "STORED") else now
            row = (now, due, 1, state, now, record.id, ana.id, local, 0, tried, tried, 0, 0, 0)
            database.execute(f"INSERT INTO punches ({COLUMNS}) VALUES ({'?, ' * 13}?)", row)
            if has_arrived:
                world.secullum.app_punch(record)
            if (state, has_arrived) in ON_THEIR_WAY:
                expected.append(f"{world.clock.local:%H:%M}")
    world.clock.set(world.clock.local + timedelta(minutes=1))

    await world.start(PONTO_SECRET_KEY=KEY, PONTO_REMINDERS="false")
    await world.wait(minutes=2)
    await world.wait(hours=1, step=240)

    assert world.secullum.card(record) == expected
    # The day's DM lists the punches that were accepted before the upgrade too.
    assert sorted(it[:5] for it in accepted(ana) if it[:5] in expected) == expected
    assert sum("expirou" in dm.text for dm in ana.dms) == len(HELD)
