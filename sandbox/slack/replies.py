"""A request that Slack sends to the app, and all that comes back for it."""

from __future__ import annotations

import asyncio
import copy
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from aiohttp import web

from sandbox.slack.shapes import Json
from sandbox.slack.surfaces import Message, Owner, View
from sandbox.slack.workspace import RefusedError

Kind = Literal["slash_commands", "interactive", "events_api"]

_URL_USES = 5
_URL_SECONDS = 30 * 60


@dataclass(eq=False)
class Connection:
    socket: web.WebSocketResponse
    unacked: dict[str, tuple[Reply, asyncio.Future[None]]] = field(default_factory=dict)


Route = Connection | str
"""A Socket Mode connection, or a request URL."""


Send = Callable[["Reply", bool], Awaitable[None]]
"""Delivers a request; by another route than last time, if the flag is set."""


class NoAckError(AssertionError):
    """The app did not acknowledge a request. `reply` can still be redelivered."""

    def __init__(self, reply: Reply, why: str) -> None:
        super().__init__(f"No ack for {reply!r}: {why}")
        self.reply = reply


class Reply:
    """`sent_at` and `acked_at` are on the stand-in's clock; `ack` is the ack's payload."""

    def __init__(
        self, user: Owner, send: Send, kind: Kind, payload: Json, origin: Message | None = None
    ) -> None:
        self.user = user
        self.kind = kind
        self.payload = payload
        self.attempt = 0
        self.route: Route | None = None
        self.sent_at = self.acked_at = user.workspace.clock()
        self.ack: Json = {}
        self.messages: list[Message] = []
        self._send = send
        self._origin = origin
        self._url_uses = 0

    @property
    def ack_seconds(self) -> float:
        return self.acked_at - self.sent_at

    async def message(self, text: str = "") -> Message:
        """Wait for an answer that shows the text, in the ack or through the `response_url`."""
        return await self.user.until(
            lambda: next((m for m in self.messages if text in m.text and not m.deleted), None),
            f"an answer to {self!r} with {text!r}",
        )

    async def redeliver(self, *, elsewhere: bool = False) -> Self:
        """Send the same payload again: the same way if still open, or by another route.

        The result has its own times and ack, and shares `messages` with this one.
        """
        again = copy.copy(self)
        again.attempt += 1
        again.ack = {}
        await self._send(again, elsewhere)
        return again

    def take_ack(self, ack: Json) -> bool:
        """Act on an ack's payload. False if it is late and so dropped: the person saw an error."""
        workspace = self.user.workspace
        self.acked_at, self.ack = workspace.clock(), ack
        if self.ack_seconds > workspace.ack_seconds:
            return False
        try:
            self._apply(ack)
        except RefusedError as refused:
            workspace.record("ack", refused)
        return True

    def respond(self, body: Json) -> None:
        """Act on a post to the `response_url`."""
        workspace = self.user.workspace
        if workspace.clock() - self.sent_at > _URL_SECONDS:
            raise RefusedError("expired_url")
        if self._url_uses >= _URL_USES:
            raise RefusedError("used_url")
        self._url_uses += 1
        original = self._origin or (self.messages[-1] if self.messages else None)
        if _is_true(body.get("delete_original")):
            if original:
                original.delete()
            if body.get("text") or body.get("blocks"):
                self._post(body)
        # After a click, Slack replaces the clicked message unless it is told not to.
        elif original and _is_true(body.get("replace_original", self._origin is not None)):
            original.show(workspace.admit_message(body))
            if original not in self.messages:
                self.messages.append(original)
        else:
            self._post(body)

    def __repr__(self) -> str:
        what = self.payload.get("type") or f"{self.payload['command']} {self.payload['text']}"
        return f"<{what} from {self.user.name}>"

    def _apply(self, ack: Json) -> None:
        if self.kind == "slash_commands" and (ack.get("text") or ack.get("blocks")):
            self._post(ack)

    def _post(self, body: Json) -> None:
        content = self.user.workspace.admit_message(body)
        private = body.get("response_type") != "in_channel"
        self.messages.append(Message(self.user, content, ephemeral=private))


class Submission(Reply):
    """A form's outcome: `errors` by label, `closed`, or the `view` now on top.

    `sent` is false where Slack's client held the form back, with `errors` of its own.
    """

    def __init__(self, form: View, send: Send, payload: Json) -> None:
        super().__init__(form.owner, send, "interactive", payload)
        self.view = self._form = form
        self.errors_by_block: dict[str, str] = {}

    @property
    def sent(self) -> bool:
        return self.route is not None

    @property
    def closed(self) -> bool:
        return self._form.closed

    @property
    def errors(self) -> dict[str, str]:
        labels = {field.key[0]: field.label for field in self._form.fields}
        return {labels.get(block, block): text for block, text in self.errors_by_block.items()}

    def _apply(self, ack: Json) -> None:
        admit = self.user.workspace.admit_view
        match ack.get("response_action"):
            case None if not ack:
                self._form.remove()
            case "clear":
                self.user.close_modals()
            case "errors":
                self.errors_by_block = self._checked(ack.get("errors"))
            case "update":
                self._form.show(admit(ack.get("view"), "modal"))
            case "push":
                self.view = View(self.user, admit(ack.get("view"), "modal"))
            case other:
                raise RefusedError("invalid_arguments", f"unknown response_action: {other}")

    def _checked(self, errors: Any) -> dict[str, str]:
        inputs = {block["block_id"] for block in self._form.blocks if block["type"] == "input"}
        if not errors or not isinstance(errors, dict):
            raise RefusedError("invalid_arguments", "errors must be an object that is not empty")
        for block_id, text in errors.items():
            if block_id not in inputs or not text or not isinstance(text, str):
                raise RefusedError("invalid_arguments", f"not an input's error: {block_id}")
        return errors


def _is_true(flag: Any) -> bool:
    return flag in (True, "true")
