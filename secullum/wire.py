"""HTTP with a deadline, and errors that say whether the request may have been sent.

Requests go straight to httpx's transports. Its client would log every URL, and ours hold CPFs.
"""

import asyncio
import ssl
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from typing import Any

import httpx

import outbound
from secullum.errors import NotSentError, OutcomeUnknownError, SecullumError

# A pool's bookkeeping grows with the square of its size, so a lane has many small ones.
POOL_SIZE = 4
# A connection that the server closes just as we reuse it looks like a request cut half way.
KEEP_ALIVE_SECONDS = 4

NEVER_LEFT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.UnsupportedProtocol, httpx.ProxyError)
FAILURES = (httpx.RequestError, OSError)  # OSError covers time-outs and TLS faults


class Deadline:
    """The moment by which a whole call must be over."""

    def __init__(self, seconds: float) -> None:
        self._loop = asyncio.get_running_loop()
        self._at = self._loop.time() + seconds

    @property
    def remaining(self) -> float:
        return self._at - self._loop.time()

    def enforced(self) -> asyncio.Timeout:
        if self.remaining <= 0:
            raise TimeoutError
        return asyncio.timeout_at(self._at)


class Reply:
    """A response whose body has yet to be read."""

    def __init__(self, response: httpx.Response, deadline: Deadline) -> None:
        self.status = response.status_code
        self.headers = response.headers
        self._chunks = response.aiter_bytes()
        self._deadline = deadline

    async def chunk(self) -> bytes:
        """The next piece of the body, empty at its end."""
        try:
            async with self._deadline.enforced():
                return await anext(self._chunks, b"")
        except FAILURES as error:
            raise _cut(error) from None

    async def body(self) -> bytes:
        try:
            async with self._deadline.enforced():
                return b"".join([chunk async for chunk in self._chunks])
        except FAILURES as error:
            raise _cut(error) from None

    async def peek(self) -> bytes:
        """The whole body, which can then still be read."""
        body = await self.body()
        self._chunks = httpx.Response(self.status, content=body).aiter_bytes()
        return body


class Lane:
    """A bounded number of requests in flight, on connections that no other lane uses."""

    def __init__(
        self, url: str, width: int, network: ssl.SSLContext | httpx.AsyncBaseTransport
    ) -> None:
        self.url = url.rstrip("/")
        self._pools = _pools(url, width // POOL_SIZE, network)
        # Last in, first out: light traffic stays on a few warm connections.
        self._slots: asyncio.LifoQueue[httpx.AsyncBaseTransport] = asyncio.LifoQueue()
        for pool in self._pools:
            for _ in range(POOL_SIZE):
                self._slots.put_nowait(pool)

    @property
    def in_flight(self) -> int:
        return len(self._pools) * POOL_SIZE - self._slots.qsize()

    @asynccontextmanager
    async def exchange(self, request: httpx.Request, deadline: Deadline) -> AsyncIterator[Reply]:
        pool = await self._free_slot(deadline)
        try:
            response = await _send(pool, request, deadline)
            try:
                yield Reply(response, deadline)
            finally:
                await response.aclose()
        finally:
            self._slots.put_nowait(pool)

    async def _free_slot(self, deadline: Deadline) -> httpx.AsyncBaseTransport:
        if not self._slots.empty():
            return self._slots.get_nowait()
        try:
            async with deadline.enforced():
                return await self._slots.get()
        except TimeoutError:
            raise NotSentError("No connection to Secullum came free in time") from None

    async def aclose(self) -> None:
        for pool in set(self._pools):
            await pool.aclose()


def _pools(
    url: str, count: int, network: ssl.SSLContext | httpx.AsyncBaseTransport
) -> list[httpx.AsyncBaseTransport]:
    if isinstance(network, httpx.AsyncBaseTransport):
        return [network] * count
    limits = httpx.Limits(
        max_connections=None,  # the lane's slots are the bound
        max_keepalive_connections=POOL_SIZE,
        keepalive_expiry=KEEP_ALIVE_SECONDS,
    )
    proxy = outbound.proxy_for(url)
    return [
        httpx.AsyncHTTPTransport(verify=network, limits=limits, proxy=proxy) for _ in range(count)
    ]


async def _send(
    pool: httpx.AsyncBaseTransport, request: httpx.Request, deadline: Deadline
) -> httpx.Response:
    left = False

    async def trace(event: str, _: Mapping[str, Any]) -> None:
        nonlocal left
        if event.endswith("connect_tcp.started"):
            left = False
        elif event.endswith("send_request_headers.started"):
            left = True

    request.extensions["trace"] = trace
    try:
        async with deadline.enforced():
            left = True  # unless the transport reports that it is still connecting
            return await pool.handle_async_request(request)
    except FAILURES as error:
        if left and not isinstance(error, NEVER_LEFT):
            raise _cut(error) from None
        cause = outbound.cause_of(error, str(request.url))
        raise NotSentError(f"Secullum could not be reached ({cause})") from None


def _cut(error: Exception) -> SecullumError:
    if isinstance(error, TimeoutError):
        return OutcomeUnknownError("Secullum did not answer in time")
    kind = type(error).__name__  # its text may quote the request
    return OutcomeUnknownError(f"The connection to Secullum was cut ({kind})")
