"""Switchable faults for the stand-ins.

A stand-in owns a `Faults` and passes each request through `Faults.run`. A test switches them on:

    faults.cut("InclusaoPonto/Incluir", after_commit=True)   # once
    outage = faults.status(503, times=None)                  # every route, until outage.clear()
    gate = faults.hold("InclusaoPonto/Incluir")              # await gate.reached(); gate.release()
"""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from typing import TypedDict, Unpack

from aiohttp import web

CUT = 499
"""The status that stands, in a stand-in's log, for a connection cut with no answer."""

HTML_PAGE = "<!DOCTYPE html><html><body><h1>The service is unavailable.</h1></body></html>"

Effect = Callable[[web.Request], Awaitable[web.StreamResponse | None]]
"""Answers in the handler's place, or returns None to let the request go on."""


class Scope(TypedDict, total=False):
    """Which requests a fault strikes, beyond its route. See `Fault` for the defaults."""

    times: int | None
    after_commit: bool
    method: str | None


@dataclass(eq=False)
class Fault:
    """Strikes `route` (None: all) `times` times (None: until cleared)."""

    effect: Effect
    route: str | None = None
    times: int | None = 1
    after_commit: bool = False
    method: str | None = None
    hits: int = 0

    @property
    def spent(self) -> bool:
        return self.times is not None and self.hits >= self.times

    def clear(self) -> None:
        self.times = 0

    def strikes(self, route: str, method: str, after_commit: bool) -> bool:
        return (
            not self.spent
            and self.after_commit == after_commit
            and self.route in (None, route)
            and self.method in (None, method)
        )


class Gate(Fault):
    """Holds requests until the test lets them go on or drops them. Left alone, it is a hang."""

    def __init__(self, route: str | None, **scope: Unpack[Scope]) -> None:
        super().__init__(self._hold, route, **scope)
        self._arrived = asyncio.Event()
        self._opened = asyncio.Event()
        self._dropping = False

    async def reached(self, timeout: float = 30) -> None:
        """Wait until a request is held here."""
        await asyncio.wait_for(self._arrived.wait(), timeout)

    def release(self) -> None:
        """Let held requests go on, even those whose caller has left, and hold no more."""
        super().clear()
        self._opened.set()

    def drop(self) -> None:
        """Cut the held requests, so that those not yet committed never are, and hold no more."""
        self._dropping = True
        self.release()

    def clear(self) -> None:
        self.drop()

    async def _hold(self, request: web.Request) -> web.StreamResponse | None:
        self._arrived.set()
        await self._opened.wait()
        return await _cut(request) if self._dropping else None


class Faults:
    """The faults switched on in one stand-in. The oldest that matches a request strikes it."""

    def __init__(self, route_named: Callable[[str], str] = str) -> None:
        """`route_named` may expand a route's short name, and raise for a mistyped one."""
        self._route_named = route_named
        self._faults: list[Fault] = []

    def add(self, effect: Effect, route: str | None = None, **scope: Unpack[Scope]) -> Fault:
        fault = Fault(effect, route and self._route_named(route), **scope)
        self._faults.append(fault)
        return fault

    def cut(self, route: str | None = None, **scope: Unpack[Scope]) -> Fault:
        """Close the connection without an answer."""
        return self.add(_cut, route, **scope)

    def status(
        self,
        status: int,
        route: str | None = None,
        *,
        body: str = "",
        content_type: str = "text/plain",
        headers: Mapping[str, str] | None = None,
        **scope: Unpack[Scope],
    ) -> Fault:
        """Answer with this status, body and headers."""

        async def answer(_: web.Request) -> web.Response:
            return web.Response(
                status=status, text=body, content_type=content_type, headers=headers
            )

        return self.add(answer, route, **scope)

    def html(self, route: str | None = None, *, status: int = 200, **scope: Unpack[Scope]) -> Fault:
        """Answer with a web page, as a proxy in front of the service would."""
        return self.status(status, route, body=HTML_PAGE, content_type="text/html", **scope)

    def hold(self, route: str | None = None, **scope: Unpack[Scope]) -> Gate:
        """Hang until the gate is released or dropped."""
        gate = Gate(route and self._route_named(route), **scope)
        self._faults.append(gate)
        return gate

    def threaten(self, route: str) -> bool:
        """Whether some fault may yet strike this route."""
        route = self._route_named(route)
        return any(not fault.spent and fault.route in (None, route) for fault in self._faults)

    def clear(self) -> None:
        """Switch every fault off, dropping the requests that are still held."""
        for fault in self._faults:
            fault.clear()
        self._faults.clear()

    async def run(
        self,
        route: str,
        request: web.Request,
        commit: Callable[[], Awaitable[web.StreamResponse]],
    ) -> web.StreamResponse:
        """Answer a request with `commit()`, unless a fault strikes before or after it.

        Read the request's body first: a held request must be able to outlive its connection.
        """
        instead = await self._strike(route, request, after_commit=False)
        if instead is not None:
            return instead
        response = await commit()
        instead = await self._strike(route, request, after_commit=True)
        return response if instead is None else instead

    async def _strike(
        self, route: str, request: web.Request, *, after_commit: bool
    ) -> web.StreamResponse | None:
        for fault in self._faults:
            if fault.strikes(route, request.method, after_commit):
                fault.hits += 1
                return await fault.effect(request)
        return None


async def _cut(request: web.Request) -> web.Response:
    if request.transport is not None:
        request.transport.abort()
    return web.Response(status=CUT)
