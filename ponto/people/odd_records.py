"""Telling HR, once each, of linked people whose record in Secullum needs their attention."""

from enum import StrEnum, auto

from ponto.core.context import Context, is_ambiguous
from ponto.core.notices import Notice
from ponto.people.hr import tell_hr
from store.core import named_values
from store.core.engines import serialise
from store.core.transaction import Tx
from store.people import links
from store.people.employees import Employee

_TOLD = "odd_records"
_MOST_NAMED = 30
_REFRESHES_TO_BE_MISSING = 2  # so that one truncated list raises no alarm


class Oddity(StrEnum):
    MISSING = auto()
    UNREADABLE_DISMISSAL = auto()
    OTHER_PERSON = auto()
    SHARED_NUMBER = auto()


class OddRecords(Notice):
    kind = "directory.odd_records"
    oddity: Oddity
    users: list[str]
    count: int


def tell_of(tx: Tx, context: Context, oddity: Oddity, users: list[str]) -> None:
    tell_hr(tx, context, OddRecords(oddity=oddity, users=users[:_MOST_NAMED], count=len(users)))


async def tell_of_odd_records(context: Context) -> None:
    """Tell HR of each newly odd record. One that is fixed and goes wrong again is told again."""
    linked, told = await context.db.read(
        lambda tx: (links.with_odd_records(tx), named_values.get(tx, _TOLD) or {})
    )
    found = {user: it for user, record in linked.items() if (it := _oddity(context, record))}
    by_record = {str(linked[user].id): oddity for user, oddity in found.items()}

    def tell(tx: Tx) -> None:
        serialise(tx.connection, _TOLD)
        known = named_values.get(tx, _TOLD) or {}
        news = {user: it for user, it in found.items() if known.get(str(linked[user].id)) != it}
        for oddity in sorted(set(news.values())):
            tell_of(tx, context, oddity, sorted(user for user, it in news.items() if it == oddity))
        named_values.put(tx, _TOLD, by_record)

    if by_record != told:
        await context.db.write(tell)


def _oddity(context: Context, record: Employee) -> Oddity | None:
    if record.has_unreadable_dismissal:
        return Oddity.UNREADABLE_DISMISSAL
    # The two records of a transfer overlap until the old one's last day.
    is_staying = record.listed and record.dismissed_on is None
    if is_staying and (record.shares_cpf or is_ambiguous(record)):
        return Oddity.SHARED_NUMBER
    limit = context.clock.now() - context.policy.directory_interval * _REFRESHES_TO_BE_MISSING
    return Oddity.MISSING if record.unlisted_since and record.unlisted_since <= limit else None
