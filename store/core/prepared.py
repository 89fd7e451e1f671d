"""Statements that every punch or round runs, sent straight to SQLite's driver.

SQLAlchemy still writes the SQL and converts the values, but only works out how once. Its own
bookkeeping for each run costs several times what SQLite does. On PostgreSQL the round trip costs
more than either, so there they take the usual way.
"""

import sqlite3
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import CompoundSelect, Connection, Dialect, Insert, Select, TextClause, Update
from sqlalchemy.dialects import sqlite
from sqlalchemy.exc import DBAPIError
from sqlalchemy.sql.compiler import SQLCompiler

from store.core.text import storable
from store.core.transaction import Tx

T = TypeVar("T")
_Statement = (
    Select[*tuple[Any, ...]] | CompoundSelect[*tuple[Any, ...]] | Insert | Update | TextClause
)
_Row = dict[str, Any]


class Prepared:
    """For a few rows, and one set of values at a time. It takes no `IN` list."""

    def __init__(self, statement: _Statement) -> None:
        self._statement = statement
        if isinstance(statement, Select | CompoundSelect):
            _queries.add(self)

    def rows(self, tx: Tx, /, **given: Any) -> list[_Row]:
        if tx.connection.dialect.name != "sqlite":
            return [dict(row) for row in tx.execute(self._statement, given).mappings()]
        return self._plan(tx.connection, given).run(tx.connection, given)[0]

    def first(self, tx: Tx, record: Callable[..., T], /, **given: Any) -> T | None:
        rows = self.rows(tx, **given)
        return record(**rows[0]) if rows else None

    def run(self, tx: Tx, /, **given: Any) -> int:
        """Returns how many rows it changed."""
        if tx.connection.dialect.name != "sqlite":
            return tx.execute(self._statement, given).rowcount
        return self._plan(tx.connection, given).run(tx.connection, given)[1]

    def _plan(self, connection: Connection, given: Mapping[str, Any]) -> "_Plan":
        # Kept on the dialect, since a secret's conversion holds that database's key.
        plans: dict[object, _Plan] = vars(connection.dialect).setdefault("plans", {})
        names = () if self in _queries else tuple(given)  # they choose the columns to write
        key = (self, names)
        if key not in plans:
            plans[key] = _Plan(self._statement, connection.dialect, names)
        return plans[key]


_queries: set[Prepared] = set()


def plan_ahead(tx: Tx) -> None:
    """Do at start-up what would hold up the first punches of a rush."""
    if tx.connection.dialect.name == "sqlite":
        for query in list(_queries):
            query._plan(tx.connection, {})


@cache
def _compiled(statement: _Statement, names: tuple[str, ...]) -> SQLCompiler:
    return statement.compile(dialect=sqlite.dialect(), column_keys=list(names))


class _Plan:
    """A statement's SQL, and the conversion of each value on its way in and out."""

    def __init__(self, statement: _Statement, dialect: Dialect, names: tuple[str, ...]) -> None:
        compiled = _compiled(statement, names)
        self._sql = compiled.string
        self._fixed = {
            name: it.value for it, name in compiled.bind_names.items() if not it.required
        }
        for column in compiled.insert_prefetch:
            self._fixed[column.name] = getattr(column.default, "arg", None)
        self._inputs = [
            (name, compiled.binds[name].type.dialect_impl(dialect).bind_processor(dialect))
            for name in compiled.positiontup or ()
        ]
        self._outputs = [
            (it.name, it.type.dialect_impl(dialect).result_processor(dialect, None))
            for it in getattr(statement, "exported_columns", ())
        ]

    def run(self, connection: Connection, given: Mapping[str, Any]) -> tuple[list[_Row], int]:
        values = []
        for name, convert in self._inputs:
            value = given[name] if name in given else self._fixed[name]
            if convert and value is not None:
                value = convert(value)
            values.append(storable(value) if isinstance(value, str) else value)
        driver: Any = connection.connection.dbapi_connection
        try:
            cursor = driver.execute(self._sql, values)
            found = cursor.fetchall()
        except sqlite3.Error as error:
            raise DBAPIError.instance(self._sql, None, error, sqlite3.Error) from None
        return [self._row(it) for it in found], cursor.rowcount

    def _row(self, stored: tuple[Any, ...]) -> _Row:
        return {
            name: convert(value) if convert and value is not None else value
            for (name, convert), value in zip(self._outputs, stored, strict=True)
        }
