"""Checks messages and views with validators that this project did not write.

blockkit checks every classic block, slackblocks the charts and the payload as a whole, and
slack-sdk's models the tables. A block that none of them knows is an error, never a pass.
"""

import functools
import json

import slackblocks
from blockkit import core as blockkit
from slack_sdk.models.blocks import DataTableBlock, DataVisualizationBlock, TableBlock


def _number_input(**fields):
    """Slack takes these numbers as strings; blockkit takes numbers."""
    for name in fields.keys() & {"initial_value", "min_value", "max_value"}:
        fields[name] = float(fields[name]) if "." in fields[name] else int(fields[name])
    return blockkit.NumberInput(**fields)


BY_TYPE = {
    "actions": blockkit.Actions,
    "context": blockkit.Context,
    "divider": blockkit.Divider,
    "header": blockkit.Header,
    "input": blockkit.Input,
    "markdown": blockkit.Markdown,
    "section": blockkit.Section,
    "rich_text": blockkit.RichText,
    "rich_text_section": blockkit.RichTextSection,
    "rich_text_list": blockkit.RichTextList,
    "rich_text_quote": blockkit.RichTextQuote,
    "rich_text_preformatted": blockkit.RichTextPreformatted,
    "text": blockkit.RichTextEl,
    "link": blockkit.RichLinkEl,
    "user": blockkit.RichUserEl,
    "emoji": blockkit.RichEmojiEl,
    "plain_text": functools.partial(blockkit.Text, type="plain_text"),
    "mrkdwn": functools.partial(blockkit.Text, type="mrkdwn"),
    "image": blockkit.ImageEl,
    "button": blockkit.Button,
    "overflow": blockkit.Overflow,
    "checkboxes": blockkit.Checkboxes,
    "radio_buttons": blockkit.RadioButtons,
    "datepicker": blockkit.DatePicker,
    "timepicker": blockkit.TimePicker,
    "static_select": blockkit.StaticSelect,
    "multi_static_select": blockkit.MultiStaticSelect,
    "users_select": blockkit.UsersSelect,
    "multi_users_select": blockkit.MultiUsersSelect,
    "plain_text_input": blockkit.PlainTextInput,
    "email_text_input": blockkit.EmailInput,
    "url_text_input": blockkit.UrlInput,
    "number_input": _number_input,
    "modal": blockkit.Modal,
    "home": blockkit.Home,
}
# Objects with no type are known by the field that holds them.
BY_FIELD = {
    "options": blockkit.Option,
    "initial_option": blockkit.Option,
    "initial_options": blockkit.Option,
    "option_groups": blockkit.OptionGroup,
    "confirm": blockkit.Confirm,
    "dispatch_action_config": blockkit.DispatchActionConfig,
    "style": blockkit.RichStyle,
}
SDK_MODELS = {
    "table": TableBlock,
    "data_table": DataTableBlock,
    "data_visualization": DataVisualizationBlock,
}
AXIS_CHARTS = {
    "bar": slackblocks.BarChart,
    "line": slackblocks.LineChart,
    "area": slackblocks.AreaChart,
}


class InvalidPayloadError(AssertionError):
    pass


def validate(payload):
    """Raise `InvalidPayloadError` unless the validators accept this message or view."""
    try:
        for block in payload.get("blocks", []):
            _check_block(json.dumps(block))
        _check_whole(payload)
    except Exception as error:
        shown = json.dumps(payload, ensure_ascii=False)[:2000]
        raise InvalidPayloadError(f"{type(error).__name__}: {error}\nin {shown}") from error


@functools.lru_cache(maxsize=4096)
def _check_block(encoded):
    block = json.loads(encoded)
    kind = block.pop("type")
    if kind == "data_visualization":
        _check_chart(block)
    if kind in SDK_MODELS:
        model = SDK_MODELS[kind](**block)
        if unknown := block.keys() - model.attributes:
            raise ValueError(f"unknown fields in {kind}: {unknown}")
        model.to_dict()
        for cell in (cell for row in block.get("rows", []) for cell in row):
            _check_cell(cell)
    else:
        build = blockkit.Image if kind == "image" else BY_TYPE[kind]
        # Within a message, so that an element cannot pass for a block.
        blockkit.Message(blocks=[build(**_arguments(block))]).build()


def _check_cell(cell):
    if cell["type"] == "raw_number":
        slackblocks.RawNumber(cell["value"], cell.get("text", str(cell["value"])))
    elif cell["type"] == "raw_text":
        blockkit.RawText(**_arguments(cell)).build()
    else:
        blockkit.RichText(**_arguments(cell)).build()


def _check_chart(block):
    chart = block["chart"]
    if chart["type"] == "pie":
        built = slackblocks.PieChart([slackblocks.ChartSegment(**s) for s in chart["segments"]])
    else:
        series = [
            slackblocks.DataSeries(s["name"], [slackblocks.DataPoint(**p) for p in s["data"]])
            for s in chart["series"]
        ]
        built = AXIS_CHARTS[chart["type"]](series, slackblocks.AxisConfig(**chart["axis_config"]))
    slackblocks.DataVisualizationBlock(block["title"], built)


def _check_whole(payload):
    """Check the frame and the number of blocks, with a simple block in the place of each."""
    blocks = payload.get("blocks", [])
    if "type" not in payload:
        places = [slackblocks.DividerBlock() for _ in blocks]
        slackblocks.Message(channel="D1", text=payload.get("text", ""), blocks=places or None)
        return
    # Slack takes an empty string for "none"; blockkit does not.
    frame = {name: value for name, value in payload.items() if name != "blocks" and value != ""}
    places = [blockkit.Divider() for _ in blocks]
    BY_TYPE[payload["type"]](blocks=places, **_arguments(frame)).build()
    if payload["type"] == "modal" and any(block["type"] == "input" for block in blocks):
        field = slackblocks.InputBlock("Field", slackblocks.PlainTextInput("field"))
        slackblocks.Modal("Title", [field], submit=payload.get("submit", {}).get("text"))


def _arguments(source):
    return {name: _component(value, name) for name, value in source.items() if name != "type"}


def _component(value, field):
    if isinstance(value, list):
        return [_component(each, field) for each in value]
    if not isinstance(value, dict):
        return value
    build = BY_TYPE[value["type"]] if "type" in value else BY_FIELD[field]
    return build(**_arguments(value))
