"""What a person sees: messages, modals and the Home tab."""

from __future__ import annotations

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, Self, TypeVar

from sandbox.slack.forms import Field, elements_of, fields_of
from sandbox.slack.markup import TEXT_TYPES, objects_in, plain_text, spans_of
from sandbox.slack.reading import Reader
from sandbox.slack.shapes import Json
from sandbox.slack.workspace import APP_ID, BOT_ID, BOT_USER_ID, RefusedError, Workspace

T = TypeVar("T")

_DEEPEST_STACK = 3


@dataclass(frozen=True)
class File:
    id: str
    name: str
    title: str
    content: bytes


class Posted:
    """The whole workspace's messages and open views, by the ids that the app names them with."""

    def __init__(self) -> None:
        self.messages: dict[tuple[str, str], Message] = {}
        self.views: dict[str, View] = {}


class Owner(Protocol):
    """What a surface needs of the person who sees it."""

    name: str
    workspace: Workspace[Any]
    posted: Posted
    messages: list[Message]
    modals: list[View]

    @property
    def channel(self) -> str: ...
    def notice_change(self) -> None: ...
    def close_modals(self) -> None: ...
    async def until(self, find: Callable[[], T | None], wanted: str) -> T: ...
    async def act(
        self, surface: Surface, block_id: str, action_id: str, details: Json
    ) -> object: ...
    async def submit(self, form: View) -> FormResult: ...
    async def dismiss(self, form: View) -> None: ...


class FormResult(Protocol):
    view: View
    errors_by_block: dict[str, str]

    @property
    def errors(self) -> dict[str, str]: ...


class Surface:
    """A message or a view. The object stays the same when the app updates it."""

    def __init__(self, owner: Owner, surface_id: str, raw: Json) -> None:
        self.owner = owner
        self.id = surface_id
        self.fields: list[Field] = []
        self.show(raw)

    def show(self, raw: Json) -> None:
        """Take new content. A field that keeps its ids keeps its value, as in Slack."""
        self.raw = raw
        self.shown_at = self.owner.workspace.clock()
        self.blocks = [_with_ids(block) for block in raw.get("blocks", [])]
        before = {(field.key, field.element["type"]): field.value for field in self.fields}
        self.fields = list(fields_of(self.blocks))
        for field in self.fields:
            field.value = before.get((field.key, field.element["type"]), field.value)
        self.owner.notice_change()

    @property
    def shown_blocks(self) -> list[Json]:
        """The blocks, or a message's top-level text where it has none."""
        if self.blocks or not self.raw.get("text"):
            return self.blocks
        return [{"type": "section", "text": {"type": "mrkdwn", "text": self.raw["text"]}}]

    @property
    def text(self) -> str:
        """All that a person would read: no markup, buttons as `[Label]`, cells split by ` | `."""
        return "\n".join(self._lines(aligned=False))

    def terminal_text(self) -> str:
        """Like `text`, with tables aligned and charts drawn."""
        return "\n".join(self._lines(aligned=True))

    @property
    def buttons(self) -> list[str]:
        return [label for label, _, _ in self._buttons()]

    @property
    def links(self) -> list[str]:
        links = []
        for each in objects_in(self.shown_blocks):
            if each.get("type") == "button" and "url" in each:
                links.append(each["url"])
            elif each.get("type") in TEXT_TYPES:
                links += [span.url for span in spans_of(each) if span.url]
        return links

    @property
    def state(self) -> Json:
        values: Json = {}
        for field in self.fields:
            values.setdefault(field.key[0], {})[field.key[1]] = field.state
        return {"values": values}

    async def showing(self, text: str) -> Self:
        """Wait until this shows the text."""
        await self.owner.until(lambda: text in self.text, f"{text!r} in {self!r}")
        return self

    def button(self, label: str) -> tuple[Json, Json]:
        """The block and element of the first button so labelled, or else containing the label."""
        buttons = self._buttons()
        found = [b for b in buttons if b[0] == label] or [b for b in buttons if label in b[0]]
        if not found:
            raise LookupError(f"No button {label!r} in:\n{self.text}")
        return found[0][1:]

    def field(self, name: str) -> Field:
        """The field with this label, block id or action id, or the one whose label contains it."""
        found = [f for f in self.fields if name in (f.label, *f.key)] or [
            f for f in self.fields if name in f.label
        ]
        if len(found) != 1:
            raise LookupError(f"No single field {name!r} among {[f.label for f in self.fields]}")
        return found[0]

    async def choose(self, name: str, value: Any) -> object:
        """Change a field that tells the app at once (`dispatch_action`, or outside an input)."""
        field = self.field(name)
        if not field.dispatches:
            raise LookupError(f"{field.label!r} does not dispatch: pass its value to submit()")
        field.enter(value)
        return await self.owner.act(self, *field.key, field.state)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.text!r}>"

    def _buttons(self) -> list[tuple[str, Json, Json]]:
        return [
            (plain_text(element["text"]), block, element)
            for block in self.blocks
            for element in elements_of(block)
            if element["type"] == "button"
        ]

    def _lines(self, *, aligned: bool) -> list[str]:
        names = self.owner.workspace.name_of
        reader = Reader(names, {f.key: f.shown(names) for f in self.fields}, aligned=aligned)
        return [line for block in self.shown_blocks for line in reader.lines(block)]


