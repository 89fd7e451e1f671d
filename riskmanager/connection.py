"""HTTP under a deadline, on one pool that every session shares."""

import asyncio
from typing import Any

import httpx

import outbound
from riskmanager import answers
from riskmanager.errors import NotSentError, OutcomeUnknownError

_NEVER_LEFT = (
    httpx.ConnectError,
    httpx.ConnectTimeout,
    httpx.PoolTimeout,
    httpx.ProxyError,
    httpx.UnsupportedProtocol,
)


class _Network(httpx.AsyncBaseTransport):
    """A pool for each proxy: the workflow service may be on another host, named only later."""

    def __init__(self, url: str) -> None:
        self._pools: dict[str | None, httpx.AsyncHTTPTransport] = {}
        self._pool_for(url)  # so that a bad setting fails at once

    def _pool_for(self, url: str) -> httpx.AsyncHTTPTransport:
        proxy = outbound.proxy_for(url)
        if proxy not in self._pools:
            tls = outbound.tls_context()
            self._pools[proxy] = httpx.AsyncHTTPTransport(verify=tls, proxy=proxy)
        return self._pools[proxy]

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        return await self._pool_for(str(request.url)).handle_async_request(request)

    async def aclose(self) -> None:
        for pool in self._pools.values():
            await pool.aclose()


class Connection:
    def __init__(
        self,
        url: str,
        workflow_url: str | None,
        timeout: float,
        transport: httpx.AsyncBaseTransport | None,
    ) -> None:
        self.url = url.rstrip("/")
        self.workflow_url = workflow_url.rstrip("/") if workflow_url else None
        self._timeout = timeout
        self._http = httpx.AsyncClient(transport=transport or _Network(self.url), trust_env=False)

    def deadline(self) -> float:
        """When, by the event loop's clock, a call that starts now must be over."""
        return asyncio.get_running_loop().time() + self._timeout

    async def send(self, request: httpx.Request, deadline: float) -> Any:
        """The request goes as it is, so a cookie set for one person never reaches another's."""
        remaining = deadline - asyncio.get_running_loop().time()
        if remaining <= 0:
            raise NotSentError("Risk Manager took too long over the steps before the request")
        # These two expire before the deadline, and so prove that nothing was sent.
        early = httpx.Timeout(None, pool=remaining * 0.45, connect=remaining * 0.45)
        request.extensions["timeout"] = early.as_dict()
        request.headers["Accept"] = "application/json"
        try:
            async with asyncio.timeout_at(deadline):
                response = await self._http.send(request)
        except TimeoutError:
            raise OutcomeUnknownError("Risk Manager did not answer in time") from None
        except (httpx.RequestError, OSError) as error:
            if isinstance(error, _NEVER_LEFT):
                cause = outbound.cause_of(error, str(request.url))
                raise NotSentError(f"Risk Manager could not be reached ({cause})") from None
            kind = type(error).__name__  # its text may quote the request
            raise OutcomeUnknownError(f"The connection to Risk Manager was cut ({kind})") from None
        # Break the cycle between response and stream, or pages would pile up until a collection.
        response.stream = httpx.ByteStream(b"")
        return answers.read(response)

    def learn_workflow_url(self, announced: str) -> str:
        """Store the workflow URL. Tokens go there, so it must be as secure as the main one."""
        try:
            url = httpx.URL(announced)
        except httpx.InvalidURL:
            url = httpx.URL()
        if not url.host or url.scheme not in ("https", httpx.URL(self.url).scheme):
            raise NotSentError("Risk Manager announces no usable workflow address: set one")
        self.workflow_url = announced.rstrip("/")
        return self.workflow_url

    async def aclose(self) -> None:
        await self._http.aclose()
