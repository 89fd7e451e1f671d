"""The two ways in from Slack, Socket Mode and HTTP. Both lead through Bolt to the dispatcher."""

import asyncio
import contextlib
import logging
import re
import time
from typing import Any

from aiohttp import web
from slack_bolt import BoltResponse
from slack_bolt.adapter.aiohttp import to_aiohttp_response, to_bolt_request
from slack_bolt.adapter.socket_mode.aiohttp import AsyncSocketModeHandler
from slack_bolt.async_app import AsyncApp
from slack_bolt.authorization import AuthorizeResult
from slack_sdk.signature import SignatureVerifier

import outbound
from handlers.kit.dispatcher import Dispatcher
from handlers.kit.sender import Sender, SlackError, SlackRefusedError, web_client
from store.core.text import all_storable

log = logging.getLogger(__name__)

LARGEST_BODY = 1024 * 1024
_DEEPEST_BODY = 50  # Bolt copies a body by recursion; Slack's go about a dozen levels deep
_CONNECT_SECONDS = 10
_RECONNECT_SECONDS = 3
_AFTER_A_REFUSAL_SECONDS = 30
_UNHEALTHY_SECONDS = 60


def bolt_app(dispatcher: Dispatcher, api_url: str) -> AsyncApp:
    async def authorize() -> AuthorizeResult:
        # Spares Bolt's auth.test inside the first request; the dispatcher checks the workspace.
        return AuthorizeResult(enterprise_id=None, team_id=None)

    async def listener(body: dict[str, Any]) -> BoltResponse:
        # NULs and lone surrogates can be neither stored nor sent.
        return BoltResponse(status=200, body=await dispatcher.dispatch(all_storable(body)) or "")

    app = AsyncApp(
        name="pontobot",
        client=web_client(None, api_url),
        authorize=authorize,
        process_before_response=True,  # the listener returns the ack itself, with no polling
        request_verification_enabled=False,  # `SlackEndpoint` verifies before anything is parsed
        ignoring_self_events_enabled=False,
    )
    anything = re.compile("")
    for listen in (app.command, app.action, app.view, app.shortcut, app.event):
        listen(anything)(listener)
    return app


class SlackEndpoint:
    """`POST /slack/events`. With no signing secret it refuses everything."""

    def __init__(self, app: AsyncApp, signing_secret: str | None) -> None:
        self._app = app
        self._verifier = SignatureVerifier(signing_secret) if signing_secret else None

    async def handle(self, request: web.Request) -> web.Response:
        if (request.content_length or 0) > LARGEST_BODY:
            raise web.HTTPRequestEntityTooLarge(LARGEST_BODY, request.content_length or 0)
        if not self._is_signed(request, await request.read()):
            raise web.HTTPUnauthorized(text="bad signature")
        try:
            bolt_request = await to_bolt_request(request)
        except (ValueError, AttributeError, TypeError, LookupError, RecursionError):
            raise web.HTTPBadRequest(text="unreadable body") from None
        if _is_too_deep(bolt_request.body):
            raise web.HTTPBadRequest(text="unreadable body")
        return await to_aiohttp_response(await self._app.async_dispatch(bolt_request))

    def _is_signed(self, request: web.Request, body: bytes) -> bool:
        try:
            return self._verifier is not None and self._verifier.is_valid(
                body,
                request.headers.get("X-Slack-Request-Timestamp", ""),
                request.headers.get("X-Slack-Signature", ""),
            )
        except (ValueError, TypeError, OverflowError):
            return False


def _is_too_deep(body: object) -> bool:
    level: list[Any] = [body]
    for _ in range(_DEEPEST_BODY):
        inside = (it.values() if isinstance(it, dict) else it for it in level)
        level = [it for items in inside for it in items if isinstance(it, (dict, list))]
        if not level:
            return False
    return True


class SocketMode:
    """Keeps a connection up. Left alone, the SDK can retry an expired URL for ever."""

    def __init__(self, app: AsyncApp, sender: Sender, app_token: str) -> None:
        self._app = app
        self._sender = sender
        self._app_token = app_token
        self._last_connected = time.monotonic()
        self._task: asyncio.Task[None] | None = None
        self.has_connected = asyncio.Event()

    @property
    def is_healthy(self) -> bool:
        return time.monotonic() - self._last_connected < _UNHEALTHY_SECONDS

    async def new_address(self) -> str:
        opened = await self._sender.call("apps.connections.open", app_token=self._app_token)
        return str(opened["url"])

    def start(self, address: str | None) -> None:
        self._last_connected = time.monotonic()
        self._task = asyncio.create_task(self._stay_connected(address))

    async def stop(self) -> None:
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])

    async def _stay_connected(self, address: str | None) -> None:
        while True:
            try:
                await self._serve(address or await self.new_address())
            except (SlackError, TimeoutError) as error:
                log.warning("no Socket Mode connection", extra={"cause": error})
                is_setup = isinstance(error, SlackRefusedError) and error.is_about_setup
                await asyncio.sleep(_AFTER_A_REFUSAL_SECONDS if is_setup else _RECONNECT_SECONDS)
            except Exception:
                log.exception("Socket Mode failed")
                await asyncio.sleep(_RECONNECT_SECONDS)
            address = None

    async def _serve(self, address: str) -> None:
        """Returns once the connection has been down for longer than a routine refresh takes."""
        handler = AsyncSocketModeHandler(self._app, self._app_token)
        handler.client.wss_uri = address
        handler.client.proxy = outbound.proxy_for(address)
        try:
            await asyncio.wait_for(handler.client.connect(), _CONNECT_SECONDS)  # type: ignore[no-untyped-call]
            self.has_connected.set()
            self._last_connected = time.monotonic()
            while time.monotonic() - self._last_connected < _RECONNECT_SECONDS:
                await asyncio.sleep(0.5)
                if await handler.client.is_connected():
                    self._last_connected = time.monotonic()
        finally:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(handler.client.close(), 2)  # type: ignore[no-untyped-call]
