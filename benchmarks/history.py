"""Direct edits of the bot's SQLite file: adding history, and bringing jobs forward."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

_ZONE = ZoneInfo("America/Sao_Paulo")
_ONE_EACH = """
INSERT INTO punches (
    created_at, claims, "key", employee_id, slack_user, state, stamp, offline,
    attempt_started_at, attempt_ended_at, entry_at, checks, misses, delay_told)
SELECT :at, 2, slack_user || ':' || :at || lower(hex(randomblob(12))), employee_id, slack_user,
    'ACCEPTED', :stamp, 0, :at, :at, :stamp, 0, 0, 0
FROM links ORDER BY employee_id LIMIT :people
"""
_THEIR_DMS = """
INSERT INTO notices (created_at, claims, recipient, kind, facts, urgent, channel, message_ts)
SELECT created_at, 1, slack_user, 'history', hex(randomblob(90)), 0, slack_user, stamp
FROM punches WHERE created_at > :since
"""


class History:
    def __init__(self, folder: Path) -> None:
        self._file = folder / "pontobot.db"

    def add_punches(self, moments: Iterable[datetime], people: int) -> None:
        """At each moment, an accepted punch by each of the first `people` who are linked."""
        rows = [
            {"at": _text(at), "stamp": _text(at, _ZONE), "people": people} for at in sorted(moments)
        ]
        with self._open() as db:
            db.executemany(_ONE_EACH, rows)

    def add_managers(self, by_structure: Mapping[str, int]) -> None:
        """As after the many refreshes that it takes to copy a large company's structures."""
        now = _text(datetime.now(UTC))
        with self._open() as db:
            db.executemany(
                "INSERT OR REPLACE INTO structures (name, read_at) VALUES (?, ?)",
                [(name, now) for name in by_structure],
            )
            db.executemany(
                "INSERT OR IGNORE INTO structure_managers (structure, employee_id) VALUES (?, ?)",
                by_structure.items(),
            )

    def add_year(self, people: int) -> None:
        """Four punches each weekday, and the DMs that the purge would not have deleted yet."""
        now = datetime.now(UTC)
        days = (now - timedelta(days=back) for back in range(1, 366))
        moments = (
            day + timedelta(hours=hours)
            for day in days
            if day.weekday() < 5
            for hours in (0, 4, 5, 9)
        )
        with self._open() as db:
            db.execute("PRAGMA journal_mode = DELETE")  # the log would write every page twice
            # Sorting an index once is many times quicker than growing it row by row.
            indexes = db.execute(
                "SELECT name, sql FROM sqlite_schema"
                " WHERE type = 'index' AND tbl_name = 'punches' AND sql IS NOT NULL"
            ).fetchall()
            for name, _ in indexes:
                db.execute(f"DROP INDEX {name}")
        self.add_punches(moments, people)
        with self._open() as db:
            for _, definition in indexes:
                db.execute(definition)
            db.execute(_THEIR_DMS, {"since": _text(now - timedelta(days=35))})
        with self._open() as db:
            db.execute("PRAGMA journal_mode = WAL")

    def count_punches(self) -> int:
        with self._open() as db:
            return int(db.execute("SELECT count(*) FROM punches").fetchone()[0])

    def gigabytes(self) -> float:
        return self._file.stat().st_size / 1e9

    def forget_since(self, moment: datetime) -> None:
        """Undo a run, so that the next still has the day's first punch and round to come."""
        with self._open() as db:
            db.execute("DELETE FROM punches WHERE created_at >= ?", [_text(moment)])
            db.execute("DELETE FROM notices WHERE created_at >= ?", [_text(moment)])
            db.execute("UPDATE homes SET due_at = NULL, changed = 0")
            db.execute("DELETE FROM reminder_plans")
            db.execute("DELETE FROM facts WHERE name = 'reminder_rounds'")

    def run_job_in(self, name: str, seconds: float) -> None:
        due_at = datetime.now(UTC) + timedelta(seconds=seconds)
        with self._open() as db:
            db.execute('UPDATE jobs SET due_at = ? WHERE "key" = ?', [_text(due_at), name])

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self._file)) as db, db:
            db.execute("PRAGMA cache_size = -2000000")  # up to 2 GB
            yield db


def _text(moment: datetime, zone: ZoneInfo | None = None) -> str:
    return f"{moment.astimezone(zone or UTC):%Y-%m-%d %H:%M:%S.%f}"
