import asyncio
import math
import sqlite3
import threading
from datetime import UTC, datetime

import pytest
from sqlalchemy import DateTime, event, literal, select, text
from sqlalchemy.exc import StatementError

from store.core import jobs, named_values
from store.core.engines import open_engine, parse_url
from store.core.errors import StoreUnavailableError, StoreUncertainError
from store.core.schema import Instant
from store.core.waiting import Write, WriteLine

only_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


async def test_a_failed_write_leaves_nothing_and_spares_those_committed_with_it(db):
    def put(number):
        def work(tx):
            named_values.put(tx, f"n{number}", number)
            if number % 3 == 0:
                raise LookupError

        return db.write(work)

    results = await asyncio.gather(*(put(n) for n in range(30)), return_exceptions=True)

    stored = await db.read(lambda tx: [named_values.get(tx, f"n{n}") for n in range(30)])
    assert stored == [None if n % 3 == 0 else n for n in range(30)]
    assert [isinstance(it, LookupError) for it in results] == [n % 3 == 0 for n in range(30)]


@only_sqlite
async def test_waiting_writes_share_one_durable_commit(db):
    commits = []
    entered, release = threading.Event(), threading.Event()

    def block(tx):
        event.listen(tx.connection.engine, "commit", commits.append)
        entered.set()
        release.wait()
        return tx.execute(text("PRAGMA synchronous")).scalar()

    first = asyncio.ensure_future(db.write(block))
    await asyncio.to_thread(entered.wait)
    others = asyncio.gather(
        *(db.write(lambda tx, n=n: named_values.put(tx, str(n), n)) for n in range(20))
    )
    await asyncio.sleep(0)
    release.set()
    await others

    assert await first == 2  # FULL
    assert len(commits) <= 2


@only_sqlite
async def test_a_write_reported_as_failed_does_not_land_when_the_lock_goes(db, tmp_path):
    other = sqlite3.connect(tmp_path / "pontobot.db", isolation_level=None)
    other.execute("BEGIN IMMEDIATE")
    with pytest.raises(StoreUnavailableError):
        await db.write(lambda tx: named_values.put(tx, "late", 1), patience=0.2)
    other.close()

    await db.write(lambda tx: named_values.put(tx, "next", 1))
    assert await db.read(lambda tx: named_values.get(tx, "late")) is None


@only_sqlite
async def test_a_deleted_file_takes_no_more_writes(db, tmp_path):
    (tmp_path / "pontobot.db").unlink()
    with pytest.raises(StoreUnavailableError, match="removed"):
        await db.write(lambda tx: named_values.put(tx, "lost", 1))


async def test_secrets_are_not_stored_in_clear(db):
    await db.write(lambda tx: named_values.put(tx, "token", "plain as day"))
    raw = await db.read(lambda tx: tx.execute(text("SELECT value FROM facts")).scalars().all())
    assert "plain as day" not in "".join(raw)
    assert await db.read(lambda tx: named_values.get(tx, "token")) == "plain as day"


async def test_an_instant_keeps_its_meaning_and_needs_a_zone(db):
    evening = datetime.fromisoformat("2026-03-10T22:00:00-03:00")
    await db.write(lambda tx: jobs.add(tx, "kind", {}, due_at=evening))
    assert await db.read(lambda tx: tx.execute(select(jobs.table.c.due_at)).scalar()) == evening
    with pytest.raises(StatementError, match="time zone"):
        await db.write(lambda tx: jobs.add(tx, "kind", {}, due_at=datetime(2026, 3, 10)))


@only_sqlite
@pytest.mark.parametrize("microsecond", [0, 500])
async def test_an_instant_is_stored_as_sqlalchemy_writes_a_time(db, microsecond):
    """Earlier releases' rows were written that way, and SQLite compares them as text."""
    at = datetime(2026, 3, 10, 22, 0, 5, microsecond)
    both = select(literal(at.replace(tzinfo=UTC), Instant) == literal(at, DateTime))
    assert await db.read(lambda tx: tx.execute(both).scalar())


@only_sqlite
async def test_the_log_reaches_the_file_outside_a_commit_and_then_keeps_nothing(db, tmp_path):
    file, log = (tmp_path / f"pontobot.db{end}" for end in ("", "-wal"))
    ballast = text("CREATE TABLE ballast AS SELECT zeroblob(8000000)")

    await db.write(lambda tx: tx.execute(ballast))
    assert file.stat().st_size < 8_000_000 < log.stat().st_size

    for _ in range(50_000):
        await db.write(lambda tx: None)
        if log.stat().st_size == 0:
            break
    assert (file.stat().st_size > 8_000_000, log.stat().st_size) == (True, 0)


