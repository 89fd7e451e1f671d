"""Reading an answer: its status as one of our errors, its quota, its JSON."""

import asyncio
import codecs
import json
import re
from collections.abc import AsyncIterator, Awaitable, Callable
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import Any

import httpx

from secullum.errors import (
    MissingRouteError,
    NotFoundError,
    OutcomeUnknownError,
    Problem,
    Quota,
    QuotaError,
    RefusedError,
    SecullumError,
)

NOT_FOUND = (
    r"(?i)n[ãa]o (foi |est[áa] )?(encontrad|localizad|cadastrad)|nenhum.* encontrad|inexistente"
)
# A proxy gives these for the request's size or form, before Secullum sees it.
TOO_LARGE = (411, 413, 414, 415, 431)
LONGEST_REASON = 500
LARGEST_ELEMENT = 16_000_000
ELEMENTS_PER_TURN = 8
SECONDS_IN_A_DAY = 86_400


def unreadable() -> OutcomeUnknownError:
    return OutcomeUnknownError("Secullum's answer could not be read")


def decode(body: bytes) -> Any:
    """The JSON of a successful answer; None for an empty one."""
    try:
        return json.loads(body) if body.strip() else None
    except (ValueError, RecursionError):
        raise unreadable() from None


def acknowledge(body: bytes) -> None:
    """Checks the successful answer to a write. Any text will do, but a web page is a proxy's."""
    start = body.removeprefix(codecs.BOM_UTF8).lstrip()[:2000].lower()
    if start.startswith(b"<") and re.search(
        rb"<(!doctype|html|head|body|title|script|h1|div|p)\b", start
    ):
        raise unreadable()


def failure(status: int, headers: httpx.Headers, body: bytes, now: datetime) -> SecullumError:
    """The error that an unsuccessful answer stands for."""
    quota = quota_in(headers, now)
    if status == 429:
        again = _moment(headers.get("retry-after", ""), now) or (quota and quota.reset)
        return QuotaError(max((again - now).total_seconds(), 0) if again else None, quota)
    error = _error(status, body.decode("utf-8-sig", "replace").strip())
    error.quota = quota
    return error


def _error(status: int, text: str) -> SecullumError:
    is_page = text.startswith("<")
    problems = [] if is_page else _problems(text)
    not_found = any(re.search(NOT_FOUND, problem.message) for problem in problems)
    if status in (404, 405) and not not_found:
        return MissingRouteError(f"Secullum has no such route (HTTP {status})")
    if status in TOO_LARGE and not problems:
        return RefusedError([Problem(None, f"HTTP {status}: {HTTPStatus(status).phrase}")])
    if is_page or status == 408 or not 400 <= status < 500:
        return OutcomeUnknownError(f"Secullum answered HTTP {status}")
    return NotFoundError(problems) if not_found else RefusedError(problems)


def _problems(text: str) -> list[Problem]:
    try:
        found = json.loads(text)
    except (ValueError, RecursionError):
        found = text
    problems = []
    for item in found if isinstance(found, list) else [found]:
        fields = {k.lower(): v for k, v in item.items()} if isinstance(item, dict) else {}
        message = fields.get("message") or fields.get("title") or item
        if isinstance(message, str) and message.strip():
            problems.append(Problem(fields.get("property"), message.strip()[:LONGEST_REASON]))
    return problems


def quota_in(headers: httpx.Headers, now: datetime) -> Quota | None:
    count = headers.get("x-rate-limit-remaining", "").strip()
    remaining = max(int(count), 0) if re.fullmatch(r"-?[0-9]{1,9}", count) else None
    reset = _moment(headers.get("x-rate-limit-reset", ""), now)
    return None if remaining is None and reset is None else Quota(remaining, reset)


def _moment(text: str, now: datetime) -> datetime | None:
    """Reads seconds from now, a Unix time, an ISO instant or an HTTP date."""
    if not text:
        return None
    if re.fullmatch(r"[0-9]{1,10}(\.[0-9]+)?", text):
        if float(text) > SECONDS_IN_A_DAY:
            return datetime.fromtimestamp(float(text), UTC)
        return now + timedelta(seconds=float(text))
    for read in (datetime.fromisoformat, parsedate_to_datetime):
        try:
            moment = read(text)
        except ValueError:
            continue
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    return None


async def elements(
    chunk: Callable[[], Awaitable[bytes]], rest: Callable[[], float] = lambda: 0
) -> AsyncIterator[Any]:
    """Yield a JSON array's elements as its bytes arrive, pausing `rest()` seconds now and then."""
    array = _ArrayReader()
    count = 0
    while data := await chunk():
        array.feed(data)
        while found := array.take():
            yield found[0]
            count += 1
            if count % ELEMENTS_PER_TURN == 0:
                await asyncio.sleep(rest())
    if not array.closed:
        raise unreadable()


class _ArrayReader:
    """Holds only the text that has arrived and is not yet a whole element."""

    def __init__(self) -> None:
        self.closed = False
        self._opened = False
        self._text = ""
        self._position = 0
        self._decode_text = codecs.getincrementaldecoder("utf-8-sig")("replace").decode
        self._decode_json = json.JSONDecoder().raw_decode
        self._next_mark = re.compile(r"\s*(\S)").match

    def feed(self, data: bytes) -> None:
        if len(self._text) - self._position > LARGEST_ELEMENT:
            raise unreadable()
        self._text = self._text[self._position :] + self._decode_text(data)
        self._position = 0

    def take(self) -> tuple[Any] | None:
        """The next element, wrapped since it may be null; None until more text comes."""
        mark = self._next_mark(self._text, self._position)
        if mark is None:
            return None
        if self.closed or not (self._opened or mark[1] == "["):
            raise unreadable()
        if not self._opened or mark[1] == "]":
            self.closed, self._opened, self._position = self._opened, True, mark.end()
            return self.take()
        try:
            value, end = self._decode_json(self._text, mark.start(1))
        except (ValueError, RecursionError):
            return None
        after = self._next_mark(self._text, end)
        if after is None or after[1] not in ",]":  # a number may go on in the next chunk
            return None
        self.closed, self._position = after[1] == "]", after.end()
        return (value,)
