"""`.env`: read however it was saved, and changed without losing a line."""

import io
import os
import re
from collections.abc import Mapping
from pathlib import Path

from dotenv.parser import Binding, parse_stream

from bot.sheets import SheetError, decode
from store.core.files import give_to_owner_of, private_draft

ENV_FILE = Path(".env")
_LARGEST = 1024 * 1024


class SettingsError(Exception):
    """One line that names the setting and never quotes a secret."""


def read_env_file() -> dict[str, str]:
    return dict(assignments())


def assignments() -> list[tuple[str, str]]:
    """Each name and value, in the file's order. The last of a name wins."""
    return [(it.key.upper(), it.value) for it in _lines() if it.key and it.value is not None]


def update_env_file(values: Mapping[str, str]) -> None:
    """Set these, and keep every other line. The file is replaced whole, and is private."""
    text, written = "", set()
    for line in _lines():
        name, original = (line.key or "").upper(), line.original.string
        if name in values:
            blank_lines = original[: len(original) - len(original.lstrip("\n"))]
            original = blank_lines + _line(name, values[name])
            written.add(name)
        text += original
    text += "\n" if text and not text.endswith("\n") else ""
    text += "".join(_line(name, value) for name, value in values.items() if name not in written)
    target = ENV_FILE.resolve()  # it may be a link
    try:
        with private_draft(target) as draft:
            with draft.open("w", encoding="utf-8") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())  # it holds the only copy of the secret key
            give_to_owner_of(target, draft)
            draft.replace(target)
    except OSError as error:
        raise SettingsError(f"{target} cannot be written: {error.strerror}") from None


def _line(name: str, value: str) -> str:
    if not re.fullmatch(r"[\w@.,:/+=-]*", value):
        value = "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"
    return f"{name}={value}\n"


def _lines() -> list[Binding]:
    try:
        with ENV_FILE.open("rb") as file:
            content = file.read(_LARGEST + 1)
    except FileNotFoundError:
        return []
    except OSError as error:
        raise SettingsError(f"{ENV_FILE} cannot be read: {error.strerror}") from None
    if len(content) > _LARGEST:
        raise SettingsError(f"{ENV_FILE} is over 1 MB")
    try:
        text = decode(content)
    except SheetError as error:
        raise SettingsError(f"{ENV_FILE}: {error}") from None
    # Unlike `dotenv_values`, this reports a bad line, and leaves a `${` in a password alone.
    lines = list(parse_stream(io.StringIO(text, newline=None)))
    for bad, number in (line.original for line in lines if line.error):
        number += len(bad) - len(bad.lstrip("\n"))
        raise SettingsError(f"{ENV_FILE}, line {number}: expected NAME=value, with quotes closed")
    return lines
