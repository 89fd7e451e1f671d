"""Updates of what is on screen: open modals, and replies that await their outcome."""

import asyncio
import itertools
import logging
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from handlers.kit.answers import Message
from handlers.kit.sender import Sender, SlackError, SlackRefusedError
from handlers.kit.text import Translator

log = logging.getLogger(__name__)
ShownAt = str | tuple[str, str]  # a response URL, or a DM's channel and timestamp

_MOST_VIEWS = 1000
_MOST_REPLIES = 20_000
_REPLY_LIFE = timedelta(minutes=29)  # a response URL lasts for 30
_TURN_SECONDS = 3  # it holds one of the courier's slots


@dataclass
class _View:
    drawn_for: int = 0  # the turn of the request whose answer it shows
    # each hash, and the one that our update replaced it with
    next_hash: dict[str, str] = field(default_factory=dict)
    updates: dict[asyncio.Event, int] = field(default_factory=dict)  # under way, with their turns


class Redraws:
    """Slack's `hash` lets the first update through and refuses the rest, even a later click's.

    So an update is retried if the only change in between was our answer to an earlier click.
    """

    def __init__(self, sender: Sender) -> None:
        self._sender = sender
        self._turns = itertools.count(1)
        self._views: dict[str, _View] = {}

    def next_turn(self) -> int:
        return next(self._turns)

    async def update(
        self, view_id: str, content: dict[str, Any], *, seen: str | None, turn: int
    ) -> bool:
        """Update the modal; False if it shows something newer. `seen` is the click's hash."""
        view = self._views[view_id] = self._views.pop(view_id, _View())
        if len(self._views) > _MOST_VIEWS:
            del self._views[next(iter(self._views))]
        done = asyncio.Event()
        view.updates[done] = turn
        try:
            while view.drawn_for <= turn:
                while seen in view.next_hash:
                    seen = view.next_hash[seen]
                if await self._replace(view_id, view, content, seen):
                    view.drawn_for = max(view.drawn_for, turn)
                    return True
                for earlier in [it for it, its_turn in view.updates.items() if its_turn < turn]:
                    await earlier.wait()
                if seen not in view.next_hash:
                    break
            return False
        finally:
            del view.updates[done]
            done.set()

    async def _replace(
        self, view_id: str, view: _View, content: dict[str, Any], seen: str | None
    ) -> bool:
        try:
            shown = await self._sender.call(
                "views.update", view_id=view_id, view=content, hash=seen
            )
        except SlackRefusedError as error:
            if error.code == "hash_conflict":
                return False
            raise
        new = (shown.get("view") or {}).get("hash")
        if seen and new and new != seen and new not in view.next_hash:
            view.next_hash[seen] = new
        return True


class _OpenReply(NamedTuple):
    shown_at: ShownAt
    t: Translator
    until: datetime


class OpenReplies:
    """Replies that turn into their outcome. It is a courtesy: the DM is what tells the person.

    They are kept only in memory, so that a response URL, which is a secret, is never stored.
    """

    def __init__(self, sender: Sender, now: Callable[[], datetime]) -> None:
        self._sender = sender
        self._now = now
        self._replies: dict[str, _OpenReply] = {}

    def keep(self, awaits: str, shown_at: ShownAt, t: Translator) -> None:
        self._replies[awaits] = _OpenReply(shown_at, t, self._now() + _REPLY_LIFE)
        if len(self._replies) > _MOST_REPLIES:
            del self._replies[next(iter(self._replies))]

    async def turn(self, awaited: str, render: Callable[[Translator], Message]) -> None:
        reply = self._replies.pop(awaited, None)
        if reply is None or reply.until < self._now():
            return
        message = replace(render(reply.t), replaces=True)
        try:
            async with asyncio.timeout(_TURN_SECONDS):
                if isinstance(reply.shown_at, str):
                    await self._sender.respond(reply.shown_at, message)
                elif self._sender.has_edits_to_spare:
                    await self._sender.rewrite(*reply.shown_at, message)
        except (SlackError, TimeoutError) as error:
            log.info("reply not updated", extra={"cause": error})
