"""Reading a person's own events and saved queries."""

import contextlib
from collections.abc import AsyncIterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeVar

from ponto.core.errors import UserError
from ponto.risk.accounts import Accounts
from ponto.rules.words import fold
from riskmanager import (
    Event,
    EventStatus,
    EventUpdate,
    ForbiddenError,
    NotFoundError,
    SavedQuery,
    Session,
    where,
)

T = TypeVar("T")

MOST_LISTED = 500
MOST_ROWS = 20
_MOST_COMMENTS = 3
_HISTORY_READ = 100


class UnknownQueryError(UserError):
    """No saved query, or more than one, goes by that name."""

    def __init__(self, available: list[SavedQuery]) -> None:
        self.available = available


@dataclass(frozen=True)
class EventDetail:
    event: Event
    privileges: frozenset[str]
    comments: list[EventUpdate]  # the latest first


@dataclass(frozen=True)
class QueryResult:
    name: str
    rows: list[dict[str, Any]]
    has_more: bool


async def take(items: AsyncIterator[T], limit: int) -> list[T]:
    taken: list[T] = []
    async for item in items:
        taken.append(item)
        if len(taken) == limit:
            break
    return taken


async def assigned_events(session: Session, order_by: str) -> AsyncIterator[Event]:
    """The open events for which this person, or a group of theirs, is responsible.

    Filters go by name alone, so a namesake's are told apart by id where the server gives one.
    """
    me = await session.me()
    parties = {me.id.lower(): me.name}
    with contextlib.suppress(ForbiddenError, NotFoundError):  # not everybody may read people
        parties |= {group.id.lower(): group.name for group in (await session.person(me.id)).groups}
    theirs = where("Responsible").one_of(parties.values())
    async for event in session.events(filter=theirs, status=EventStatus.OPEN, order_by=order_by):
        owner = event.responsible_data
        if owner is None or owner.id is None or owner.id.lower() in parties:
            yield event


async def history(session: Session, code: str) -> list[EventUpdate]:
    return await take(session.event_updates(code), _HISTORY_READ)


class Events:
    def __init__(self, accounts: Accounts) -> None:
        self._accounts = accounts

    async def open_ones(self, slack_user: str) -> list[Event]:
        """The newest `MOST_LISTED`, with the nearest deadline first."""
        async with self._session(slack_user) as session:
            events = await take(assigned_events(session, "Created desc, Code desc"), MOST_LISTED)
        return sorted(events, key=_by_deadline)

    async def detail(self, slack_user: str, code: str) -> EventDetail:
        async with self._session(slack_user) as session:
            event = await session.event(code)
            privileges = await session.event_privileges(event.code)
            updates = await history(session, event.code) if "progress_view" in privileges else []
        return EventDetail(event, privileges, [it for it in updates if it.comment][:_MOST_COMMENTS])

    async def queries(self, slack_user: str) -> list[SavedQuery]:
        async with self._session(slack_user) as session:
            return await session.workflow_queries()

    async def run_query(self, slack_user: str, wanted: str) -> QueryResult:
        """Run the saved query named by `wanted`: an id, a name, or a part of just one name."""
        async with self._session(slack_user) as session:
            saved = await session.workflow_queries()
            named = [it for it in saved if fold(wanted) in (fold(it.id), fold(it.name))]
            named = named or [it for it in saved if fold(wanted) in fold(it.name)]
            if len(named) != 1:
                raise UnknownQueryError(named or saved)
            enough = MOST_ROWS + 1
            rows = await take(session.run_query(named[0].id, page_size=enough), enough)
        return QueryResult(named[0].name, rows[:MOST_ROWS], len(rows) > MOST_ROWS)

    @contextlib.asynccontextmanager
    async def _session(self, slack_user: str) -> AsyncIterator[Session]:
        async with self._accounts.acting_as(await self._accounts.get(slack_user)) as session:
            yield session


def _by_deadline(event: Event) -> tuple[bool, datetime | None]:
    return event.deadline is None, event.deadline
