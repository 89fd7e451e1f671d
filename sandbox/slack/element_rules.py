"""What Slack accepts as text objects and interactive elements."""

from typing import Any

from sandbox.slack.shapes import (
    Check,
    Json,
    array,
    boolean,
    by_type,
    distinct,
    integer,
    moment,
    one_of,
    record,
    require,
    string,
)


def plain(longest: int) -> Check:
    return by_type({"plain_text": record({"text": string(longest)}, emoji=boolean)})


def text(longest: int) -> Check:
    mrkdwn = record({"text": string(longest)}, verbatim=boolean)
    return by_type({"plain_text": plain(longest), "mrkdwn": mrkdwn})


def options_of(element: Json) -> list[Json]:
    groups = element.get("option_groups", [element])
    return [option for group in groups for option in group.get("options", [])]


def _offers_its_initial_options(element: Json, path: str) -> None:
    one_list = ("options" in element) != ("option_groups" in element)
    require(one_list, "must provide either options or option_groups", path)
    options = options_of(element)
    distinct([option["value"] for option in options], "option value", path)
    initial = [element["initial_option"]] if "initial_option" in element else []
    for option in element.get("initial_options", initial):
        require(option in options, "initial option must be one of the options", path)


def _web_address(value: Any, path: str) -> None:
    string(3000)(value, path)
    require("://" in value or value.startswith("mailto:"), "invalid url", path)


def _option(label: Check) -> Check:
    return record({"text": label, "value": string(150)}, description=label)


ID = string(255)
_STYLE = one_of("primary", "danger")
_CONFIRM = record(
    {"title": plain(100), "text": text(300), "confirm": plain(30), "deny": plain(30)}, style=_STYLE
)
_MENU_OPTION = _option(plain(75))
_LIST_OPTION = _option(text(75))
_LIST_OPTIONS = {"options": array(_LIST_OPTION, 10)}
_CHOICE: dict[str, Check] = {"action_id": ID, "confirm": _CONFIRM, "focus_on_load": boolean}
_PICKER = {**_CHOICE, "placeholder": plain(150)}
_MENU = {
    **_PICKER,
    "options": array(_MENU_OPTION, 100),
    "option_groups": array(record({"label": plain(75), "options": array(_MENU_OPTION, 100)}), 100),
}
_TYPED: dict[str, Check] = {
    "action_id": ID,
    "focus_on_load": boolean,
    "placeholder": plain(150),
    "initial_value": string(3000, 0),
    "dispatch_action_config": record(
        {"trigger_actions_on": array(one_of("on_enter_pressed", "on_character_entered"), 2)}
    ),
}

IMAGE_FIELDS: dict[str, Check] = {"image_url": _web_address, "alt_text": string(2000)}
PRESSED = {
    "button": record(
        {"text": plain(75)},
        action_id=ID,
        url=_web_address,
        value=string(2000),
        style=_STYLE,
        confirm=_CONFIRM,
        accessibility_label=string(75),
    ),
    "overflow": record({"options": array(_MENU_OPTION, 5)}, action_id=ID, confirm=_CONFIRM),
}
CHOSEN = {
    "static_select": record({}, _offers_its_initial_options, initial_option=_MENU_OPTION, **_MENU),
    "radio_buttons": record(
        _LIST_OPTIONS, _offers_its_initial_options, initial_option=_LIST_OPTION, **_CHOICE
    ),
    "checkboxes": record(
        _LIST_OPTIONS,
        _offers_its_initial_options,
        initial_options=array(_LIST_OPTION, 10),
        **_CHOICE,
    ),
    "users_select": record({}, initial_user=ID, **_PICKER),
    "datepicker": record({}, initial_date=moment("%Y-%m-%d"), **_PICKER),
    "timepicker": record({}, initial_time=moment("%H:%M"), timezone=ID, **_PICKER),
}
MULTI_SELECTS = {
    "multi_static_select": record(
        {},
        _offers_its_initial_options,
        initial_options=array(_MENU_OPTION, 100),
        max_selected_items=integer(1, 100),
        **_MENU,
    ),
    "multi_users_select": record(
        {}, initial_users=array(ID, 100, 0), max_selected_items=integer(1, 100), **_PICKER
    ),
}
TYPED = {
    "plain_text_input": record(
        {}, multiline=boolean, min_length=integer(0, 3000), max_length=integer(1, 3000), **_TYPED
    ),
    "email_text_input": record({}, **_TYPED),
    "url_text_input": record({}, **_TYPED),
    "number_input": record({"is_decimal_allowed": boolean}, min_value=ID, max_value=ID, **_TYPED),
}
