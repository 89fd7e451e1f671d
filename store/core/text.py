"""Text that can be stored and sent: PostgreSQL refuses a NUL, and UTF-8 half an emoji."""

import re
from typing import Any

_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")


def storable(text: str) -> str:
    return text if text.isascii() and "\0" not in text else _UNSTORABLE.sub("", text)


def all_storable(value: Any) -> Any:
    """The same for every text in a JSON value, or in a statement's parameters."""
    if isinstance(value, str):
        return storable(value)
    if isinstance(value, dict):
        return {key: all_storable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [all_storable(item) for item in value]
    return tuple(map(all_storable, value)) if isinstance(value, tuple) else value
