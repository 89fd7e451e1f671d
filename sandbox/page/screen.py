"""A person's screen as JSON. Text goes as styled spans, so the browser parses no markup."""

import html
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from sandbox.slack import Message, Surface, User, View
from sandbox.slack.markup import TEXT_TYPES, Names, spans_of
from sandbox.slack.shapes import Json
from sandbox.slack.typed import TypedMessage


def screen_of(user: User) -> Json:
    typed = [_typed(message) for message in user.typed if not message.is_deleted]
    messages = [*map(_message, user.messages), *typed]
    return {
        "messages": sorted(messages, key=lambda message: Decimal(message["id"])),
        "home": _view(user.home_view) if user.home_view else None,
        "modal": _view(user.modals[-1]) if user.modals else None,
    }


def _message(message: Message) -> Json:
    return {
        **_surface(message),
        "ephemeral": message.ephemeral,
        "postedAt": message.posted_at,
        "files": [{"id": f.id, "name": f.name, "size": len(f.content)} for f in message.files],
    }


def _typed(message: TypedMessage) -> Json:
    text = {"type": "plain_text", "text": html.unescape(message.text)}
    blocks = [{"type": "section", "text": text}]
    return {
        "id": message.ts,
        "author": message.author.name,
        "blocks": _with_spans(blocks, message.author.workspace.name_of),
        "fields": [],
        "postedAt": float(message.ts),
        "files": [],
    }


def _view(view: View) -> Json:
    frame = {key: view.raw.get(key) for key in ("title", "submit", "close")}
    return {**_surface(view), **_with_spans(frame, view.owner.workspace.name_of)}


def _surface(surface: Surface) -> Json:
    return {
        "id": surface.id,
        "blocks": _with_spans(surface.shown_blocks, surface.owner.workspace.name_of),
        "fields": [{"key": field.key, "value": _bare(field.value)} for field in surface.fields],
    }


def _bare(value: Any) -> Any:
    """A field's value for an HTML control: each option is replaced by its value."""
    if isinstance(value, list):
        return [_bare(each) for each in value]
    return value["value"] if isinstance(value, dict) else value


def _with_spans(value: Any, names: Names) -> Any:
    if isinstance(value, list):
        return [_with_spans(each, names) for each in value]
    if not isinstance(value, dict):
        return value
    if value.get("type") in TEXT_TYPES:
        return {"type": "text", "spans": [asdict(span) for span in spans_of(value, names)]}
    return {key: _with_spans(each, names) for key, each in value.items()}