@pytest.mark.parametrize("url", ["", "mysql://u:hunter2@h/d", "sqlite://", "sqlite:///:memory:"])
def test_a_url_that_cannot_hold_punches_is_refused_without_being_quoted(url):
    with pytest.raises(ValueError, match="must") as refusal:
        parse_url(url)
    assert "hunter2" not in str(refusal.value)


async def test_a_glance_sees_each_commit_and_an_abandoned_write_leaves_nothing(db):
    def count(tx):
        return named_values.get(tx, "count")

    for number in range(3):
        await db.write(lambda tx, n=number: named_values.put(tx, "count", n))
        assert await db.glance(count, patience=5) == number

    entered, release = threading.Event(), threading.Event()

    def overwrite(tx):
        named_values.put(tx, "count", "uncommitted")
        entered.set()
        release.wait()

    writing = asyncio.ensure_future(db.write(overwrite))
    await asyncio.to_thread(entered.wait)
    assert await db.glance(count, patience=5) == 2
    writing.cancel()
    await asyncio.wait([writing])
    release.set()
    await db.write(lambda tx: None)
    assert await db.glance(count, patience=5) == 2


@only_sqlite
async def test_a_glance_that_fails_in_the_event_loop_is_left_to_a_thread(db):
    def is_in_the_loop(_tx):
        return threading.current_thread() is threading.main_thread()

    def fail_in_the_loop(tx):
        return tx.execute(
            text("SELECT * FROM absent" if is_in_the_loop(tx) else "SELECT 1")
        ).scalar()

    await db.glance(is_in_the_loop, patience=5)
    assert await db.glance(is_in_the_loop, patience=5)
    assert await db.glance(fail_in_the_loop, patience=5) == 1
    assert (
        await db.glance(lambda tx: tx.execute(text("PRAGMA busy_timeout")).scalar(), patience=5)
        == 0
    )


@only_sqlite
async def test_a_write_whose_commit_hangs_is_unsure_and_not_said_to_have_failed(db):
    release = threading.Event()

    def work(tx):
        event.listen(tx.connection.engine, "commit", lambda _: release.wait(), once=True)
        named_values.put(tx, "slow", 1)

    with pytest.raises(StoreUncertainError):
        await db.write(work, patience=0.5)
    release.set()

    assert await db.write(lambda tx: named_values.get(tx, "slow")) == 1


async def queued_behind_a_slow_write(db, urgency):
    """The order in which writes of this urgency run, with a "|" for each commit."""
    order, entered, release = [], threading.Event(), threading.Event()

    def block(tx):
        event.listen(tx.connection.engine, "commit", lambda _: order.append("|"))
        entered.set()
        release.wait()

    writes = [asyncio.ensure_future(db.write(block))]
    await asyncio.to_thread(entered.wait)
    for name, urgent in urgency.items():
        write = db.write(lambda _, name=name: order.append(name), urgent=urgent)
        writes.append(asyncio.ensure_future(write))
    await asyncio.sleep(0)
    release.set()
    await asyncio.gather(*writes)
    return "".join(order)


@only_sqlite
async def test_urgent_writes_are_committed_before_a_backlog_of_ordinary_ones(db):
    urgency = {"a": False, "b": False, "X": True, "c": False, "Y": True}
    assert await queued_behind_a_slow_write(db, urgency) == "|XY|abc|"


@only_sqlite
async def test_a_flood_of_urgent_writes_does_not_starve_an_ordinary_one(db):
    order = await queued_behind_a_slow_write(db, {"a": False} | {f"{n},": True for n in range(200)})
    assert order.split("|")[2].startswith("a")


def test_a_new_file_that_another_process_is_writing_to_is_waited_for(tmp_path):
    other = sqlite3.connect(tmp_path / "new.db", isolation_level=None, check_same_thread=False)
    other.execute("BEGIN IMMEDIATE")
    engine = open_engine(parse_url(f"sqlite:///{tmp_path}/new.db"), connections=1)
    tries = []

    def let_go_at_the_second_try(statement):
        tries.append(statement)
        if tries.count("PRAGMA journal_mode=WAL") == 2:
            other.close()

    def trace(connection, _record):
        connection.set_trace_callback(let_go_at_the_second_try)

    event.listen(engine, "connect", trace, insert=True)
    with engine.connect() as connection:
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"
    engine.dispose()


@pytest.mark.parametrize(("turn_ends", "order"), [(0, "Y"), (math.inf, "bcY")])
def test_a_longer_turn_lets_more_ordinary_writes_share_the_commit(turn_ends, order):
    line = WriteLine()
    for name in "abcXY":
        line.add(Write(None, name, is_urgent=name.isupper()))
    assert line.first().outcome == "X"
    first = line.first()

    assert first.outcome == "a"
    assert "".join(it.outcome for it in line.joining(first, turn_ends)) == order
