"""The fields of a surface: what can be entered in them, and how Slack reports it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time
from typing import Any

from sandbox.slack.element_rules import TYPED, options_of
from sandbox.slack.markup import Names, plain_text
from sandbox.slack.shapes import Json

# For each kind of field: its key in `state.values`, and the key that gives its first value.
_KEYS = {
    **dict.fromkeys(TYPED, ("value", "initial_value")),
    "static_select": ("selected_option", "initial_option"),
    "radio_buttons": ("selected_option", "initial_option"),
    "overflow": ("selected_option", "initial_option"),
    "checkboxes": ("selected_options", "initial_options"),
    "multi_static_select": ("selected_options", "initial_options"),
    "users_select": ("selected_user", "initial_user"),
    "multi_users_select": ("selected_users", "initial_users"),
    "datepicker": ("selected_date", "initial_date"),
    "timepicker": ("selected_time", "initial_time"),
}
_LISTS = ("selected_options", "selected_users")


def elements_of(block: Json) -> list[Json]:
    """The interactive elements of a block."""
    if block["type"] == "actions":
        return list(block["elements"])
    element = block.get("element") or block.get("accessory")
    return [element] if element and element["type"] != "image" else []


@dataclass
class Field:
    block: Json
    element: Json
    value: Any

    @property
    def key(self) -> tuple[str, str]:
        return self.block["block_id"], self.element["action_id"]

    @property
    def label(self) -> str:
        text = self.block.get("label") or self.element.get("placeholder") or self.block.get("text")
        return plain_text(text) if text else self.key[0]

    @property
    def options(self) -> list[str]:
        return [plain_text(option["text"]) for option in options_of(self.element)]

    @property
    def dispatches(self) -> bool:
        """Whether the app hears of a change at once."""
        return self.block["type"] != "input" or bool(self.block.get("dispatch_action"))

    @property
    def state(self) -> Json:
        return {"type": self.element["type"], self._state_key: self.value}

    @property
    def _state_key(self) -> str:
        return _KEYS[self.element["type"]][0]

    def enter(self, given: Any, *, forged: bool = False) -> None:
        """Take text, a date, a time, a user, an option's text or value, a list, or None."""
        if self._state_key in _LISTS:
            several = given if isinstance(given, list | tuple | set) else [given] if given else []
            self.value = [self._one(each, forged) for each in several]
        else:
            self.value = None if given in (None, "") else self._one(given, forged)

    def shown(self, names: Names) -> str:
        values = self.value if isinstance(self.value, list) else [self.value] if self.value else []
        if "option" in self._state_key:
            return ", ".join(plain_text(option["text"]) for option in values)
        return ", ".join(map(names if "user" in self._state_key else str, values))

    def complaint(self) -> str | None:
        """Why Slack's client would refuse to submit this field, if it would."""
        if self.block["type"] != "input":
            return None
        if not self.value:
            return None if self.block.get("optional") else "Preencha este campo obrigatório."
        if len(self.value) > (most := self.element.get("max_length", 3000)):
            return f"Use no máximo {most} caracteres."
        if len(self.value) < (least := self.element.get("min_length", 0)):
            return f"Use pelo menos {least} caracteres."
        if len(self.value) > (most := self.element.get("max_selected_items", len(self.value))):
            return f"Escolha no máximo {most} itens."
        return None

    def _one(self, given: Any, forged: bool) -> Any:
        if "option" in self._state_key:
            return self._option(given, forged)
        if "user" in self._state_key:
            return getattr(given, "id", given)
        if self._state_key == "selected_date" and not forged:
            return date.fromisoformat(str(given)).isoformat()
        if self._state_key == "selected_time" and not forged:
            return time.fromisoformat(str(given)).strftime("%H:%M")
        return str(given)

    def _option(self, given: str | Json, forged: bool) -> Json:
        offered = list(zip(self.options, options_of(self.element), strict=True))
        value = given["value"] if isinstance(given, dict) else given
        matches = (
            [option for text, option in offered if text == given]
            or [option for _, option in offered if option["value"] == value]
            or [option for text, option in offered if value in text and not forged]
        )
        if len(matches) == 1:
            return {"text": matches[0]["text"], "value": matches[0]["value"]}
        if forged:
            return {"text": {"type": "plain_text", "text": value}, "value": value}
        raise LookupError(f"{self.label!r} has no single option {given!r}: {self.options}")


def fields_of(blocks: list[Json]) -> Iterator[Field]:
    """Each field, holding its initial value."""
    for block in blocks:
        for element in elements_of(block):
            if element["type"] in _KEYS:
                state_key, initial_key = _KEYS[element["type"]]
                empty: list[Any] | None = [] if state_key in _LISTS else None
                yield Field(block, element, element.get(initial_key) or empty)
