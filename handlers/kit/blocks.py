"""Block Kit, built so that it stays within Slack's limits whatever the text."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, time
from typing import Any, Literal

from handlers.kit.text import Words, as_text, join

Block = dict[str, Any]
Element = dict[str, Any]
Choice = tuple[str, Words]  # value, label

VALUE = "value"  # the action id of every input's element
MOST_IN_A_MESSAGE = 50
_SECTION = 3000
_MOST_OPTIONS = 100
_TABLE, _MOST_ROWS = 10_000, 100


def clip(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"


def plain(words: Words, limit: int = _SECTION) -> Element:
    return {"type": "plain_text", "text": clip(as_text(words).plain, limit) or "-"}


def mrkdwn(words: Words, limit: int = _SECTION) -> Element:
    # Without `verbatim`, Slack would turn a typed @here into a mention.
    return {"type": "mrkdwn", "text": clip(as_text(words).mrkdwn, limit) or "-", "verbatim": True}


def header(words: Words) -> Block:
    return {"type": "header", "text": plain(words, 150)}


def section(*lines: Words | None, accessory: Element | None = None) -> Block:
    block = {"type": "section", "text": mrkdwn(join("\n", lines))}
    return block | {"accessory": accessory} if accessory else block


def sections(lines: Iterable[Words]) -> list[Block]:
    """Any number of lines, in as few sections as hold them."""
    groups: list[list[Words]] = []
    room = 0
    for line in lines:
        length = len(as_text(line).mrkdwn) + 1
        if length > room:
            groups.append([])
            room = _SECTION
        groups[-1].append(line)
        room -= length
    return [section(*group) for group in groups]


def fields(pairs: Sequence[tuple[Words, Words]]) -> list[Block]:
    """Labelled values, two to a row."""
    cells = [
        {**mrkdwn(""), "text": clip(f"*{as_text(label).mrkdwn}*\n{as_text(value).mrkdwn}", 2000)}
        for label, value in pairs
    ]
    return [{"type": "section", "fields": cells[at : at + 10]} for at in range(0, len(cells), 10)]


def table(rows: Sequence[Sequence[Words]], figures: Collection[int] = ()) -> Block | None:
    """None if Slack would not take so much. The columns in `figures` align to the right."""
    cells = [[as_text(cell).plain or "-" for cell in row] for row in rows]
    if len(cells) > _MOST_ROWS or sum(len(it) for row in cells for it in row) > _TABLE:
        return None
    return {
        "type": "table",
        "column_settings": [
            {"align": "right" if column in figures else "left"} for column in range(len(cells[0]))
        ],
        "rows": [[{"type": "raw_text", "text": cell} for cell in row] for row in cells],
    }


def free_text(words: Words) -> Block:
    """What somebody typed, shown exactly: mrkdwn has no escape for `*` and `_`."""
    return {"type": "section", "text": plain(words) | {"emoji": False}}


def note(*lines: Words | None) -> Block:
    return {"type": "context", "elements": [mrkdwn(join("\n", lines))]}


def divider() -> Block:
    return {"type": "divider"}


def button(
    label: Words,
    action: str,
    value: object = None,
    *,
    style: Literal["primary", "danger"] | None = None,
    url: str | None = None,
) -> Element:
    """A button. Put only ids in `value`, and check on the click who may use them."""
    optional = {"value": None if value is None else str(value), "style": style, "url": url}
    return {"type": "button", "text": plain(label, 75), "action_id": action} | _given(optional)


def actions(*elements: Element) -> Block:
    return {"type": "actions", "elements": list(elements)}


def field(
    name: str,
    label: Words,
    element: Element,
    *,
    hint: Words | None = None,
    optional: bool = False,
    on_change: str | None = None,
) -> Block:
    """An input. With `on_change`, choosing a value fires that action."""
    return {
        "type": "input",
        "block_id": name,
        "label": plain(label, 2000),
        "element": element | {"action_id": on_change or VALUE},
        "optional": optional,
    } | _given({"hint": hint and plain(hint, 2000), "dispatch_action": bool(on_change)})


def text_input(max_length: int, *, multiline: bool = False, initial: str | None = None) -> Element:
    element = {"type": "plain_text_input", "max_length": max_length, "multiline": multiline}
    return element | _given({"initial_value": initial})


def date_picker(initial: date | None = None) -> Element:
    return {"type": "datepicker"} | _given({"initial_date": initial and initial.isoformat()})


def time_picker(initial: time | None = None) -> Element:
    return {"type": "timepicker"} | _given({"initial_time": initial and f"{initial:%H:%M}"})


def menu(choices: Sequence[Choice], initial: str | None = None) -> Element:
    options = _options(choices)
    element = {"type": "static_select"} | _given({"initial_option": _chosen(options, initial)})
    if len(options) <= _MOST_OPTIONS:
        return element | {"options": options}
    groups = [options[at : at + _MOST_OPTIONS] for at in range(0, len(options), _MOST_OPTIONS)]
    return element | {
        "option_groups": [{"label": group[0]["text"], "options": group} for group in groups]
    }


def radio_buttons(choices: Sequence[Choice], initial: str | None = None) -> Element:
    options = _options(choices)
    element = {"type": "radio_buttons", "options": options}
    return element | _given({"initial_option": _chosen(options, initial)})


def checkboxes(choices: Sequence[Choice], ticked: Iterable[str] = ()) -> Element:
    options = _options(choices)
    values = set(ticked)
    initial = [option for option in options if option["value"] in values]
    return {"type": "checkboxes", "options": options} | _given({"initial_options": initial})


def _options(choices: Sequence[Choice]) -> list[Element]:
    return [{"value": value, "text": plain(label, 75)} for value, label in choices]


def _chosen(options: list[Element], value: str | None) -> Element | None:
    return next((option for option in options if option["value"] == value), None)


def _given(optional: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in optional.items() if value}
