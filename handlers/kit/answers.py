"""What a handler returns. The dispatcher decides how to show it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import accumulate
from typing import Any

from handlers.kit.blocks import Block, Element, actions, clip, note, plain, section
from handlers.kit.text import Words, as_text

# Characters of JSON. Slack gives no figure, and has refused messages of about 13,000.
_SHORT_MESSAGE = 8000
_FEW_BLOCKS = 20


@dataclass(frozen=True)
class File:
    name: str
    content: bytes = field(repr=False)
    instead: Words | None = None  # where else to look, if it cannot be uploaded


class Rewrite(Enum):
    """What a notice does about the DMs that were posted earlier on its topic."""

    ALL = auto()  # edits each copy, waiting for Slack if it must; posted if there is none
    ONLY = auto()  # the same, but never posted: it only tidies up
    LATEST = auto()  # edits the latest if Slack allows that at once, and is posted otherwise
    NONE = auto()  # always posted, because an edit notifies nobody


@dataclass(frozen=True)
class Message:
    """A private message. `summary` is what a notification shows, on a lock screen too."""

    summary: Words
    blocks: Sequence[Block]
    fallback: Sequence[Block] | None = None  # for where Slack refuses a chart or a table
    replaces: bool = False  # takes the place of the message whose button was clicked
    opens: "Modal | None" = None  # a modal to open too; the message lets them reopen it
    file: File | None = None  # notices only
    awaits: str | None = None  # replies only: names the news that it may turn into
    rewrite: Rewrite = Rewrite.ALL  # notices only

    def payload(self) -> dict[str, Any]:
        return {"text": clip(as_text(self.summary).mrkdwn, 3000), "blocks": list(self.blocks)}

    def simpler_forms(self) -> list["Message"]:
        """What to try, in turn, when Slack refuses this one. The last is the summary alone."""
        forms: list[Sequence[Block]] = []
        for blocks in (self.fallback, _shortened(self.fallback or self.blocks)):
            if blocks and list(blocks) not in (list(self.blocks), *forms):
                forms.append(list(blocks))
        return [Message(self.summary, it, replaces=self.replaces) for it in (*forms, [])]


def _shortened(blocks: Sequence[Block]) -> list[Block]:
    """Keep the first blocks and the closing buttons, without which nobody could act on it."""
    buttons = [it for it in blocks[-1:] if it["type"] == "actions"]
    body = blocks[: len(blocks) - len(buttons)]
    sizes = accumulate(len(json.dumps(it, ensure_ascii=False)) for it in body[:_FEW_BLOCKS])
    kept = body[: sum(size <= _SHORT_MESSAGE for size in sizes)]
    return [*kept, *([note("…")] if len(kept) < len(body) else []), *buttons] if kept else []


def say(
    first: Words, *more: Words | None, buttons: Sequence[Element] = (), replaces: bool = False
) -> Message:
    """A message of a few lines, of which the first is its summary."""
    blocks = [section(first, *more), *([actions(*buttons)] if buttons else [])]
    return Message(first, blocks, replaces=replaces)


@dataclass(frozen=True)
class Modal:
    """With `submit` it is a form, sent to the handler registered as `form`."""

    title: Words
    blocks: Sequence[Block]
    close: Words
    form: str | None = None
    submit: Words | None = None
    state: str = ""  # comes back with the submission: ids only

    def payload(self) -> dict[str, Any]:
        view = {
            "type": "modal",
            "title": plain(self.title, 24),
            "close": plain(self.close, 24),
            "blocks": list(self.blocks),
            "private_metadata": self.state,
        }
        if self.form and self.submit:
            view |= {"callback_id": self.form, "submit": plain(self.submit, 24)}
        return view


@dataclass(frozen=True)
class FormErrors:
    """Shown under the fields that they name; the form keeps what was typed."""

    errors: Mapping[str, Words]


Answer = Message | Modal | FormErrors | None
