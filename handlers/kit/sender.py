"""Every call to Slack. It never repeats one by itself, and a 429 pauses that method for all."""

from collections import deque
from collections.abc import Awaitable, Callable
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlsplit

import aiohttp
from slack_sdk.errors import SlackApiError
from slack_sdk.web.async_client import AsyncWebClient
from slack_sdk.web.async_slack_response import AsyncSlackResponse

import outbound
from handlers.kit.answers import Message
from handlers.kit.lockouts import SETUP_CODES, Lockouts
from ponto.core.rates import has_room

TIMEOUT = timedelta(seconds=10)
_MINUTE = timedelta(minutes=1)
_SPARE_EDITS = 40  # a minute, of the 50 that Slack allows a workspace
_SPARE_POSTS = 200  # a minute, of the "several hundred" that Slack allows
_NO_RECIPIENT = ("user_not_found", "channel_not_found", "user_disabled", "cannot_dm_bot")
_NO_MESSAGE = ("message_not_found", "cant_update_message", "edit_window_closed")
_PASSING = ("internal_error", "fatal_error", "service_unavailable", "request_timeout")


class SlackError(Exception):
    """A failed call. Its text holds no message content and no URL."""


class SlackUnavailableError(SlackError):
    """Try again later. Unless Slack could not be reached, the call may have had its effect."""


class RateLimitedError(SlackUnavailableError):
    def __init__(self, method: str, retry_after: timedelta) -> None:
        super().__init__(f"{method}: rate limited")
        self.method = method
        self.retry_after = retry_after


class SlackRefusedError(SlackError):
    def __init__(self, method: str, code: str) -> None:
        super().__init__(f"{method}: {code}")
        self.code = code

    @property
    def is_about_setup(self) -> bool:
        return self.code in SETUP_CODES

    @property
    def is_about_recipient(self) -> bool:
        return self.code in _NO_RECIPIENT

    @property
    def may_be_about_content(self) -> bool:
        """Whether the content may be at fault. True for unknown codes, as Slack adds more."""
        return not (self.is_about_setup or self.is_about_recipient or self.code in _NO_MESSAGE)


def web_client(token: str | None, api_url: str) -> AsyncWebClient:
    # The SDK's default handler repeats a call after a disconnect, which can post twice.
    client = AsyncWebClient(token, api_url, ssl=outbound.tls_context(), retry_handlers=[])
    client.proxy = outbound.proxy_for(api_url)  # set afterwards: the SDK ignores NO_PROXY
    return client


