"""A prepared statement must do just what SQLAlchemy would have done with it."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone

import pytest
from sqlalchemy import bindparam, insert, select, text
from sqlalchemy.exc import IntegrityError

from store.core.errors import StoreUnavailableError
from store.core.prepared import Prepared
from store.people import employees
from store.punches import punches
from store.punches.punches import PunchState

CLICK = datetime(2031, 3, 4, 8, 0, 1, 500, timezone(timedelta(hours=-3)))
PUNCH = {
    "employee_id": 1,
    "slack_user": "U\x00ANA",
    "created_at": CLICK,
    "stamp": CLICK.replace(tzinfo=None),
    "state": PunchState.REJECTED_AT_ONCE,  # stored under another name
    "justification": "Consulta às 8",
    "evidence": None,
}


@pytest.fixture
async def staffed(db):
    ana = insert(employees.table).values(id=1, name="Ana Ribeiro", listed=True)
    await db.write(lambda tx: tx.execute(ana))
    return db


async def test_each_way_of_writing_reads_back_the_same_by_each_way_of_reading(staffed):
    def work(tx):
        returned = punches.add(tx, key="prepared", **PUNCH)
        tx.execute(insert(punches.table), {"key": "usual", **PUNCH})
        usual = tx.all(punches.Punch, select(punches.table))
        return [returned, *usual, *punches.since(tx, 1, CLICK)]

    found = await staffed.write(work)

    assert len(found) == 5
    (punch,) = {replace(it, id=0, key="") for it in found}
    assert (punch.slack_user, punch.justification) == ("UANA", "Consulta às 8")
    assert (punch.created_at, punch.created_at.tzinfo) == (CLICK, UTC)
    assert punch.state is PunchState.REJECTED_AT_ONCE
    assert (punch.offline, punch.keeps_time, punch.checks) == (False, True, 0)


async def test_a_broken_constraint_is_the_usual_error_and_quotes_no_value(staffed):
    await staffed.write(lambda tx: punches.add(tx, key="once", **PUNCH))
    with pytest.raises(IntegrityError) as raised:
        await staffed.write(lambda tx: punches.add(tx, key="once", **PUNCH))
    assert "ANA" not in str(raised.value)


async def test_a_value_that_was_not_given_is_an_error_and_not_a_null(db):
    by_key = Prepared(select(punches.table).where(punches.table.c.key == bindparam("key")))
    with pytest.raises(Exception, match="key"):
        await db.read(by_key.rows)


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
async def test_a_database_that_takes_no_writes_is_unavailable(staffed):
    def work(tx):
        tx.execute(text("PRAGMA query_only=ON"))
        punches.add(tx, key="lost", **PUNCH)

    with pytest.raises(StoreUnavailableError, match="readonly"):
        await staffed.write(work)
