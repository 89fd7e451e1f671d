"""Slack's text objects (mrkdwn, plain and rich text), read into styled spans."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from rich.emoji import Emoji

from sandbox.slack.shapes import Json

Names = Callable[[str], str]
"""Gives the name to show for a user id."""

TEXT_TYPES = frozenset({"mrkdwn", "plain_text", "raw_text", "raw_number", "rich_text", "markdown"})

_MARKUP = re.compile(
    r"```\n?(?P<pre>(?s:.+?))\n?```"
    r"|`(?P<code>[^`\n]+)`"
    r"|<(?P<reference>(?:[@#!]|[a-z]+:)[^<>\n]+)>"
    r"|^(?:>|&gt;) ?(?P<quote>.*)\n?"
    r"|(?<![\w*])\*(?P<bold>[^*\s][^*\n]*)\*(?![^\W_])"
    r"|(?<!\w)_(?P<italic>[^_\s](?:[^_\n]|(?<=\w)_(?=\w))*)_(?!\w)"
    r"|(?<![\w~])~(?P<strike>[^~\s][^~\n]*)~(?![^\W_])",
    re.MULTILINE,
)
_PING = re.compile(r"<!(?:channel|here|everyone|group|subteam\^)[^<>]*>")
_EMOJI_CODE = re.compile(r":([a-z0-9_+-]+):")
# The codes that Slack spells differently from Rich, which knows the others.
_SLACK_EMOJI = {
    "large_green_circle": "🟢",
    "large_yellow_circle": "🟡",
    "large_orange_circle": "🟠",
    "spiral_calendar_pad": "🗓️",
    "beach_with_umbrella": "🏖️",
    "knife_fork_plate": "🍽️",
    "double_vertical_bar": "⏸️",
    "robot_face": "🤖",
}


@dataclass(frozen=True, slots=True)
class Span:
    text: str
    styles: tuple[str, ...] = ()
    url: str | None = None


def spans_of(text: Json, names: Names = str) -> list[Span]:
    """What a person sees of a text object, a table's cell or a block of rich text."""
    match text["type"]:
        case "mrkdwn" | "markdown":
            return list(_mrkdwn(text["text"], names, ()))
        case "plain_text":
            return [Span(_with_emoji(text["text"]) if text.get("emoji", True) else text["text"])]
        case "rich_text":
            return list(_rich_lines(text["elements"], names))[:-1]
        case _:
            return [Span(str(text.get("text", text.get("value"))))]


def plain_text(text: Json, names: Names = str) -> str:
    return "".join(span.text for span in spans_of(text, names))


def objects_in(value: Any) -> Iterator[Json]:
    """Every JSON object within a payload, in reading order."""
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for each in value:
            yield from objects_in(each)


def pings(payload: Json) -> list[str]:
    """The live `<!channel>`-like sequences of a message or view: those that would alert people."""
    found = _PING.findall(payload.get("text") or "")
    for each in objects_in(payload.get("blocks")):
        if each.get("type") in ("mrkdwn", "markdown"):
            found += _PING.findall(each["text"])
    return found


def _mrkdwn(source: str, names: Names, styles: tuple[str, ...]) -> Iterator[Span]:
    position = 0
    for found in _MARKUP.finditer(source):
        if found.start() > position:
            yield Span(_with_emoji(_unescape(source[position : found.start()])), styles)
        position = found.end()
        kind = str(found.lastgroup)
        if kind == "reference":
            span = _reference(found[kind], names)
            yield replace(span, styles=styles + span.styles)
        elif kind in ("pre", "code"):
            yield Span(_unescape(found[kind]), (*styles, kind))
        elif kind == "quote":
            yield from _mrkdwn(source[found.start(kind) : position], names, (*styles, kind))
        else:
            yield from _mrkdwn(found[kind], names, (*styles, kind))
    if position < len(source):
        yield Span(_with_emoji(_unescape(source[position:])), styles)


def _reference(inside: str, names: Names) -> Span:
    target, _, label = _unescape(inside).partition("|")
    if target.startswith("!date^"):
        return Span(label)
    match target[0]:
        case "@":
            return Span(f"@{names(target[1:])}", ("mention",))
        case "#":
            return Span(f"#{label or target[1:]}", ("mention",))
        case "!":
            return Span(f"@{target[1:]}", ("mention",))
    return Span(label or target, url=target)


def _rich_lines(parts: list[Json], names: Names, bullet: str = "") -> Iterator[Span]:
    for part in parts:
        if part["type"] == "rich_text_list":
            yield from _rich_lines(part["elements"], names, "• ")
            continue
        if bullet:
            yield Span(bullet)
        frame = {"rich_text_quote": ("quote",), "rich_text_preformatted": ("pre",)}
        for piece in part["elements"]:
            yield _rich_piece(piece, names, frame.get(part["type"], ()))
        yield Span("\n")


def _rich_piece(piece: Json, names: Names, styles: tuple[str, ...]) -> Span:
    styles += tuple(style for style, on in piece.get("style", {}).items() if on)
    match piece["type"]:
        case "user":
            return Span(f"@{names(piece['user_id'])}", (*styles, "mention"))
        case "emoji":
            return Span(_with_emoji(f":{piece['name']}:"), styles)
    return Span(piece.get("text") or piece["url"], styles, piece.get("url"))


def _unescape(text: str) -> str:
    return text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")


@lru_cache(maxsize=1024)  # tests read the same messages over and over
def _with_emoji(text: str) -> str:
    return _EMOJI_CODE.sub(lambda code: _SLACK_EMOJI.get(code[1]) or Emoji.replace(code[0]), text)
