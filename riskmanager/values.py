"""Dates and files, as Risk Manager's JSON carries them."""

import base64
import json
import re
from collections.abc import Mapping
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from typing import Any
from uuid import UUID

from riskmanager.errors import FileTooLargeError, InvalidCallError

MAX_FILE_BYTES = 10 * 1024 * 1024

_DATE = r"\\?/Date\((-?\d{1,16})(?:([+-])([01]\d|2[0-3])([0-5]\d))?\)\\?/"
_MILLISECOND = timedelta(milliseconds=1)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def read_date(text: str) -> datetime | str:
    """The moment in a `/Date(…)/`, at its own offset. Other text comes back as it is."""
    found = re.fullmatch(_DATE, text) if "/Date(" in text else None
    if found is None:
        return text
    number, sign, hours, minutes = found.groups("0")
    offset = timedelta(hours=int(hours), minutes=int(minutes)) * (-1 if sign == "-" else 1)
    try:  # the number is in UTC whatever the offset; `astimezone` would overflow in year 1
        return (_EPOCH + (int(number) * _MILLISECOND + offset)).replace(tzinfo=timezone(offset))
    except OverflowError:
        return (datetime.min if int(number) < 0 else datetime.max).replace(tzinfo=UTC)


def with_dates(value: Any) -> Any:
    """Plain JSON, with a datetime in place of every `/Date(…)/`."""
    if isinstance(value, str):
        return read_date(value)
    if isinstance(value, dict):
        return {name: with_dates(item) for name, item in value.items()}
    if isinstance(value, list):
        return [with_dates(item) for item in value]
    return value


def to_json(value: object) -> str:
    """Serialise by hand, since `json` cannot escape the slashes of dates alone."""
    match value:
        case date():
            return _date_json(value)
        case bytes():
            _check_size(len(value))
            return f'"{base64.b64encode(value).decode()}"'
        case Mapping():
            if "FileName" in value and isinstance(data := value.get("Data"), str):
                _check_size(_decoded_size(data))
            pairs = (f"{json.dumps(str(name))}:{to_json(item)}" for name, item in value.items())
            return "{" + ",".join(pairs) + "}"
        case list() | tuple():
            return "[" + ",".join(map(to_json, value)) + "]"
        case UUID():
            return f'"{value}"'
    try:
        return json.dumps(float(value) if isinstance(value, Decimal) else value, allow_nan=False)
    except (TypeError, ValueError):
        raise InvalidCallError(f"JSON cannot hold this {type(value).__name__}") from None


def _date_json(moment: date) -> str:
    if not isinstance(moment, datetime) or moment.utcoffset() is None:
        raise InvalidCallError("A date must be a datetime with a time zone")
    offset = f"{moment:%z}"[:5]
    return rf'"\/Date({(moment - _EPOCH) // _MILLISECOND}{offset})\/"'


def _decoded_size(data: str) -> int:
    return (len(data) - sum(map(data.count, "=\r\n"))) * 3 // 4


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise FileTooLargeError
