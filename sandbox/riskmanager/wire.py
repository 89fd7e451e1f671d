"""The wire format of values, lists and errors."""

import base64
import json
import re
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, TypeVar

from aiohttp import web

T = TypeVar("T")
Json = dict[str, Any]

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MILLISECOND = timedelta(milliseconds=1)
MAX_FILE_BYTES = 10 * 1024 * 1024
MAX_PAGE_SIZE = 1000


class RefusedError(Exception):
    """The manual ties no status to its codes, so the statuses here are merely plausible."""

    def __init__(
        self, code: str, parameter: str | None = None, *values: object, status: int = 400
    ) -> None:
        super().__init__(code)
        self.status = status
        self.body = {
            "error": "invalid_request",
            "error_description": f"{code}: {parameter}" if parameter else code,
            "error_uri": None,
            "error_details": None,
            "app_errors": [
                {"error_code": code, "parameter_name": parameter, "values": list(map(str, values))}
            ],
        }


def respond(value: object, status: int = 200) -> web.Response:
    """The HTTP response for a value. None gives one with no content."""
    if value is None:
        return web.Response(status=204)
    text = json.dumps(value, default=_write_date, ensure_ascii=False).replace("/", "\\/")
    return web.Response(text=text, status=status, content_type="application/json")


def _write_date(moment: datetime) -> str:
    # The offset varies, as with summer time, and never changes the number before it.
    offset = "-0200" if moment.day % 2 else "-0300"
    return f"/Date({(moment - EPOCH) // MILLISECOND}{offset})/"


def read_date(value: object, name: str) -> datetime:
    found = re.fullmatch(r"/Date\((-?\d{1,14})(?:[+-]\d{4})?\)/", str(value))
    if found is None:
        raise RefusedError("InvalidDataObjectFormat", name)
    try:
        return EPOCH + int(found[1]) * MILLISECOND
    except OverflowError:
        raise RefusedError("InvalidDataObjectFormat", name) from None


def need(body: Mapping[str, Any], *names: str) -> None:
    for name in names:
        if body.get(name) in (None, ""):
            raise RefusedError("ValidationRequired", name)


def check_file(body: Mapping[str, Any]) -> None:
    need(body, "FileName", "Data")
    try:
        size = len(base64.b64decode(body["Data"], validate=True))
    except (ValueError, TypeError):
        raise RefusedError("InvalidDataObjectFormat", "Data") from None
    if size > MAX_FILE_BYTES:
        raise RefusedError("ValidationLengthExceeded", "Data", MAX_FILE_BYTES)


def page_of(rows: Sequence[T], query: Mapping[str, str]) -> Sequence[T]:
    page = _whole_number(query, "page", 1, 2**31)
    size = _whole_number(query, "page_size", 10, MAX_PAGE_SIZE)
    return rows[(page - 1) * size : page * size]


def _whole_number(query: Mapping[str, str], name: str, default: int, highest: int) -> int:
    text = query.get(name, str(default))
    if not re.fullmatch(r"[0-9]{1,10}", text) or not 1 <= int(text) <= highest:
        raise RefusedError("InvalidQueryStringParameterValue", name)
    return int(text)
