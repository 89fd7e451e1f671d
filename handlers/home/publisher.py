"""Draws each Home that is due. It has slots of its own, so a shift change holds nothing else up."""

import logging
from collections.abc import Callable, Sequence
from datetime import timedelta

from handlers.home.views import REFRESH, home_blocks
from handlers.kit.blocks import Block, actions, button, note, section
from handlers.kit.sender import TIMEOUT, RateLimitedError, Sender, SlackError, SlackRefusedError
from handlers.kit.text import Languages, Translator
from handlers.requests.views import RequestViews
from ponto.core.worker import Worker
from ponto.home.homes import Homes
from ponto.people.actors import Actor
from ponto.punches.rush import Rush
from store.core.database import Database
from store.core.errors import StoreUnavailableError
from store.core.transaction import Tx
from store.home import homes
from store.home.homes import HomeRow
from store.people import members

log = logging.getLogger(__name__)

Section = Callable[[Tx, Translator, Actor], Sequence[Block]]

_LEASE = TIMEOUT + timedelta(seconds=10)
_SLOTS = 2
_FOR_A_RUSH_TO_SHOW = 0.1  # seconds: the change may be the first punch of one
_JUST_OPENED = timedelta(seconds=5)
_AFTER_A_FAULT = timedelta(seconds=15)
_MOST_TRIES = 6  # in eight minutes; after that, opening Home draws it
_MOST_BLOCKS = 100


class HomePublisher:
    def __init__(
        self,
        db: Database,
        sender: Sender,
        languages: Languages,
        source: Homes,
        views: RequestViews,
        rush: Rush,
    ) -> None:
        self._db = db
        self._sender = sender
        self._languages = languages
        self._source = source
        self._views = views
        self._rush = rush
        self._faults: dict[str, int] = {}  # in a row, by user
        # Each is run in a read, for everyone; about 30 blocks fit.
        self.to_act_on: list[Section] = []
        self.sections: list[Section] = []
        self.worker = Worker("homes", db, self._claim, self._publish, slots=_SLOTS)
        db.watch(homes.table, self._wake_unless_rushed)

    def _wake_unless_rushed(self) -> None:
        """In a rush it is left to the scheduler's next wake."""
        if not self._rush.is_on():
            self.worker.wake_within(_FOR_A_RUSH_TO_SHOW)

    def _claim(self, tx: Tx, limit: int) -> list[HomeRow]:
        if self._sender.is_paused("views.publish"):
            return []
        if self._rush.is_on():  # a Home costs as much CPU as several punches
            return homes.claim_just_opened(tx, 1, _LEASE, tx.now - _JUST_OPENED) if limit else []
        return homes.claim(tx, limit, _LEASE)

    async def _publish(self, home: HomeRow) -> None:
        faults = self._faults.pop(home.slack_user, 0)
        try:
            if not await self._publish_whole(home):
                await self._send(home, await self._db.read(lambda tx: self._apology(tx, home)))
        except SlackError as error:
            log.warning("Home not published", extra={"user": home.slack_user, "cause": error})
            if (delay := _retry_in(error, faults)) is not None:
                self._faults[home.slack_user] = faults + 1
                await self._db.write(lambda tx: homes.put_off(tx, home, delay))
                return
        await self._db.write(lambda tx: homes.mark_drawn(tx, home))

    async def _publish_whole(self, home: HomeRow) -> bool:
        """False if the trouble is with what this Home holds."""
        try:
            await self._send(home, await self._db.read(lambda tx: self._draw(tx, home)))
        except SlackRefusedError as error:
            if not error.may_be_about_content:
                raise
            log.warning("Home was refused", extra={"user": home.slack_user, "cause": error})
        except (SlackError, StoreUnavailableError):
            raise
        except Exception:
            log.exception("could not draw Home", extra={"user": home.slack_user})
        else:
            return True
        return False

    async def _send(self, home: HomeRow, blocks: list[Block]) -> None:
        view = {"type": "home", "blocks": blocks}
        await self._sender.call("views.publish", user_id=home.slack_user, view=view)

    def _draw(self, tx: Tx, home: HomeRow) -> list[Block]:
        facts = self._source.facts(tx, home)
        t = self._languages.of(facts.actor.locale)
        first, added = (_drawn(tx, t, facts.actor, it) for it in (self.to_act_on, self.sections))
        return home_blocks(t, facts, self._views, first, added)[:_MOST_BLOCKS]

    def _apology(self, tx: Tx, home: HomeRow) -> list[Block]:
        """Better than leaving an old Home up, with hours that are no longer true."""
        t = self._languages.of(members.locale_of(tx, home.slack_user))
        return [
            section(
                t(":warning: I could not display this page."), t("`/ponto punch` still works.")
            ),
            actions(button(t("Try again"), REFRESH)),
        ]


def _drawn(tx: Tx, t: Translator, actor: Actor, sections: Sequence[Section]) -> list[Block]:
    blocks: list[Block] = []
    for draw in sections:
        try:
            blocks += draw(tx, t, actor)
        except Exception:
            log.exception("could not draw part of Home", extra={"user": actor.slack_user})
            blocks.append(note(t(":warning: I could not display part of this page.")))
    return blocks


def _retry_in(error: SlackError, faults: int) -> timedelta | None:
    if isinstance(error, RateLimitedError):
        return error.retry_after
    if isinstance(error, SlackRefusedError) or faults + 1 >= _MOST_TRIES:
        return None
    return _AFTER_A_FAULT * (1 << faults)
