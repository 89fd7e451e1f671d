"""What a handler gives back. The router finds the way to show it where the person is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from handlers.kit.blocks import Block, Element, actions, clip, plain, section
from handlers.kit.text import Words, as_text


@dataclass(frozen=True)
class File:
    name: str
    content: bytes = field(repr=False)


@dataclass(frozen=True)
class Message:
    """Always private. `summary` is what a notification shows, on a lock screen too."""

    summary: Words
    blocks: Sequence[Block]
    fallback: Sequence[Block] | None = None  # for where Slack refuses a chart or a table
    replaces: bool = False  # takes the place of the message whose button was clicked
    opens: "Modal | None" = None  # opened as well; the message is the way back to it
    file: File | None = None  # notices only

    def payload(self) -> dict[str, Any]:
        return {"text": clip(as_text(self.summary).mrkdwn, 3000), "blocks": list(self.blocks)}

    def simplified(self) -> "Message":
        """The next best thing to send when Slack refuses this one."""
        blocks = self.fallback or [section(self.summary)]
        return Message(self.summary, blocks, replaces=self.replaces)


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
