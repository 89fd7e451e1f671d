"""Strips what cannot be stored or sent: PostgreSQL refuses a NUL, and UTF-8 a lone surrogate."""

import re
from typing import Any

_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")


def storable(text: str) -> str:
    return text if text.isascii() and "\0" not in text else _UNSTORABLE.sub("", text)


def all_storable(value: Any) -> Any:
    """Apply `storable` to every string in a JSON value, or in a statement's parameters."""
    if isinstance(value, str):
        return storable(value)
    if isinstance(value, dict):
        return {key: all_storable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [all_storable(item) for item in value]
    return tuple(map(all_storable, value)) if isinstance(value, tuple) else value
