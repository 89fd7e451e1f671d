"""The local copy of the Slack workspace's users."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from datetime import datetime
from enum import StrEnum

from sqlalchemy import Column, Enum, String, Table, bindparam, select, update

from store.core.prepared import Prepared
from store.core.schema import Instant, metadata
from store.core.transaction import Tx


class Standing(StrEnum):
    FULL = "FULL"
    GUEST = "GUEST"
    OUTSIDER = "OUTSIDER"
    DEACTIVATED = "DEACTIVATED"


table = Table(
    "members",
    metadata,
    Column("id", String, primary_key=True),
    Column("name", String, nullable=False),
    Column("email", String, index=True),
    Column("locale", String),
    Column("standing", Enum(Standing, native_enum=False, length=20), nullable=False),
    Column("deactivated_at", Instant),
    Column("chosen_locale", String),
)


@dataclass(frozen=True, slots=True)
class Member:
    """`email` is trimmed and case-folded, and absent where Slack says it is unconfirmed."""

    id: str
    name: str
    email: str | None
    locale: str | None
    standing: Standing
    deactivated_at: datetime | None = field(default=None, compare=False)  # set by `save`
    chosen_locale: str | None = field(default=None, compare=False)  # left alone by `save`

    @property
    def reads_in(self) -> str | None:
        """The locale that they chose for the bot, or else their Slack's."""
        return self.chosen_locale or self.locale


_by_id = Prepared(select(table).where(table.c.id == bindparam("id")))


def get(tx: Tx, slack_user: str) -> Member | None:
    return _by_id.first(tx, Member, id=slack_user)


def locale_of(tx: Tx, slack_user: str) -> str | None:
    member = get(tx, slack_user)
    return member.reads_in if member else None


def choose_locale(tx: Tx, slack_user: str, locale: str | None) -> None:
    tx.execute(update(table).where(table.c.id == slack_user).values(chosen_locale=locale))


def is_deactivated(tx: Tx, slack_user: str) -> bool:
    member = get(tx, slack_user)
    return member is not None and member.standing == Standing.DEACTIVATED


_everyone = select(table)


def everyone(tx: Tx) -> list[Member]:
    return tx.all(Member, _everyone)


def with_email(tx: Tx, email: str) -> list[Member]:
    return tx.all(Member, select(table).where(table.c.email == email))


def deactivated_before(tx: Tx, instant: datetime) -> list[str]:
    return list(tx.execute(select(table.c.id).where(table.c.deactivated_at < instant)).scalars())


def save(tx: Tx, members: Iterable[Member]) -> None:
    rows = [
        asdict(it) | {"deactivated_at": tx.now if it.standing == Standing.DEACTIVATED else None}
        for it in members
    ]
    for row in rows:
        del row["chosen_locale"]
    tx.upsert(table, rows)
