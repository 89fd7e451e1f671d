"""A person in Slack: what they can do, and what they have seen."""

import asyncio
import contextlib
import html
import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from sandbox.slack import payloads
from sandbox.slack.delivery import Delivery
from sandbox.slack.replies import Kind, Reply, Submission
from sandbox.slack.shapes import Json
from sandbox.slack.surfaces import Message, Posted, Surface, View
from sandbox.slack.typed import TypedMessage
from sandbox.slack.workspace import Account

T = TypeVar("T")


@dataclass(eq=False, repr=False, kw_only=True)
class User(Account):
    """Made by `SlackStandIn.add_user`."""

    posted: Posted
    delivery: Delivery
    response_base: Callable[[], str]
    scopes: set[str]  # the app's
    typed: list[TypedMessage] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)
    modals: list[View] = field(default_factory=list)
    home_view: View | None = None
    changes: int = 0
    _returned: set[Message] = field(default_factory=set)
    _changed: asyncio.Event | None = None

    @property
    def dms(self) -> list[Message]:
        return [message for message in self.messages if not message.ephemeral]

    @property
    def ephemerals(self) -> list[Message]:
        return [message for message in self.messages if message.ephemeral]

    def __repr__(self) -> str:
        return f"<User {self.name} {self.id}>"

    async def command(self, typed: str, *, escape: bool = True) -> Reply:
        """Type a slash command. Slack escapes `&<>`; with `escape=False`, mentions can be sent."""
        return await self._send("slash_commands", payloads.command(self, typed, escape=escape))

    async def write(
        self, text: str, *, escape: bool = True, held: bool = False, **more: object
    ) -> TypedMessage:
        """Send a plain message in the app's DM. A `held` one reaches the app on `deliver`."""
        text = html.escape(text, quote=False) if escape else text
        typed = TypedMessage(self, self.workspace.new_ts(), text, more, self._tell_of_message)
        self.typed.append(typed)
        self.notice_change()
        if not held:
            await typed.deliver()
        return typed

    async def echo(self, message: Message) -> None:
        """Tell the app of its own post, as Slack does of each one."""
        await self._tell_of_message(payloads.message(self, **message.as_json()))

    async def click(self, surface: Surface, label: str) -> Reply:
        """Press a button, on anyone's message or view. A confirmation dialog is accepted."""
        return await self.press(surface, *surface.button(label))

    async def press(self, surface: Surface, block: Json, button: Json) -> Reply:
        said = {key: button[key] for key in button.keys() & {"type", "text", "value", "style"}}
        return await self.act(surface, block["block_id"], button["action_id"], said)

    async def act(self, surface: Surface, block_id: str, action_id: str, details: Json) -> Reply:
        action = {"block_id": block_id, "action_id": action_id, **details}
        origin = surface if isinstance(surface, Message) else None
        return await self._send("interactive", payloads.block_action(self, surface, action), origin)

    async def shortcut(self, callback_id: str) -> Reply:
        details = {"callback_id": callback_id, "action_ts": self.workspace.new_ts()}
        return await self._send("interactive", payloads.interaction(self, "shortcut", **details))

    async def announce(self, kind: str = "user_change") -> Reply:
        """Tell the app that this account has changed or, with `team_join`, is new."""
        return await self._send("events_api", payloads.member_event(self, kind))

    async def open_home(self, tab: str = "home") -> Reply:
        return await self._send("events_api", payloads.home_opened(self, tab, self.home_view))

    async def submit(self, form: View, *, forged: bool = False) -> Submission:
        details = {"view": form.as_json(), "response_urls": []}
        payload = payloads.interaction(self, "view_submission", **details)
        submission = Submission(form, self.delivery.send, payload)
        complaints = {f.key[0]: why for f in form.fields if (why := f.complaint())}
        if complaints and not forged:
            submission.errors_by_block = complaints
        else:
            await self.delivery.send(submission)
        return submission

    async def dismiss(self, form: View) -> None:
        cleared = bool(form.raw.get("clear_on_close"))
        if cleared:
            self.close_modals()
        form.remove()
        if form.raw.get("notify_on_close"):
            closed = payloads.interaction(self, "view_closed", view=form.as_json())
            del closed["trigger_id"]
            await self._send("interactive", {**closed, "is_cleared": cleared})

    async def forge_click(
        self, action_id: str, value: str | None = None, *, on: Surface | None = None
    ) -> Reply:
        """Press a button that the app never showed: `on` a surface, or on a made-up message."""
        button = {"type": "button", "text": {"type": "plain_text", "text": "Forged"}}
        said = button if value is None else {**button, "value": value}
        surface = on or Message(self, {"text": "Forged"}, ephemeral=True)
        return await self.act(surface, "forged", action_id, said)

    async def forge_submission(
        self, form: View | Json, values: Mapping[str, Any] | None = None, **changes: str
    ) -> Submission:
        """Submit a copy of anyone's form, past the client's checks and with any option.

        `changes` replace parts of the view, such as `private_metadata` or `callback_id`.
        """
        self.close_modals()
        copy = View(self, {**(form.raw if isinstance(form, View) else form), **changes})
        copy.fill(values or {}, forged=True)
        return await self.submit(copy, forged=True)

    async def dm(self, text: str = "") -> Message:
        """Wait for the first DM that shows the text and that this method has not returned yet."""
        message = await self.until(
            lambda: next((m for m in self.dms if m not in self._returned and text in m.text), None),
            f"a new DM with {text!r}",
        )
        self._returned.add(message)
        return message

    async def modal(self, text: str = "") -> View:
        """Wait until the modal on top shows the text."""
        return await self.until(
            lambda: next((view for view in self.modals[-1:] if text in view.text), None),
            f"a modal with {text!r}",
        )

    async def home(self, text: str = "") -> View:
        """Wait until the Home tab shows the text. `open_home` tells the app of a visit."""
        return await self.until(
            lambda: self.home_view if self.home_view and text in self.home_view.text else None,
            f"a Home tab with {text!r}",
        )

    async def until(self, find: Callable[[], T | None], wanted: str = "a condition") -> T:
        """Wait for a true result, looking again whenever this person's screen changes."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(self.workspace.patience):
                while not (found := find()):
                    await self.next_change()
                return found
        refusals = "".join(f"\n{refusal}" for refusal in self.workspace.refusals[-5:])
        late = "".join(f"\nLate ack: {reply!r}" for reply in self.delivery.late_acks[-5:])
        raise AssertionError(
            f"{self.name} waited for {wanted}, but saw:{self.seen()}{refusals}{late}"
        )

    def seen(self) -> str:
        """All that is on this person's screen."""
        sections: dict[str, list[Any]] = {
            "ephemeral": self.ephemerals,
            "DM": self.dms,
            "modal": self.modals,
            "Home": [self.home_view] if self.home_view else [],
        }
        shown = (f"\n--- {kind}\n{each.text}" for kind in sections for each in sections[kind])
        return "".join(shown) or " nothing"

    async def next_change(self) -> None:
        self._changed = self._changed or asyncio.Event()
        await self._changed.wait()

    def notice_change(self) -> None:
        self.changes += 1
        if self._changed is not None:
            self._changed.set()
            self._changed = None

    def close_modals(self) -> None:
        for view in list(self.modals):
            view.remove()

    async def _tell_of_message(self, event: Json) -> Reply | None:
        return await self._send("events_api", event) if "im:history" in self.scopes else None

    async def _send(self, kind: Kind, payload: Json, origin: Message | None = None) -> Reply:
        reply = Reply(self, self.delivery.send, kind, payload, origin)
        if kind == "slash_commands" or origin:
            secret = secrets.token_hex(12)
            self.delivery.response_urls[secret] = reply
            payload["response_url"] = self.response_base() + secret
        await self.delivery.send(reply)
        return reply
