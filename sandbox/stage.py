"""The stand-ins side by side, and the settings that point a bot at them."""

import secrets
from collections.abc import Callable
from contextlib import AsyncExitStack
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

from sandbox.secullum import Employee, SecullumStandIn
from sandbox.slack import SlackStandIn, User


class Stage:
    """`folder` is where the bot keeps its database."""

    def __init__(
        self, folder: Path, now: Callable[[], datetime] = lambda: datetime.now(UTC)
    ) -> None:
        self.folder = folder
        self.secullum = SecullumStandIn(now)
        self.slack = SlackStandIn()
        self.slack.wall_clock = lambda: now().timestamp()
        self.admins: list[User] = []
        self._secret_key = secrets.token_hex(24)
        self._servers = AsyncExitStack()

    async def __aenter__(self) -> Self:
        await self._servers.enter_async_context(self.secullum)
        await self._servers.enter_async_context(self.slack)
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._servers.aclose()

    def join_slack(self, employee: Employee, **profile: Any) -> User:
        """Give an employee a Slack account, by default with the e-mail that Secullum has."""
        profile.setdefault("email", employee.email or None)
        return self.slack.add_user(employee.name, **profile)

    def settings(self, *, http: bool = False, **overrides: str) -> dict[str, str]:
        way_in = (
            {"SLACK_SIGNING_SECRET": self.slack.signing_secret}
            if http
            else {"SLACK_APP_TOKEN": self.slack.app_token}
        )
        return {
            **way_in,
            "SLACK_BOT_TOKEN": self.slack.bot_token,
            "SLACK_API_URL": self.slack.api_url,
            "SECULLUM_USERNAME": self.secullum.username,
            "SECULLUM_PASSWORD": self.secullum.password,
            "SECULLUM_AUTH_URL": self.secullum.auth_url,
            "SECULLUM_API_URL": self.secullum.api_url,
            "DATABASE_URL": f"sqlite:///{self.folder / 'pontobot.db'}",
            "PONTO_SECRET_KEY": self._secret_key,
            "PONTO_ADMINS": ",".join(admin.id for admin in self.admins),
            "PONTO_PORT": "0",
            **overrides,
        }
