"""A PostgreSQL database that is locked, gone or full, for the length of a `with` block.

Each needs a superuser in `url`, and touches only the database that it names.
"""

import contextlib
from collections.abc import Iterator

import psycopg
from psycopg.sql import SQL, Identifier

_END_SESSIONS = "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s"


@contextlib.contextmanager
def locked(url: str, table: str) -> Iterator[None]:
    """Another session holds a table against writes. Reading still works."""
    with psycopg.connect(url) as other:
        other.execute(SQL("LOCK TABLE {} IN EXCLUSIVE MODE").format(Identifier(table)))
        yield


def gone(url: str) -> contextlib.AbstractContextManager[None]:
    """Sessions are cut and new ones refused, as while the server restarts."""
    return _altered(url, SQL("ALLOW_CONNECTIONS false"), SQL("ALLOW_CONNECTIONS true"))


def full(url: str) -> contextlib.AbstractContextManager[None]:
    """The database turns read-only, which is how hosted servers meet a full disk."""
    return _altered(
        url,
        SQL("SET default_transaction_read_only = on"),
        SQL("RESET default_transaction_read_only"),
    )


@contextlib.contextmanager
def _altered(url: str, change: SQL, undoing: SQL) -> Iterator[None]:
    name = str(psycopg.conninfo.conninfo_to_dict(url)["dbname"])

    def alter(clause: SQL) -> None:
        with psycopg.connect(url, dbname="postgres", autocommit=True) as admin:
            admin.execute(SQL("ALTER DATABASE {} {}").format(Identifier(name), clause))
            admin.execute(_END_SESSIONS, [name])

    alter(change)
    try:
        yield
    finally:
        alter(undoing)
