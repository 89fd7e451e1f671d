"""Binding a Risk Manager login to a Slack user.

Risk Manager may not echo `state`, and its redirect cannot carry a nonce. So a single-use link is
traded for a cookie that identifies the login. That stops neither a forwarded link nor a planted
code, so both accounts must also have the same e-mail.
"""

import secrets
from dataclasses import dataclass
from datetime import timedelta
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError, UserError
from ponto.core.notices import Notice, notify
from ponto.people.directory import Workspace
from ponto.people.linking import normal_email
from ponto.risk.leavers import has_left
from ponto.risk.watch import look_soon
from riskmanager import RiskManager
from store.core import audit, page_tokens
from store.core.transaction import Tx
from store.people import members
from store.people.members import Standing
from store.risk import risk_accounts

PAGES = "/riskmanager"
LIFE = timedelta(minutes=10)
_LINK, _LOGIN = "risk.link", "risk.login"


class NoPublicUrlError(UserError):
    pass


class NoSlackEmailError(UserError):
    """Slack has no confirmed e-mail to compare with Risk Manager's."""


class LoginSpentError(UserError):
    """The link or the login is unknown, used or too old."""


class LoginDeclinedError(UserError):
    pass


class OtherAccountError(UserError):
    """The Risk Manager account does not have the Slack user's e-mail."""


class Connected(Notice):
    kind: ClassVar[str] = "risk.connected"
    name: str


@dataclass(frozen=True)
class Login:
    cookie: str
    authorize_url: str


class Connecting:
    def __init__(self, context: Context, client: RiskManager, workspace: Workspace) -> None:
        self._context = context
        self._db = context.db
        self._client = client
        self._workspace = workspace

    @property
    def pages_url(self) -> str:
        if self._context.policy.public_url is None:
            raise NoPublicUrlError
        return self._context.policy.public_url + PAGES

    @property
    def _way_back(self) -> str:
        return f"{self.pages_url}/callback"

    async def new_link(self, slack_user: str) -> str:
        address = f"{self.pages_url}/connect/"
        member = await self._db.read(lambda tx: members.get(tx, slack_user))
        await self._check(slack_user, member.email if member else None)
        return address + await self._db.write(
            lambda tx: page_tokens.issue(tx, _LINK, slack_user, {}, LIFE)
        )

    async def begin(self, link: str) -> Login:
        state = secrets.token_urlsafe(16)
        page_token = await self._spend(_LINK, link)
        cookie = await self._db.write(
            lambda tx: page_tokens.issue(tx, _LOGIN, page_token.slack_user, {"state": state}, LIFE)
        )
        return Login(cookie, self._client.authorize_url(self._way_back, state))

    async def finish(self, cookie: str, code: str | None, state: str | None) -> str:
        """Finish the login, and return the name of the connected account."""
        login = await self._spend(_LOGIN, cookie)
        if state and state != login.facts["state"]:
            raise LoginSpentError
        if not code:
            raise LoginDeclinedError
        member = await self._workspace.member(login.slack_user)
        if member is None or member.standing not in (Standing.FULL, Standing.GUEST):
            raise NotAllowedError
        email = await self._check(member.id, member.email)
        token = await self._client.exchange_code(code, self._way_back)
        me = await self._client.as_user(token).me()
        if normal_email(me.email) != email:
            raise OtherAccountError

        def keep(tx: Tx) -> None:
            risk_accounts.replace(tx, member.id, email, token.model_dump(mode="json"))
            audit.record(
                tx, member.id, "risk.connected", slack_user=member.id, details={"person": me.id}
            )
            notify(tx, member.id, Connected(name=me.name))
            look_soon(tx, member.id)

        await self._db.write(keep)
        return me.name

    async def _spend(self, purpose: str, token: str) -> page_tokens.PageToken:
        # Check with a read first, so that made-up tokens cannot keep the writer from punches.
        is_known = await self._db.read(lambda tx: page_tokens.peek(tx, purpose, token))
        page_token = is_known and await self._db.write(
            lambda tx: page_tokens.spend(tx, purpose, token)
        )
        if page_token is None:
            raise LoginSpentError
        return page_token

    async def _check(self, slack_user: str, email: str | None) -> str:
        if await self._db.read(lambda tx: has_left(tx, slack_user, email, self._context.clock)):
            raise NotAllowedError
        if email is None:
            raise NoSlackEmailError
        return email
