"""Slack's two ways to reach an app: Socket Mode and signed HTTP."""

import asyncio
import hashlib
import hmac
import json
import time
import uuid
from typing import Any
from urllib.parse import urlencode

import aiohttp
from aiohttp import web

from sandbox.slack.replies import Connection, NoAckError, Reply, Route
from sandbox.slack.shapes import Json
from sandbox.slack.workspace import APP_ID, RefusedError, Workspace

_MOST_CONNECTIONS = 10
_PING_SECONDS = 30


class Delivery:
    """Sends each request by one of the routes, taking them in turn."""

    def __init__(self, workspace: Workspace[Any], signing_secret: str) -> None:
        self.connections: list[Connection] = []
        self.request_urls: list[str] = []
        self.response_urls: dict[str, Reply] = {}
        self.late_acks: list[Reply] = []
        self._workspace = workspace
        self._signing_secret = signing_secret.encode()
        self._session: aiohttp.ClientSession | None = None
        self._turn = 0

    async def send(self, reply: Reply, elsewhere: bool = False) -> None:
        """Return once the app has acknowledged, or raise `NoAckError`."""
        route = reply.route = self._choose_route(reply, elsewhere)
        reply.sent_at = self._workspace.clock()
        try:
            async with asyncio.timeout(self._workspace.patience):
                if isinstance(route, str):
                    await self._post(route, reply)
                else:
                    await self._send_envelope(route, reply)
        except (OSError, aiohttp.ClientError) as error:
            raise NoAckError(reply, repr(error)) from None

    async def serve(self, request: web.Request) -> web.WebSocketResponse:
        """Hold one Socket Mode connection."""
        socket = web.WebSocketResponse(heartbeat=_PING_SECONDS, compress=False)
        await socket.prepare(request)
        if len(self.connections) >= _MOST_CONNECTIONS:
            await self._announce(socket, "disconnect", reason="too_many_websockets")
            await socket.close()
            return socket
        connection = Connection(socket)
        self.connections.append(connection)
        try:
            await self._announce(socket, "hello")
            async for frame in socket:
                if frame.type is not aiohttp.WSMsgType.TEXT:
                    continue
                if (size := len(frame.data.encode())) <= self._workspace.largest_ack:
                    self._take_frame(connection, frame.data)
                    continue
                self._workspace.record("ack", RefusedError("ack_too_large", f"{size} bytes"))
                if self._workspace.closes_on_large_ack:
                    await socket.close(code=aiohttp.WSCloseCode.MESSAGE_TOO_BIG)
        finally:
            if connection in self.connections:
                self.connections.remove(connection)
            for _, acked in connection.unacked.values():
                if not acked.done():
                    acked.set_exception(ConnectionResetError("the connection closed"))
        return socket

    async def disconnect(self, reason: str) -> None:
        leaving, self.connections = self.connections, []
        for connection in leaving:
            await self._announce(connection.socket, "disconnect", reason=reason)

    async def close(self) -> None:
        if self._session is not None:
            await self._session.close()
            self._session = None

    def _choose_route(self, reply: Reply, elsewhere: bool) -> Route:
        routes: list[Route] = [*self.connections, *self.request_urls]
        if reply.route is not None and reply.route in routes:
            if not elsewhere:
                return reply.route
            routes.remove(reply.route)
        if not routes:
            raise NoAckError(reply, "no connection or request URL to send it by")
        self._turn += 1
        return routes[self._turn % len(routes)]

    async def _announce(self, socket: web.WebSocketResponse, kind: str, **more: str) -> None:
        about = {"num_connections": len(self.connections), "connection_info": {"app_id": APP_ID}}
        await socket.send_json({"type": kind, "debug_info": {"host": "sandbox"}, **about, **more})

    async def _send_envelope(self, connection: Connection, reply: Reply) -> None:
        envelope_id = str(uuid.uuid4())
        envelope = {
            "envelope_id": envelope_id,
            "type": reply.kind,
            "payload": reply.payload,
            "accepts_response_payload": reply.payload.get("type") in (None, "view_submission"),
        }
        if reply.kind == "events_api":
            envelope["retry_attempt"] = reply.attempt
            envelope["retry_reason"] = "timeout" if reply.attempt else ""
        acked: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        connection.unacked[envelope_id] = reply, acked
        try:
            await connection.socket.send_json(envelope)
            await acked
        finally:
            del connection.unacked[envelope_id]

    async def _post(self, url: str, reply: Reply) -> None:
        if self._session is None:
            self._session = aiohttp.ClientSession(connector=aiohttp.TCPConnector(limit=0))
        body, headers = _encode(reply)
        # The app checks this against the machine's clock, whatever the stand-in's own says.
        now = str(int(time.time()))
        signature = hmac.new(self._signing_secret, f"v0:{now}:{body}".encode(), hashlib.sha256)
        headers["X-Slack-Request-Timestamp"] = now
        headers["X-Slack-Signature"] = f"v0={signature.hexdigest()}"
        async with self._session.post(url, data=body.encode(), headers=headers) as response:
            text = await response.text()
        if response.status != 200:
            raise NoAckError(reply, f"HTTP {response.status}")
        if text and response.content_type == "application/json":
            self._take_ack(reply, json.loads(text))
        else:
            self._take_ack(reply, {"text": text} if text else {})

    def _take_frame(self, connection: Connection, data: str) -> None:
        ack = json.loads(data)
        if waiting := connection.unacked.get(ack.get("envelope_id")):
            reply, acked = waiting
            if not acked.done():
                self._take_ack(reply, ack.get("payload") or {})
                acked.set_result(None)

    def _take_ack(self, reply: Reply, ack: Json) -> None:
        if not reply.take_ack(ack):
            self.late_acks.append(reply)


def _encode(reply: Reply) -> tuple[str, dict[str, str]]:
    if reply.kind == "events_api":
        headers = {"Content-Type": "application/json"}
        if reply.attempt:
            headers["X-Slack-Retry-Num"] = str(reply.attempt)
            headers["X-Slack-Retry-Reason"] = "http_timeout"
        return json.dumps(reply.payload), headers
    is_command = reply.kind == "slash_commands"
    form = reply.payload if is_command else {"payload": json.dumps(reply.payload)}
    return urlencode(form), {"Content-Type": "application/x-www-form-urlencoded"}
