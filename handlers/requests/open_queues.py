"""Draws the queue again once a form that was opened from it has decided a request."""

from collections.abc import Awaitable, Callable

from handlers.kit.answers import Message
from handlers.kit.blocks import Element
from handlers.kit.call import Call
from handlers.kit.redraws import OpenReplies

_FROM = ":from"


def on_page(button: Element, start: int | None) -> Element:
    """Marks a button as being on that page of the queue. Home and DMs have no page."""
    return (
        button if start is None else button | {"action_id": f"{button['action_id']}{_FROM}{start}"}
    )


class OpenQueues:
    """Only a click can rewrite a private reply, and a form's submission is not one."""

    def __init__(
        self, replies: OpenReplies, page: Callable[[Call, int], Awaitable[Message]]
    ) -> None:
        self._replies = replies
        self._page = page
        self._starts: dict[str, int] = {}  # by approver

    def keep(self, click: Call) -> None:
        start = click.body["actions"][0]["action_id"].partition(_FROM)[2]
        if start.isdecimal() and (url := click.body.get("response_url")):
            self._starts[click.actor.slack_user] = int(start[:9])
            self._replies.keep(_name(click), url, click.t)

    async def redraw(self, call: Call) -> None:
        if (start := self._starts.pop(call.actor.slack_user, None)) is not None:
            page = await self._page(call, start)
            await self._replies.turn(_name(call), lambda _t: page)


def _name(call: Call) -> str:
    return f"queue:{call.actor.slack_user}"
