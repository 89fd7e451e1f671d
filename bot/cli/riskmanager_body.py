"""Builds the body of a call to Risk Manager from arguments and files."""

import re
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from bot.cli.json_input import parse_json
from bot.settings import ZoneSettings, load
from bot.sheets import SheetError, decode, read_file
from riskmanager import MAX_FILE_BYTES, FileTooLargeError, InvalidCallError, Route, read_date

_DATE_FIELD = r"Deadline|Created|(Created|Updated)On|(?:[A-Z][a-z]+)*Date"
_TEXT_FIELD = r"Title|Comment|\w*Description|\w*Name|Caption|AdditionalInformation"
_TIMESTAMP = r"\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)"
_TAKES_A_FILE = ("/attachments", "/files", "/api/events")
_DEEPEST = 50


def read_body(route: Route, given: str | None, file: Path | None) -> Any:
    """`given` is JSON, or `@` and the name of a file of it."""
    body = None if given is None else _with_dates(parse_json(_text(given)))
    if file is None:
        return body
    if route.method != "POST" or not route.path.endswith(_TAKES_A_FILE):
        raise InvalidCallError(f"{route.method} {route.path} takes no file")
    if not isinstance(body, dict | None) or "Data" in (body or {}):
        raise InvalidCallError("With --file, the body must be a JSON object with no Data")
    return {"FileName": file.name, **(body or {}), "Data": _content(file)}


def _text(given: str) -> str:
    text = decode(read_file(Path(given[1:]))) if given.startswith("@") else given
    if re.search("[\ufffd\ud800-\udfff]", text):
        raise SheetError("The body has damaged characters: save it as UTF-8.")
    return text


def _content(file: Path) -> bytes:
    try:
        with file.open("rb") as opened:
            data = opened.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise SheetError(f"Cannot read {file}: {error.strerror}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise FileTooLargeError
    return data


def _with_dates(value: Any, field: str = "", depth: int = 0) -> Any:
    if depth > _DEEPEST:
        raise SheetError("The JSON is nested too deep.")
    if isinstance(value, dict):
        return {name: _with_dates(item, name, depth + 1) for name, item in value.items()}
    if isinstance(value, list):
        return [_with_dates(item, field, depth + 1) for item in value]
    if not isinstance(value, str) or re.fullmatch(_TEXT_FIELD, field):
        return value
    if isinstance(moment := read_date(value), datetime):
        return moment
    # A custom attribute's type is unknown here, so only an unmistakable timestamp is a date.
    is_date = re.fullmatch(_DATE_FIELD, field) or re.fullmatch(_TIMESTAMP, value)
    return _moment(value, field) if is_date else value


def _moment(text: str, field: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise SheetError(
            f"{field} must be an ISO date, such as 2026-03-31 or 2026-03-31T18:00."
        ) from None
    return moment.replace(tzinfo=moment.tzinfo or ZoneInfo(load(ZoneSettings).ponto_timezone))
