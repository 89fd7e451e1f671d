"""DMs for a newly assigned event and for a near deadline, once each."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import ClassVar

from ponto.core.batches import write_in_batches
from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, Run, enqueue, tell_nobody
from ponto.core.notices import Notice, notify
from ponto.risk.accounts import Accounts, NotConnectedError
from ponto.risk.events import assigned_events
from riskmanager import Event, RefusedError, RiskManagerError
from store.core.transaction import Tx
from store.risk import risk_accounts, risk_marks
from store.risk.risk_accounts import Account

log = logging.getLogger(__name__)

_BATCH = 25  # events, each of which makes two marks at most
_MOST_DMS = 10  # in one poll; the rest share a message


class PollEvents(Job):
    kind: ClassVar[str] = "risk.look"
    slack_user: str


class EventNews(Notice):
    kind: ClassVar[str] = "risk.event_news"
    is_deadline: bool  # or else it is newly assigned
    code: str
    title: str
    deadline: datetime | None


class MoreNews(Notice):
    kind: ClassVar[str] = "risk.more_news"
    count: int


def look_soon(tx: Tx, slack_user: str) -> None:
    enqueue(
        tx, PollEvents(slack_user=slack_user), key=f"risk.look:{slack_user}", slack_user=slack_user
    )


@dataclass
class _Tally:
    account: Account
    news: int = 0


class Watch:
    def __init__(
        self, context: Context, accounts: Accounts, jobs: Jobs, warning: timedelta
    ) -> None:
        self._context = context
        self._db = context.db
        self._accounts = accounts
        self._warning = warning
        jobs.every(context.policy.directory_interval, "risk.watch", self._start_round)
        jobs.on(PollEvents, self._look, on_give_up=tell_nobody)

    async def _start_round(self) -> None:
        def start(tx: Tx, users: Sequence[str]) -> None:
            for user in users:
                look_soon(tx, user)

        await write_in_batches(self._db, start, await self._db.read(risk_accounts.users))

    async def _look(self, job: PollEvents, _run: Run) -> None:
        try:
            tally = _Tally(await self._accounts.get(job.slack_user))
        except NotConnectedError:
            return
        try:
            await self._read_events(tally)
        except NotConnectedError:
            return
        except RiskManagerError as error:
            if not (tally.account.is_surveyed or isinstance(error, RefusedError)):
                raise  # until the first poll, a new assignment cannot be told from an old one
            log.warning("could not read events", extra={"user": job.slack_user, "cause": error})
        if tally.news > _MOST_DMS:
            more = MoreNews(count=tally.news - _MOST_DMS)
            await self._db.write(lambda tx: notify(tx, job.slack_user, more))

    async def _read_events(self, tally: _Tally) -> None:
        account = tally.account
        batch: list[Event] = []
        async with self._accounts.acting_as(account, unasked=True) as session:
            async for event in assigned_events(session, "Created asc, Code asc"):
                batch.append(event)
                if len(batch) == _BATCH:
                    await self._note(tally, batch)
                    batch = []
        await self._note(tally, batch)
        if not account.is_surveyed:
            await self._db.write(lambda tx: risk_accounts.change(tx, account, is_surveyed=True))

    async def _note(self, tally: _Tally, events: list[Event]) -> None:
        marks: dict[str, EventNews | None] = {}
        for event in events:
            marks |= self._marks_of(event, tally.account)
        user = tally.account.slack_user
        due = await self._db.read(lambda tx: risk_marks.to_add(tx, user, list(marks)))
        if due:
            marks = {name: news for name, news in marks.items() if name in due}
            tally.news += await self._db.write(partial(_tell, tally=tally, marks=marks))

    def _marks_of(self, event: Event, account: Account) -> dict[str, EventNews | None]:
        """An event's marks, each with its notice. A moved deadline is a new mark."""
        news = partial(EventNews, code=event.code, title=event.title, deadline=event.deadline)
        is_since = event.created is not None and event.created > account.connected_at
        is_news = account.is_surveyed or is_since
        marks = {f"assigned:{event.code}": news(is_deadline=False) if is_news else None}
        now = self._context.clock.now()
        if event.deadline is not None and now < event.deadline <= now + self._warning:
            name = f"deadline:{event.code}:{event.deadline.timestamp():.0f}"
            marks[name] = news(is_deadline=True)
        return marks


def _tell(tx: Tx, tally: _Tally, marks: dict[str, EventNews | None]) -> int:
    user = tally.account.slack_user
    new = risk_marks.add(tx, user, marks)
    told = [news for name, news in marks.items() if news and name in new]
    for news in told[: max(_MOST_DMS - tally.news, 0)]:
        notify(tx, user, news)
    return len(told)
