"""Any route of the manual, called as one identity."""

from collections.abc import AsyncIterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any, TypedDict, Unpack
from urllib.parse import quote, urlencode

import httpx

from riskmanager.addresses import Address, locate
from riskmanager.answers import listed, parsed
from riskmanager.connection import Connection
from riskmanager.errors import (
    InvalidCallError,
    NotAppliedError,
    NotSentError,
    OutcomeUnknownError,
    TokenRefusedError,
)
from riskmanager.filters import Filter
from riskmanager.models import Info
from riskmanager.patterns import Base
from riskmanager.tokens import Keeper, Token
from riskmanager.values import to_json, with_dates

PAGE_SIZE = 500
LARGEST_PAGE = 1000


class Options(TypedDict, total=False):
    """`params` holds any other query parameter. `base` chooses where both bases have the route."""

    filter: Filter | None
    order_by: str | None
    params: Mapping[str, object]
    base: Base | None


@dataclass(frozen=True)
class _Call:
    address: Address
    query: Mapping[str, object]
    content: str | None = None


class Calls:
    """A path is concrete, or has a `{placeholder}` for each value that follows it."""

    def __init__(self, connection: Connection, keeper: Keeper) -> None:
        self._connection = connection
        self._keeper = keeper

    async def call(
        self, method: str, path: str, *values: object, body: Any = None, **options: Unpack[Options]
    ) -> Any:
        """One request. Dates are datetimes both ways, and bytes in the body go as base64."""
        return with_dates(await self._json(method, path, *values, body=body, **options))

    async def stream(
        self, path: str, *values: object, page_size: int = PAGE_SIZE, **options: Unpack[Options]
    ) -> AsyncIterator[Any]:
        """Every item of a list, with one page in memory at a time."""
        async for row in self._rows(path, *values, page_size=page_size, **options):
            yield with_dates(row)

    async def _json(
        self, method: str, path: str, *values: object, body: Any = None, **options: Unpack[Options]
    ) -> Any:
        call = _prepared(method, path, values, options, body)
        answer = await self._send(call, self._connection.deadline())
        if answer is False and call.address.route.method != "GET":
            raise NotAppliedError
        return answer

    async def _rows(
        self, path: str, *values: object, page_size: int = PAGE_SIZE, **options: Unpack[Options]
    ) -> AsyncIterator[Any]:
        if not 1 <= page_size <= LARGEST_PAGE:
            raise InvalidCallError(f"page_size must be from 1 to {LARGEST_PAGE}")
        whole = _prepared("GET", path, values, options)
        is_paged = whole.address.route.paged
        for page in count(1):
            paging = {"page": page, "page_size": page_size} if is_paged else {}
            call = _Call(whole.address, {**whole.query, **paging})
            rows = listed(await self._send(call, self._connection.deadline()))
            for row in rows:
                yield row
            if not is_paged or len(rows) != page_size:
                return

    async def _send(self, call: _Call, deadline: float) -> Any:
        """Repeats a request only after a refused token, when it surely had no effect."""
        url = await self._base_url(call.address.route.base, deadline) + call.address.path
        if call.query:
            url += "?" + urlencode(call.query, safe="$,", quote_via=quote, errors="replace")
        refused = None
        if token := self._keeper.fresh():
            try:
                return await self._connection.send(_request(call, url, token), deadline)
            except TokenRefusedError:
                refused = token
        token = await self._keeper.renewed(deadline, refused)
        return await self._connection.send(_request(call, url, token), deadline)

    async def _base_url(self, base: Base, deadline: float) -> str:
        if base is Base.MAIN:
            return self._connection.url
        if self._connection.workflow_url:
            return self._connection.workflow_url
        try:
            info = parsed(Info, await self._send(_prepared("GET", "/api/info", (), {}), deadline))
        except OutcomeUnknownError as error:  # the call that needed the address was not sent
            raise NotSentError(f"{error}, when asked for its workflow address") from None
        return self._connection.learn_workflow_url(info.workflow_services_url)


def _prepared(
    method: str, path: str, values: tuple[object, ...], options: Options, body: Any = None
) -> _Call:
    address = locate(method, path, values, options.get("base"))
    route = address.route
    query = dict(options.get("params", {}))
    if (filter := options.get("filter")) is not None:
        query["$filter"] = filter.text
    if order := options.get("order_by"):
        query["$orderby"] = order
    if not route.filtered and query.keys() & {"$filter", "$orderby"}:
        # The server might ignore it, and answer for every record.
        raise InvalidCallError(f"{route.method} {route.path} takes no filter or order")
    if body is not None and route.method == "GET":
        raise InvalidCallError("A GET takes no body")
    return _Call(address, query, None if body is None else to_json(body))


def _request(call: _Call, url: str, token: Token) -> httpx.Request:
    method = call.address.route.method
    headers = {"Authorization": f"OAuth2 {token.access}"}
    if method != "GET":
        headers["Content-Type"] = "application/json"
    try:
        return httpx.Request(method, url, headers=headers, content=call.content)
    except httpx.InvalidURL:
        raise InvalidCallError("The address is malformed, or too long with its filter") from None
