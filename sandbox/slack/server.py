"""The stand-in itself: Slack's addresses on loopback, and the switches for tests."""

import asyncio
import json
import secrets
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar, Unpack

from aiohttp import web

from sandbox.faults import Fault, Faults, Scope
from sandbox.serving import LoopbackServer
from sandbox.slack.block_rules import TABLES_AND_CHARTS
from sandbox.slack.delivery import Delivery
from sandbox.slack.rate_limits import RateLimits
from sandbox.slack.shapes import Json
from sandbox.slack.surfaces import Posted
from sandbox.slack.user import User
from sandbox.slack.web_api import ALL_SCOPES, WebApi
from sandbox.slack.workspace import RefusedError, Workspace

T = TypeVar("T")

_LARGEST_BODY = 64 * 2**20
_POLL_SECONDS = 0.01
_OPEN_CONNECTION = "apps.connections.open"
_RATE_LIMITED = {"ok": False, "error": "ratelimited"}


@dataclass(eq=False)
class Rule:
    """Refuses the calls that it matches with `error`, until it is lifted."""

    error: str
    matches: Callable[[str, Json], bool]  # given the method and its arguments
    is_lifted: bool = False

    def lift(self) -> None:
        self.is_lifted = True


class SlackStandIn(LoopbackServer, Workspace[User]):
    """One workspace with one app installed.

    Requests go to the app's Socket Mode connections and to the URLs put in `request_urls`.
    The routes of `faults` are the Web API's methods, "response_url" and "upload"; an outage is
    `stop_listening()` and then `listen_again()`. Waits give up after `patience` seconds.
    """

    def __init__(
        self,
        *,
        scopes: Iterable[str] = ALL_SCOPES,
        clock: Callable[[], float] = time.time,
        patience: float = 30,
    ) -> None:
        Workspace.__init__(self, clock, patience)
        self.bot_token = f"xoxb-sandbox-{secrets.token_hex(12)}"
        self.app_token = f"xapp-sandbox-{secrets.token_hex(12)}"
        self.signing_secret = secrets.token_hex(16)
        self.scopes = set(scopes)
        self.faults = Faults()
        self._rules: list[Rule] = []
        self._rate_limits: RateLimits | None = None
        self._ticket = secrets.token_hex(12)
        self._delivery = Delivery(self, self.signing_secret)
        self.late_acks = self._delivery.late_acks
        self._posted = Posted()
        self._api = WebApi(self, self._posted, self.scopes, lambda: self.url)

    @property
    def api_url(self) -> str:
        return f"{self.url}/api/"

    @property
    def request_urls(self) -> list[str]:
        """Where signed HTTP requests go: append the app's `/slack/events`."""
        return self._delivery.request_urls

    @property
    def connections(self) -> int:
        return len(self._delivery.connections)

    def add_user(
        self,
        name: str,
        *,
        email: str | None = None,
        id: str | None = None,
        locale: str = "pt-BR",
        guest: bool = False,
        team_id: str | None = None,
        email_confirmed: bool | None = True,
        deleted: bool = False,
        is_bot: bool = False,
    ) -> User:
        """Add a person. Another `team_id` makes an outsider; `email_confirmed=None` omits it."""
        user = User(
            workspace=self,
            posted=self._posted,
            scopes=self.scopes,
            delivery=self._delivery,
            response_base=lambda: f"{self.url}/respond/",
            id=id or self.new_id("U"),
            name=name,
            email=email,
            locale=locale,
            guest=guest,
            team_id=team_id or self.team_id,
            email_confirmed=email_confirmed,
            deleted=deleted,
            is_bot=is_bot,
        )
        if user.channel in self.users_by_channel:
            raise ValueError(f"The user id {user.id} is taken")
        self.users[user.id] = self.users_by_channel[user.channel] = user
        return user

    async def connected(self, count: int = 1) -> None:
        """Wait until that many Socket Mode connections are open."""
        await self.until(lambda: self.connections >= count, f"{count} Socket Mode connection(s)")

    async def until(self, find: Callable[[], T | None], wanted: str = "a condition") -> T:
        """Wait for a true result. It is polled, so it may look at anything."""
        deadline = time.monotonic() + self.patience
        while not (found := find()):
            if time.monotonic() > deadline:
                active = [user for user in self.users.values() if user.changes][:5]
                seen = "".join(f"\n=== {user.name} saw:{user.seen()}" for user in active)
                raise AssertionError(f"Waited for {wanted}. Refusals: {self.refusals[-5:]}{seen}")
            await asyncio.sleep(_POLL_SECONDS)
        return found

    async def disconnect(self, reason: str = "refresh_requested") -> None:
        """Ask every connection to reconnect, and send nothing more by them."""
        await self._delivery.disconnect(reason)

    def rate_limit(
        self, route: str | None = None, *, retry_after: int = 1, **scope: Unpack[Scope]
    ) -> Fault:
        """Answer 429."""
        return self.faults.status(
            429,
            route,
            body=json.dumps(_RATE_LIMITED),
            content_type="application/json",
            headers={"Retry-After": str(retry_after)},
            **scope,
        )

    def enforce_rate_limits(self) -> None:
        """From now on, answer 429 to calls beyond Slack's published limits."""
        self._rate_limits = RateLimits(self.clock)

    def refuse(
        self, method: str, error: str, when: Callable[[Json], object] = lambda _: True
    ) -> Rule:
        """Answer any error code, to all calls of a method or to those with certain arguments."""
        return self._add_rule(error, lambda called, given: called == method and bool(when(given)))

    def revoke_token(self, error: str = "token_revoked") -> Rule:
        """Refuse the bot's token. Requests still arrive, and response URLs still work."""
        return self._add_rule(error, lambda method, _: method != _OPEN_CONNECTION)

    def disable_uploads(self) -> Rule:
        return self.refuse("files.getUploadURLExternal", "file_uploads_disabled")

    def _add_rule(self, error: str, matches: Callable[[str, Json], bool]) -> Rule:
        self._rules.append(Rule(error, matches))
        return self._rules[-1]

    def refuse_tables_and_charts(self) -> None:
        """Act as a workspace that lacks the newest blocks. `refused_blocks` takes single kinds."""
        self.refused_blocks |= TABLES_AND_CHARTS

    def application(self) -> web.Application:
        application = web.Application(client_max_size=_LARGEST_BODY)
        application.router.add_route("*", "/api/{method}", self._serve_api)
        application.router.add_post("/respond/{secret}", self._serve_response_url)
        application.router.add_post("/upload/{file_id}", self._serve_upload)
        application.router.add_get(f"/link/{self._ticket}", self._delivery.serve)
        return application

    async def stop(self) -> None:
        await super().stop()
        await self._delivery.close()

    async def _serve_api(self, request: web.Request) -> web.StreamResponse:
        method = request.match_info["method"]
        self.methods_called[method] += 1
        body = await request.read()

        async def commit() -> web.Response:
            try:
                is_json = request.content_type == "application/json" and body
                posted = _json_object(body) if is_json else await request.post()
                arguments: Json = {**request.query, **posted}
                limits = self._rate_limits
                if limits and (wait := limits.admit(method, arguments.get("channel"))):
                    retry = {"Retry-After": str(wait)}
                    return web.json_response(_RATE_LIMITED, status=429, headers=retry)
                result = {"ok": True, **self._call(method, request, arguments)}
            except RefusedError as refused:
                self.record(method, refused)
                result = {"ok": False, "error": refused.error, **refused.extra}
                if refused.detail:
                    result["response_metadata"] = {"messages": [f"[ERROR] {refused.detail}"]}
            scopes = ",".join(sorted(self.scopes))
            return web.json_response(result, headers={"x-oauth-scopes": scopes})

        return await self.faults.run(method, request, commit)

    def _call(self, method: str, request: web.Request, arguments: Json) -> Json:
        bearer = request.headers.get("Authorization", "").removeprefix("Bearer ")
        token = bearer or arguments.get("token")
        if not token:
            raise RefusedError("not_authed")
        if token not in (self.bot_token, self.app_token):
            raise RefusedError("invalid_auth")
        if (token == self.app_token) != (method == _OPEN_CONNECTION):
            raise RefusedError("not_allowed_token_type")
        for rule in self._rules:
            if not rule.is_lifted and rule.matches(method, arguments):
                raise RefusedError(rule.error)
        if method == _OPEN_CONNECTION:
            return {"url": f"ws{self.url.removeprefix('http')}/link/{self._ticket}"}
        return self._api.call(method, arguments)

    async def _serve_response_url(self, request: web.Request) -> web.StreamResponse:
        body = await request.read()

        async def commit() -> web.Response:
            try:
                reply = self._delivery.response_urls.get(request.match_info["secret"])
                if reply is None:
                    raise RefusedError("invalid_url")
                reply.respond(_json_object(body))
            except RefusedError as refused:
                self.record("response_url", refused)
                status = 404 if refused.error.endswith("_url") else 400
                return web.Response(status=status, text=refused.error)
            return web.Response(text="ok")

        return await self.faults.run("response_url", request, commit)

    async def _serve_upload(self, request: web.Request) -> web.StreamResponse:
        content = await request.read()

        async def commit() -> web.Response:
            upload = self._api.uploads.get(request.match_info["file_id"])
            if upload is None or len(content) != upload.length:
                self.record("upload", RefusedError("invalid_upload", "wrong address or length"))
                return web.Response(status=400, text="invalid_upload")
            upload.content = content
            return web.Response(text=f"OK - {len(content)}")

        return await self.faults.run("upload", request, commit)


def _json_object(body: bytes) -> Json:
    try:
        parsed = json.loads(body)
    except ValueError:
        raise RefusedError("invalid_json") from None
    if not isinstance(parsed, dict):
        raise RefusedError("json_not_object")
    return parsed
