"""A plain message that a person sends in the app's DM."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from sandbox.slack import payloads
from sandbox.slack.replies import Reply
from sandbox.slack.shapes import Json
from sandbox.slack.workspace import Account


@dataclass(eq=False)
class TypedMessage:
    """`text` is as Slack sends it, escaped. `reply` is None until the app has been told."""

    author: Account
    ts: str
    text: str
    more: Json  # further fields of the event, such as `bot_id` or `files`
    tell: Callable[[Json], Awaitable[Reply | None]]
    reply: Reply | None = None
    is_deleted: bool = False

    async def deliver(self) -> None:
        """Tell the app, or tell it again: Slack retries with the same event."""
        if self.reply:
            await self.reply.redeliver()
        else:
            self.reply = await self.tell(payloads.message(self.author, **self._as_json()))

    async def edit(self, text: str) -> None:
        previous, self.text = self._as_json(), text
        edited = {"user": self.author.id, "ts": self.author.workspace.new_ts()}
        message = {**self._as_json(), "edited": edited}
        await self._tell_of("message_changed", message=message, previous_message=previous)

    async def delete(self) -> None:
        self.is_deleted = True
        await self._tell_of("message_deleted", deleted_ts=self.ts, previous_message=self._as_json())

    async def _tell_of(self, subtype: str, **content: object) -> None:
        now = self.author.workspace.new_ts()
        await self.tell(payloads.message(self.author, now, subtype=subtype, hidden=True, **content))

    def _as_json(self) -> Json:
        author = {"user": self.author.id, "team": self.author.team_id}
        return {"type": "message", "ts": self.ts, "text": self.text, **author, **self.more}
