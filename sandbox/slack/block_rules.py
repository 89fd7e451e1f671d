"""What Slack accepts as a message or a view.

A kind of block or element that is not described here is refused, never waved through.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from sandbox.slack.element_rules import (
    CHOSEN,
    ID,
    IMAGE_FIELDS,
    MULTI_SELECTS,
    PRESSED,
    TYPED,
    plain,
    text,
)
from sandbox.slack.markup import spans_of
from sandbox.slack.shapes import (
    Check,
    Json,
    array,
    boolean,
    by_type,
    distinct,
    integer,
    number,
    one_of,
    record,
    require,
    string,
)

TABLES_AND_CHARTS = frozenset({"table", "data_table", "data_visualization"})
_MOST_PER_SURFACE = {"table": 1, "data_visualization": 2}
_ABSENT_FROM = {"message": (), "home": ("markdown",), "modal": ("markdown", *TABLES_AND_CHARTS)}
_UNLIMITED = 100_000


def _block(required: Mapping[str, Check], *rules: Check, **optional: Check) -> Check:
    return record(required, *rules, block_id=ID, **optional)


def _says_something(section: Json, path: str) -> None:
    require("text" in section or "fields" in section, "must provide text or fields", path)


def _distinct_actions(block: Json, path: str) -> None:
    distinct([element.get("action_id") for element in block["elements"]], "action_id", path)


def _cells_hold_at_most(characters: int) -> Check:
    def check(table: Json, path: str) -> None:
        used = sum(len(span.text) for row in table["rows"] for c in row for span in spans_of(c))
        require(used <= characters, f"no more than {characters} characters allowed", path)

    return check


def _header_and_equal_rows(table: Json, path: str) -> None:
    header = table["rows"][0]
    require(all(len(row) == len(header) for row in table["rows"]), "rows must be equal", path)
    require(all(cell["type"] != "rich_text" for cell in header), "rich_text in header", path)


def _one_point_per_category(chart: Json, path: str) -> None:
    categories = chart["axis_config"]["categories"]
    distinct(categories, "category", path)
    distinct([series["name"] for series in chart["series"]], "series name", path)
    for series in chart["series"]:
        labels = sorted(point["label"] for point in series["data"])
        require(labels == sorted(categories), "must provide one point per category", path)


def _above_zero(segment: Json, path: str) -> None:
    require(segment["value"] > 0, "value must be above 0", path)


def _column_setting(setting: Any, path: str) -> None:
    if setting is not None:
        record({}, align=one_of("left", "center", "right"), is_wrapped=boolean)(setting, path)


def _submits_its_inputs(modal: Json, path: str) -> None:
    has_input = any(block["type"] == "input" for block in modal["blocks"])
    require("submit" in modal or not has_input, "must define submit to use an input block", path)


_STYLE = record({}, bold=boolean, italic=boolean, strike=boolean, code=boolean)
_RICH_PIECE = by_type(
    {
        "text": record({"text": string(_UNLIMITED)}, style=_STYLE),
        "link": record({"url": string(3000)}, text=string(_UNLIMITED), style=_STYLE),
        "user": record({"user_id": ID}, style=_STYLE),
        "emoji": record({"name": ID}),
    }
)
_RICH_LINE = record({"elements": array(_RICH_PIECE, _UNLIMITED)}, border=integer(0, 1))
_RICH_PART = by_type(
    {
        "rich_text_section": _RICH_LINE,
        "rich_text_quote": _RICH_LINE,
        "rich_text_preformatted": _RICH_LINE,
        "rich_text_list": record(
            {"style": one_of("bullet", "ordered"), "elements": array(_RICH_LINE, _UNLIMITED)},
            indent=integer(0, 8),
        ),
    }
)
_RICH_TEXT = _block({"elements": array(_RICH_PART, _UNLIMITED)})
_CELL = by_type(
    {
        "raw_text": record({"text": string(_UNLIMITED)}),
        "raw_number": record({"value": number}, text=string(_UNLIMITED)),
        "rich_text": _RICH_TEXT,
    }
)
_POINT: dict[str, Check] = {"label": string(20), "value": number}
_AXIS_CHART = record(
    {
        "series": array(record({"name": string(20), "data": array(record(_POINT), 20)}), 12),
        "axis_config": record(
            {"categories": array(string(20), 20)}, x_label=string(50), y_label=string(50)
        ),
    },
    _one_point_per_category,
)
_CHART = by_type(
    {
        **dict.fromkeys(("bar", "line", "area"), _AXIS_CHART),
        "pie": record({"segments": array(record(_POINT, _above_zero), 12)}),
    }
)
_IMAGE = {"image": record(IMAGE_FIELDS)}
_CONTEXT_ELEMENT = by_type({"plain_text": text(3000), "mrkdwn": text(3000), **_IMAGE})
_BLOCK = by_type(
    {
        "divider": _block({}),
        "header": _block({"text": plain(150)}),
        "markdown": _block({"text": string(12_000)}),
        "rich_text": _RICH_TEXT,
        "image": _block(IMAGE_FIELDS, title=plain(2000)),
        "context": _block({"elements": array(_CONTEXT_ELEMENT, 10)}),
        "actions": _block({"elements": array(by_type(PRESSED | CHOSEN), 25)}, _distinct_actions),
        "section": _block(
            {},
            _says_something,
            text=text(3000),
            fields=array(text(2000), 10),
            accessory=by_type(PRESSED | CHOSEN | MULTI_SELECTS | _IMAGE),
            expand=boolean,
        ),
        "input": _block(
            {"label": plain(2000), "element": by_type(TYPED | CHOSEN | MULTI_SELECTS)},
            hint=plain(2000),
            optional=boolean,
            dispatch_action=boolean,
        ),
        "table": _block(
            {"rows": array(array(_CELL, 20), 100)},
            _cells_hold_at_most(10_000),
            column_settings=array(_column_setting, 20, 0),
        ),
        "data_table": _block(
            {"rows": array(array(_CELL, 20), 201, 2), "caption": string(_UNLIMITED)},
            _cells_hold_at_most(20_000),
            _header_and_equal_rows,
            page_size=integer(1, 100),
            row_header_column_index=integer(0, 19),
        ),
        "data_visualization": _block({"title": string(50), "chart": _CHART}),
    }
)
_VIEW_BLOCKS = {"blocks": array(_BLOCK, 100)}
_VIEW_FIELDS = {
    "private_metadata": string(3000, 0),
    "callback_id": string(255, 0),
    "external_id": string(255, 0),
}
_VIEWS = {
    "home": record(_VIEW_BLOCKS, **_VIEW_FIELDS),
    "modal": record(
        {"title": plain(24), **_VIEW_BLOCKS},
        _submits_its_inputs,
        submit=plain(24),
        close=plain(24),
        clear_on_close=boolean,
        notify_on_close=boolean,
        **_VIEW_FIELDS,
    ),
}


def check_blocks(blocks: Any, refused: Collection[str] = ()) -> None:
    """Raise `ShapeError` unless a message may hold these blocks."""
    array(_BLOCK, 50, 0)(blocks, "/blocks")
    _check_together(blocks, "message", refused, "/blocks")


def check_view(view: Any, kind: str, refused: Collection[str] = ()) -> None:
    """Raise `ShapeError` unless this is a good view of the kind, "modal" or "home"."""
    by_type({kind: _VIEWS[kind]})(view, "/view")
    _check_together(view["blocks"], kind, refused, "/view/blocks")


def _check_together(blocks: list[Json], surface: str, refused: Collection[str], path: str) -> None:
    distinct([block.get("block_id") for block in blocks], "block_id", path)
    for kind, count in Counter(block["type"] for block in blocks).items():
        supported = kind not in refused and kind not in _ABSENT_FROM[surface]
        require(supported, f"unsupported type: {kind}", path)
        require(count <= _MOST_PER_SURFACE.get(kind, count), f"too many {kind} blocks", path)
