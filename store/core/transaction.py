"""The handle that every query takes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import Connection, CursorResult, Executable, Table
from sqlalchemy.dialects import postgresql, sqlite

from store.core.pacing import Pacer

T = TypeVar("T")
Parameters = Mapping[str, Any] | Sequence[Mapping[str, Any]] | None


class Tx:
    """One unit of work. It is synchronous, so it cannot wait for the network holding a lock."""

    def __init__(self, connection: Connection, now: datetime, pacer: Pacer | None = None) -> None:
        self.connection = connection
        self.now = now
        self.signals: set[str] = set()
        self.after_commit: list[Callable[[], None]] = []  # called in the event loop
        self._pacer = pacer

    def execute(
        self, statement: Executable, parameters: Parameters = None
    ) -> CursorResult[*tuple[Any, ...]]:
        return self.connection.execute(statement, parameters)

    def all(
        self, record: Callable[..., T], statement: Executable, parameters: Parameters = None
    ) -> list[T]:
        """Each row as a `record` whose fields are named after the columns."""
        rows = self.execute(statement, parameters).mappings()
        return [record(**row) for row in self.paced(rows)]

    def paced(self, items: Iterable[T]) -> Iterable[T]:
        """Iterate over company-sized `items`. In a read, it pauses so that punches get the CPU."""
        return self._pacer.paced(items) if self._pacer else items

    def first(
        self, record: Callable[..., T], statement: Executable, parameters: Parameters = None
    ) -> T | None:
        row = self.execute(statement, parameters).mappings().first()
        return None if row is None else record(**row)

    def insert(self, table: Table) -> postgresql.Insert | sqlite.Insert:
        """An INSERT that has `on_conflict_do_nothing` and `on_conflict_do_update`."""
        return _insert(self.connection.dialect.name, table)

    def add_if_new(self, table: Table, row: Mapping[str, Any]) -> bool:
        """False if a unique column already has its value."""
        return self.execute(_if_new(self.connection.dialect.name, table), row).first() is not None

    def upsert(self, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
        """Insert rows, or overwrite the given columns of those whose primary key exists."""
        if rows:
            self.execute(_upsert(self.connection.dialect.name, table, tuple(rows[0])), rows)

    def signal(self, table: Table) -> None:
        """Wake whoever watches `table`, once this transaction has committed."""
        self.signals.add(table.name)


def _insert(dialect: str, table: Table) -> postgresql.Insert | sqlite.Insert:
    return sqlite.insert(table) if dialect == "sqlite" else postgresql.insert(table)


@cache
def _if_new(dialect: str, table: Table) -> Executable:
    return _insert(dialect, table).on_conflict_do_nothing().returning(*table.primary_key)


@cache  # building a statement costs more than running it
def _upsert(dialect: str, table: Table, columns: tuple[str, ...]) -> Executable:
    statement, key = _insert(dialect, table), table.primary_key.columns.keys()
    changes = {name: statement.excluded[name] for name in columns if name not in key}
    return statement.on_conflict_do_update(index_elements=key, set_=changes)