class Sender:
    def __init__(self, token: str, api_url: str, now: Callable[[], datetime]) -> None:
        self.api_url = api_url
        self._now = now
        self._client = web_client(token, api_url)
        self._session = self._client.session = aiohttp.ClientSession(
            timeout=aiohttp.ClientTimeout(total=TIMEOUT.total_seconds())
        )
        self._proxies: dict[str, str | None] = {}  # by host: reading the environment is slow
        self._paused_until: dict[str, datetime] = {}
        self._edited_at: deque[datetime] = deque(maxlen=_SPARE_EDITS)
        self._posted_at: deque[datetime] = deque(maxlen=_SPARE_POSTS)
        self.lockouts = Lockouts(now)
        self.on_lockout: list[Callable[[str, str], Awaitable[None]]] = []  # the method and the code

    @property
    def can_dm(self) -> bool:
        return self.lockouts.dms_refused_at is None

    async def close(self) -> None:
        await self._session.close()

    def is_paused(self, method: str) -> bool:
        return self._paused_until.get(method, self._now()) > self._now()

    @property
    def has_edits_to_spare(self) -> bool:
        """Whether an edit that could be done without leaves room for those that cannot."""
        return has_room(self._edited_at, self._now(), _MINUTE) and not self.is_paused("chat.update")

    @property
    def has_posts_to_spare(self) -> bool:
        return has_room(self._posted_at, self._now(), _MINUTE)

    async def call(self, method: str, **arguments: Any) -> AsyncSlackResponse:
        """`method` is Slack's name for it, such as `users.info`."""
        if self.is_paused(method):
            raise RateLimitedError(method, self._paused_until[method] - self._now())
        try:
            response: AsyncSlackResponse = await getattr(self._client, method.replace(".", "_"))(
                **arguments
            )
        except SlackApiError as error:
            failure = self._translate(method, error)
            if isinstance(failure, SlackRefusedError) and failure.is_about_setup:
                await self.note_lockout(method, failure.code)
            raise failure from None
        except (aiohttp.ClientError, TimeoutError) as error:
            cause = outbound.cause_of(error, self.api_url)
            raise SlackUnavailableError(f"{method}: {cause}") from None
        self.lockouts.note_success(method)
        return response

    async def note_lockout(self, method: str, code: str) -> None:
        if self.lockouts.note_refusal(method, code):
            for tell in self.on_lockout:
                await tell(method, code)

    async def post(self, slack_user: str, message: Message) -> tuple[str, str] | None:
        """Send a DM, and return its channel and timestamp unless it is a file."""
        if message.file:
            await self._upload(slack_user, message)
            return None
        # Posting to the user's id spares conversations.open, which allows only 50 a minute.
        posted = await self._with_fallback(
            "chat.postMessage", message, channel=slack_user, unfurl_links=False
        )
        self._posted_at.append(self._now())
        return posted["channel"], posted["ts"]

    async def rewrite(self, channel: str, ts: str, message: Message) -> None:
        self._edited_at.append(self._now())
        await self._with_fallback("chat.update", message, channel=channel, ts=ts)

    async def respond(self, response_url: str, message: Message) -> None:
        try:
            await self._respond(response_url, message)
        except SlackRefusedError:
            # A response URL does not reliably say why it refuses.
            if not message.fallback:
                raise
            await self._respond(response_url, message.simpler_forms()[0])

    async def _respond(self, response_url: str, message: Message) -> None:
        body = message.payload() | {
            "response_type": "ephemeral",
            "replace_original": message.replaces,
        }
        await self._post("response_url", response_url, json=body)

    async def _post(self, name: str, url: str, **content: Any) -> None:
        if (host := urlsplit(url).netloc) not in self._proxies:
            self._proxies[host] = outbound.proxy_for(url)
        content |= {"proxy": self._proxies[host], "ssl": self._client.ssl}
        try:
            async with self._session.post(url, **content) as response:
                answer = await response.text()
        except (aiohttp.ClientError, TimeoutError) as error:
            raise SlackUnavailableError(f"{name}: {outbound.cause_of(error, url)}") from None
        if response.status != 200 or '"ok":false' in answer.replace(" ", ""):
            raise SlackRefusedError(name, f"HTTP {response.status}")

    async def _with_fallback(
        self, method: str, message: Message, **where: Any
    ) -> AsyncSlackResponse:
        *richer, simplest = message, *message.simpler_forms()
        for form in richer:
            try:
                return await self.call(method, **where, **form.payload())
            except SlackRefusedError as error:
                if not error.may_be_about_content:
                    raise
        return await self.call(method, **where, **simplest.payload())

    async def _upload(self, slack_user: str, message: Message) -> None:
        assert message.file is not None
        name, content = message.file.name, message.file.content
        channel = (await self.call("conversations.open", users=slack_user))["channel"]["id"]
        slot = await self.call("files.getUploadURLExternal", filename=name, length=len(content))
        try:
            await self._post("upload", slot["upload_url"], data=content)
        except SlackRefusedError as error:
            if error.code.startswith(("HTTP 5", "HTTP 429")):
                raise SlackUnavailableError(str(error)) from None
            raise
        await self.call(
            "files.completeUploadExternal",
            files=[{"id": slot["file_id"], "title": name}],
            channel_id=channel,
            initial_comment=message.payload()["text"],
        )

    def _translate(self, method: str, error: SlackApiError) -> SlackError:
        response = error.response
        if not isinstance(response, AsyncSlackResponse):  # the body was not JSON
            return SlackUnavailableError(f"{method}: unreadable answer")
        code = response.data.get("error") if isinstance(response.data, dict) else None
        if response.status_code == 429 or code == "ratelimited":
            seconds = str(response.headers.get("Retry-After", ""))
            pause = timedelta(seconds=int(seconds) if seconds.isdigit() else 30)
            self._paused_until[method] = self._now() + pause
            return RateLimitedError(method, pause)
        if code is None or code in _PASSING or response.status_code >= 500:
            return SlackUnavailableError(f"{method}: HTTP {response.status_code}")
        return SlackRefusedError(method, str(code))
