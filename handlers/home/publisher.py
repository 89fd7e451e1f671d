"""Draws each Home that is due. It has slots of its own, so a shift change holds nothing else up."""

import logging
from collections.abc import Callable, Sequence
from datetime import timedelta

from handlers.home.views import home_blocks
from handlers.kit.blocks import Block
from handlers.kit.sender import TIMEOUT, RateLimitedError, Sender, SlackError, SlackRefusedError
from handlers.kit.text import Languages, Translator
from handlers.requests.views import RequestViews
from ponto.hours.homes import Homes
from ponto.people.actors import Actor
from ponto.worker import Worker
from store import homes
from store.database import Database
from store.homes import HomeRow
from store.transaction import Tx

log = logging.getLogger(__name__)

Section = Callable[[Tx, Translator, Actor], Sequence[Block]]

_LEASE = TIMEOUT + timedelta(seconds=10)
_SLOTS = 2
_AFTER_A_FAULT = timedelta(seconds=15)
_MOST_BLOCKS = 100


class HomePublisher:
    def __init__(
        self, db: Database, sender: Sender, languages: Languages, source: Homes, views: RequestViews
    ) -> None:
        self._db = db
        self._sender = sender
        self._languages = languages
        self._source = source
        self._views = views
        self.sections: list[
            Section
        ] = []  # each is run in a read, for everyone; about 30 blocks fit
        self.worker = Worker("homes", db, self._claim, self._publish, slots=_SLOTS)
        db.watch(homes.table, self.worker.wake)

    def _claim(self, tx: Tx, limit: int) -> list[HomeRow]:
        return [] if self._sender.is_paused("views.publish") else homes.claim(tx, limit, _LEASE)

    async def _publish(self, home: HomeRow) -> None:
        view = {"type": "home", "blocks": await self._db.read(lambda tx: self._draw(tx, home))}
        try:
            await self._sender.call("views.publish", user_id=home.slack_user, view=view)
        except SlackError as error:
            log.warning("Home not published", extra={"user": home.slack_user, "cause": error})
            if not isinstance(error, SlackRefusedError):
                delay = error.retry_after if isinstance(error, RateLimitedError) else _AFTER_A_FAULT
                await self._db.write(lambda tx: homes.put_off(tx, home, delay))
                return
        await self._db.write(lambda tx: homes.mark_drawn(tx, home))

    def _draw(self, tx: Tx, home: HomeRow) -> list[Block]:
        facts = self._source.facts(tx, home)
        t = self._languages.of(facts.actor.locale)
        added = [block for section in self.sections for block in section(tx, t, facts.actor)]
        return home_blocks(t, facts, self._views, added)[:_MOST_BLOCKS]
