"""Plain messages in the bot's DM. Their text is read once, and neither stored nor logged."""

import asyncio
import re
from collections import OrderedDict
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

# Any other subtype is an edit, a deletion or a notice of Slack's.
_TYPED = (None, "file_share", "thread_broadcast")
_REMEMBERED = 5000


@dataclass(frozen=True)
class DirectMessage:
    identity: str  # the same however often, and in whichever event, Slack delivers it
    typed_at: datetime
    text: str = field(repr=False)


def direct_message(body: dict[str, Any]) -> DirectMessage | None:
    """The message in an event, if a person has just typed it to the bot."""
    event = body.get("event") or {}
    if event.get("type") != "message" or event.get("channel_type") != "im":
        return None
    bots = {it.get("user_id") for it in body.get("authorizations") or () if it.get("is_bot")}
    is_of_a_bot = event.get("bot_id") or event.get("user") in bots
    if is_of_a_bot or event.get("subtype") not in _TYPED or event.get("edited"):
        return None
    text = event.get("text") or ""
    for bot in bots:  # "@ponto cheguei" is about nobody else
        text = re.sub(rf"<@{re.escape(str(bot))}(?:\|[^<>]*)?>", "", text)
    typed_at = datetime.fromtimestamp(float(event["ts"]), UTC)
    return DirectMessage(f"{event['channel']}:{event['ts']}", typed_at, text)


class Deliveries:
    """The latest messages, so that each is answered once.

    It is only this process's memory. What keeps a punch from doubling is its key in the database.
    """

    def __init__(self) -> None:
        self._acks: OrderedDict[str, asyncio.Future[Any]] = OrderedDict()

    def first_ack(self, identity: str, ack: asyncio.Future[Any]) -> asyncio.Future[Any]:
        """The ack of the first delivery: `ack` itself, unless this is a repeat."""
        if len(self._acks) >= _REMEMBERED:
            self._acks.popitem(last=False)
        return self._acks.setdefault(identity, ack)