class Message(Surface):
    """A message in the conversation between the app and `owner`. Its `id` is Slack's `ts`."""

    def __init__(
        self, owner: Owner, raw: Json, *, ephemeral: bool = False, files: tuple[File, ...] = ()
    ) -> None:
        super().__init__(owner, owner.workspace.new_ts(), raw)
        self.ephemeral = ephemeral
        self.files = list(files)
        self.posted_at = owner.workspace.clock()
        owner.messages.append(self)
        if not ephemeral:
            owner.posted.messages[owner.channel, self.id] = self

    @property
    def notification(self) -> str:
        """The top-level text, as a lock screen shows it."""
        text = {"type": "mrkdwn", "text": self.raw.get("text", "")}
        return plain_text(text, self.owner.workspace.name_of)

    @property
    def deleted(self) -> bool:
        return self not in self.owner.messages

    def delete(self) -> None:
        if not self.deleted:
            self.owner.messages.remove(self)
            self.owner.posted.messages.pop((self.owner.channel, self.id), None)
            self.owner.notice_change()

    def as_json(self) -> Json:
        author = {"user": BOT_USER_ID, "bot_id": BOT_ID, "app_id": APP_ID}
        content = {"text": self.raw.get("text", ""), "blocks": self.blocks}
        return {"type": "message", "ts": self.id, **author, **content}

    def _lines(self, *, aligned: bool) -> list[str]:
        return super()._lines(aligned=aligned) + [f"📎 {file.name}" for file in self.files]


class View(Surface):
    """A modal, which goes on top of its owner's stack, or a Home tab."""

    def __init__(self, owner: Owner, raw: Json) -> None:
        if raw["type"] == "modal" and len(owner.modals) >= _DEEPEST_STACK:
            raise RefusedError("push_limit_reached")
        super().__init__(owner, owner.workspace.new_id("V"), raw)
        self._below = list(owner.modals) if raw["type"] == "modal" else []
        owner.posted.views[self.id] = self
        if raw["type"] == "modal":
            owner.modals.append(self)

    def show(self, raw: Json) -> None:
        self.hash = f"{self.owner.workspace.new_ts()}.{secrets.token_hex(4)}"
        super().show(raw)

    @property
    def title(self) -> str:
        return plain_text(self.raw["title"]) if "title" in self.raw else ""

    @property
    def closed(self) -> bool:
        return self.id not in self.owner.posted.views

    @property
    def values(self) -> dict[str, str]:
        """What each field shows, by label."""
        return {field.label: field.shown(self.owner.workspace.name_of) for field in self.fields}

    def fill(self, values: Mapping[str, Any], *, forged: bool = False) -> None:
        """Enter values by label or id, without telling the app. See `choose` for that."""
        for name, value in values.items():
            self.field(name).enter(value, forged=forged)

    async def submit(self, values: Mapping[str, Any] | None = None) -> FormResult:
        """Fill in the values, keep the others, and press the submit button."""
        if self.owner.modals[-1:] != [self] or "submit" not in self.raw:
            raise LookupError(f"{self!r} is closed or covered, or has no submit button")
        self.fill(values or {})
        return await self.owner.submit(self)

    async def close(self) -> None:
        """Press the close button."""
        await self.owner.dismiss(self)

    def remove(self) -> None:
        if self in self.owner.modals:
            self.owner.modals.remove(self)
            del self.owner.posted.views[self.id]
            self.owner.notice_change()

    def as_json(self) -> Json:
        team_id = self.owner.workspace.team_id
        return {
            **dict.fromkeys(("private_metadata", "callback_id", "external_id"), ""),
            **dict.fromkeys(("clear_on_close", "notify_on_close"), False),
            **dict.fromkeys(("submit", "close")),
            **self.raw,
            "id": self.id,
            "blocks": self.blocks,
            "state": self.state,
            "hash": self.hash,
            "root_view_id": self._below[0].id if self._below else self.id,
            "previous_view_id": self._below[-1].id if self._below else None,
            "team_id": team_id,
            "app_installed_team_id": team_id,
            "app_id": APP_ID,
            "bot_id": BOT_ID,
        }

    def _lines(self, *, aligned: bool) -> list[str]:
        title = [self.title] if self.title else []
        submit = [f"[{plain_text(self.raw['submit'])}]"] if "submit" in self.raw else []
        return title + super()._lines(aligned=aligned) + submit


def _with_ids(block: Json) -> Json:
    """A copy with the ids that Slack makes up for those left out."""
    block = {"block_id": secrets.token_hex(4), **block}
    if block["type"] == "actions":
        block["elements"] = [dict(element) for element in block["elements"]]
    for key in block.keys() & {"element", "accessory"}:
        block[key] = dict(block[key])
    for element in elements_of(block):
        element.setdefault("action_id", secrets.token_hex(4))
    return block
