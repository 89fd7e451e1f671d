"""When someone's Home is to be drawn again. Only opening it, or a changed card, asks Secullum."""

import asyncio
from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.jobs import Job, Jobs, Run, enqueue, tell_nobody
from ponto.corrections.model import CorrectionDetails
from ponto.days.overview import Overview, Overviews
from ponto.days.recent import RecentCards
from ponto.people.actors import Actor, actor_of
from ponto.requests.approvers import for_requester
from ponto.requests.model import Request
from ponto.rules.day import Day
from store.core.transaction import Tx
from store.days import cards
from store.home import homes
from store.home.homes import HomeRow
from store.people import employees, links
from store.requests import requests
from store.requests.requests import OPEN
from store.totals import balances
from store.totals.balances import Balance

_PATIENCE_SECONDS = 1.5


class RereadCard(Job):
    kind: ClassVar[str] = "home.reread_card"
    employee_id: int


@dataclass(frozen=True)
class HomeContent:
    actor: Actor
    requests: list[Request]
    overview: Overview | None = None  # None for whoever cannot use the bot as an employee
    balance: Balance | None = None

    @property
    def days_to_mend(self) -> list[Day]:
        """The troubled days, less those whose correction is already asked for."""
        corrections = (it for it in self.requests if it.kind == CorrectionDetails.kind)
        asked = {CorrectionDetails.model_validate(it.details).day for it in corrections}
        troubled = self.overview.troubled if self.overview else []
        return [day for day in troubled if day.date not in asked]


class Homes:
    def __init__(self, context: Context, recent: RecentCards, jobs: Jobs) -> None:
        self._context = context
        self._recent = recent
        self._overviews = Overviews(context, recent)
        jobs.on(RereadCard, self._reread, on_give_up=tell_nobody)

    async def open(self, actor: Actor, at: datetime) -> None:
        """If Secullum is slow, Home is drawn with what is known and again when it answers."""
        db, user = self._context.db, actor.slack_user
        late: set[asyncio.Task[None]] = set()
        if actor.linked and actor.is_covered:
            reading = self._recent.read(actor.linked)
            _, late = await asyncio.wait([reading], timeout=_PATIENCE_SECONDS)
        await db.write(lambda tx: homes.mark_opened(tx, user, at))
        for reading in late:
            await reading
            await db.write(lambda tx: self.refresh(tx, user))

    def refresh(self, tx: Tx, slack_user: str) -> None:
        """Have it drawn again from what is known. Cheap enough for a punch's transaction."""
        homes.mark_changed(tx, slack_user)

    def card_changed(self, tx: Tx, employee_id: int) -> None:
        """The card was edited: drop our copy or, if Home shows it, keep it until it is replaced."""
        user = links.user_of(tx, employee_id)
        if user and homes.is_in_use(tx, user):
            enqueue(tx, RereadCard(employee_id=employee_id), slack_user=user)
        else:
            cards.forget(tx, employee_id)

    def facts(self, tx: Tx, home: HomeRow) -> HomeContent:
        actor = actor_of(tx, self._context, home.slack_user)
        asked = requests.made_by(tx, home.slack_user, since=tx.now)
        waiting = [for_requester(tx, self._context, it) for it in asked if it.state in OPEN]
        if actor.linked is None or not actor.is_covered:
            return HomeContent(actor, waiting)
        overview = self._overviews.known(tx, actor.linked, home.opened_at)
        return HomeContent(actor, waiting, overview, balances.last_known(tx, actor.linked.id))

    async def _reread(self, job: RereadCard, run: Run) -> None:
        db = self._context.db
        await self._recent.refresh(await db.read(lambda tx: employees.get(tx, job.employee_id)))
        if user := run.row.slack_user:
            await db.write(lambda tx: self.refresh(tx, user))
