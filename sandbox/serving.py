"""What every stand-in shares: an HTTP server on loopback that runs in the caller's event loop."""

import asyncio
import socket
from abc import ABC, abstractmethod
from typing import Any, Self

from aiohttp import web
from aiohttp.typedefs import Handler

HOST = "127.0.0.1"
BACKLOG = 4096


class LoopbackServer(ABC):
    """Serves `application()` on a free port, which it keeps until `stop()`."""

    _port = 0
    _runner: web.AppRunner | None = None
    _site: web.SockSite | None = None
    _idle_socket: socket.socket | None = None
    _handlers: set[asyncio.Task[Any]]

    @abstractmethod
    def application(self) -> web.Application:
        """Build the routes to serve. Called once by each `start()`."""

    @property
    def url(self) -> str:
        """The server's address, with no trailing slash."""
        if not self._port:
            raise RuntimeError(f"{type(self).__name__} has no address until it is started")
        return f"http://{HOST}:{self._port}"

    @property
    def listening(self) -> bool:
        return self._site is not None

    async def start(self) -> None:
        self._handlers = set()
        application = self.application()
        application.middlewares.insert(0, self._track)
        self._runner = web.AppRunner(application, access_log=None, shutdown_timeout=0.1)
        await self._runner.setup()
        self._reserve_port()
        await self.listen_again()

    async def stop(self) -> None:
        """Shut down at once, whatever the handlers are waiting for."""
        if self._runner is None:
            return
        await self.stop_listening()
        await self._runner.cleanup()
        self._runner = None
        if self._idle_socket is not None:
            self._idle_socket.close()
            self._idle_socket = None

    async def stop_listening(self) -> None:
        """Begin an outage: refuse new connections, cut open ones and abandon their requests."""
        if self._site is None or self._runner is None or self._runner.server is None:
            return
        site, self._site = self._site, None
        await site.stop()
        self._reserve_port()
        for connection in self._runner.server.connections:
            if connection.transport is not None:
                connection.transport.abort()
        abandoned = self._handlers - {asyncio.current_task()}
        for task in abandoned:
            task.cancel()
        await asyncio.gather(*abandoned, return_exceptions=True)

    async def listen_again(self) -> None:
        """End an outage, on the same port."""
        if self._runner is None or self._idle_socket is None:
            return
        self._site = web.SockSite(self._runner, self._idle_socket, backlog=BACKLOG)
        self._idle_socket = None
        await self._site.start()

    async def __aenter__(self) -> Self:
        await self.start()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.stop()

    def _reserve_port(self) -> None:
        # Bound but not listening: connections are refused, and nobody else is given the port.
        self._idle_socket = socket.socket()
        self._idle_socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._idle_socket.bind((HOST, self._port))
        self._port = self._idle_socket.getsockname()[1]

    @web.middleware
    async def _track(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        if not self.listening and request.transport is not None:
            request.transport.abort()  # accepted in the instant before the outage began
            return web.Response(status=503)
        task = asyncio.current_task()
        assert task is not None
        self._handlers.add(task)
        try:
            return await handler(request)
        finally:
            self._handlers.discard(task)
