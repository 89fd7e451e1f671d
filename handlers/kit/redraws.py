"""Updates of open modals, in which the answer to the latest click wins."""

import asyncio
import itertools
from dataclasses import dataclass, field
from typing import Any

from handlers.kit.sender import Sender, SlackRefusedError

_MOST_VIEWS = 1000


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
