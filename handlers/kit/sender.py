"""Every call to Slack. It never repeats one by itself, and a 429 pauses that method for all."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

import aiohttp
from slack_sdk.errors import SlackApiError
from slack_sdk.web.async_client import AsyncWebClient
from slack_sdk.web.async_slack_response import AsyncSlackResponse

from handlers.kit.answers import Message

TIMEOUT = timedelta(seconds=10)
_BAD_CONTENT = ("invalid_blocks", "invalid_blocks_format", "invalid_arguments", "msg_too_long")
_BAD_TOKEN = ("invalid_auth", "token_revoked", "token_expired", "account_inactive")
_PASSING = ("internal_error", "fatal_error", "service_unavailable", "request_timeout")


class SlackError(Exception):
    """Its text holds no message and no URL."""


class SlackUnavailableError(SlackError):
    """Try again later. Unless Slack could not be reached, the call may have had its effect."""


class RateLimitedError(SlackUnavailableError):
    def __init__(self, method: str, retry_after: timedelta) -> None:
        super().__init__(f"{method}: rate limited")
        self.retry_after = retry_after


class SlackRefusedError(SlackError):
    def __init__(self, method: str, code: str) -> None:
        super().__init__(f"{method}: {code}")
        self.code = code

    @property
    def is_about_content(self) -> bool:
        return self.code in _BAD_CONTENT


class Sender:
    def __init__(self, token: str, api_url: str, now: Callable[[], datetime]) -> None:
        self.api_url = api_url
        self._now = now
        self._session = aiohttp.ClientSession(
            timeout=aiohttp.ClientTimeout(total=TIMEOUT.total_seconds()), trust_env=True
        )
        # The SDK's default handler repeats a call after a disconnect, which can post twice.
        self._client = AsyncWebClient(token, api_url, session=self._session, retry_handlers=[])
        self._paused_until: dict[str, datetime] = {}
        self.can_dm = True

    async def close(self) -> None:
        await self._session.close()

    def is_paused(self, method: str) -> bool:
        return self._paused_until.get(method, self._now()) > self._now()

    async def call(self, method: str, **arguments: Any) -> AsyncSlackResponse:
        """`method` is Slack's name for it, such as `users.info`."""
        if self.is_paused(method):
            raise RateLimitedError(method, self._paused_until[method] - self._now())
        try:
            response: AsyncSlackResponse = await getattr(self._client, method.replace(".", "_"))(
                **arguments
            )
        except SlackApiError as error:
            raise self._translate(method, error) from None
        except (aiohttp.ClientError, TimeoutError) as error:
            raise SlackUnavailableError(f"{method}: {type(error).__name__}") from None
        if "app_token" not in arguments:
            self.can_dm = True
        return response

    async def post(self, slack_user: str, message: Message) -> tuple[str, str] | None:
        """Send a DM. Gives its channel and timestamp, unless it is a file."""
        if message.file:
            await self._upload(slack_user, message)
            return None
        # Posting to the user's id spares conversations.open, which allows only 50 a minute.
        posted = await self._with_fallback(
            "chat.postMessage", message, channel=slack_user, unfurl_links=False
        )
        return posted["channel"], posted["ts"]

    async def rewrite(self, channel: str, ts: str, message: Message) -> None:
        await self._with_fallback("chat.update", message, channel=channel, ts=ts)

    async def respond(self, response_url: str, message: Message) -> None:
        try:
            await self._respond(response_url, message)
        except SlackRefusedError:
            # A response URL does not reliably say why it refuses.
            if not message.fallback:
                raise
            await self._respond(response_url, message.simplified())

    async def _respond(self, response_url: str, message: Message) -> None:
        body = message.payload() | {
            "response_type": "ephemeral",
            "replace_original": message.replaces,
        }
        await self._post("response_url", response_url, json=body)

    async def _post(self, name: str, url: str, **content: Any) -> None:
        try:
            async with self._session.post(url, **content) as response:
                answer = await response.text()
        except (aiohttp.ClientError, TimeoutError) as error:
            raise SlackUnavailableError(f"{name}: {type(error).__name__}") from None
        if response.status != 200 or '"ok":false' in answer.replace(" ", ""):
            raise SlackRefusedError(name, f"HTTP {response.status}")

    async def _with_fallback(
        self, method: str, message: Message, **where: Any
    ) -> AsyncSlackResponse:
        try:
            return await self.call(method, **where, **message.payload())
        except SlackRefusedError as error:
            if not error.is_about_content:
                raise
        return await self.call(method, **where, **message.simplified().payload())

    async def _upload(self, slack_user: str, message: Message) -> None:
        assert message.file is not None
        name, content = message.file.name, message.file.content
        channel = (await self.call("conversations.open", users=slack_user))["channel"]["id"]
        slot = await self.call("files.getUploadURLExternal", filename=name, length=len(content))
        await self._post("upload", slot["upload_url"], data=content)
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
        if code in _BAD_TOKEN and method != "apps.connections.open":
            self.can_dm = False
        return SlackRefusedError(method, code)
