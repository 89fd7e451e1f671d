"""What every table is made of: the metadata and the column types."""

import importlib
import json
import pkgutil
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import (
    BigInteger,
    Column,
    DateTime,
    Dialect,
    Integer,
    MetaData,
    Text,
    TypeDecorator,
)

from store.core.cipher import Cipher

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)


def whole_schema() -> MetaData:
    """The metadata with every table in it; each is declared beside its queries."""
    package = importlib.import_module("store")
    for module in pkgutil.walk_packages(package.__path__, "store."):
        importlib.import_module(module.name)
    return metadata


def id_column() -> Column[int]:
    # SQLite numbers rows by itself only for the exact type INTEGER.
    return Column("id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True)


class Instant(TypeDecorator[datetime]):
    """A point in time, kept in UTC. SQLite would drop an offset without converting."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        if value.tzinfo is None:
            raise ValueError("an instant needs a time zone")
        return value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return None if value is None else value.replace(tzinfo=UTC)

    # SQLite gets the same text as SQLAlchemy would write, by a shorter way.

    def bind_processor(self, dialect: Dialect) -> Callable[[Any], Any] | None:
        def as_text(value: datetime | None) -> str | None:
            in_utc = self.process_bind_param(value, dialect)
            return None if in_utc is None else in_utc.isoformat(" ", "microseconds")

        return as_text if dialect.name == "sqlite" else super().bind_processor(dialect)

    def result_processor(self, dialect: Dialect, coltype: Any) -> Callable[[Any], Any] | None:
        def from_text(text: str | None) -> datetime | None:
            return None if text is None else datetime.fromisoformat(text + "Z")

        return from_text if dialect.name == "sqlite" else super().result_processor(dialect, coltype)


def attach_cipher(dialect: Dialect, cipher: Cipher) -> None:
    """Give an engine its key. It goes on the dialect, which is all that a column type can see."""
    vars(dialect)["cipher"] = cipher


def _cipher(dialect: Dialect) -> Cipher:
    cipher: Cipher = vars(dialect)["cipher"]
    return cipher


class Secret(TypeDecorator[Any]):
    """Any JSON value, encrypted in the database. It cannot be searched or compared there."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else _cipher(dialect).encrypt(json.dumps(value))

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        return None if value is None else json.loads(_cipher(dialect).decrypt(value))
