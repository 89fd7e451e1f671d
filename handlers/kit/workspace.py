"""Slack's users, converted to the directory's types."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from typing import Any

from handlers.kit.scopes import EMAILS, missing_scopes
from handlers.kit.sender import RateLimitedError, Sender, SlackError, SlackRefusedError
from ponto.people.directory import WorkspaceUnavailableError
from ponto.people.linking import normal_email
from store.core.database import Database
from store.people import members
from store.people.members import Member, Standing

_PAGE = 500
_MOST_WAITS = 10
_LOOK_UP_SECONDS = 1  # of Slack's three-second limit


async def user_pages(sender: Sender) -> AsyncIterator[Any]:
    page = await _page(sender, None)
    yield page
    while cursor := (page.get("response_metadata") or {}).get("next_cursor"):
        page = await _page(sender, cursor)
        yield page


async def _page(sender: Sender, cursor: str | None) -> Any:
    for _ in range(_MOST_WAITS):
        try:
            return await sender.call("users.list", cursor=cursor, limit=_PAGE, include_locale=True)
        # listing a large workspace exceeds the per-minute limit
        except RateLimitedError as error:
            await asyncio.sleep(error.retry_after.total_seconds())
        except SlackError as error:
            raise WorkspaceUnavailableError(str(error)) from None
    raise WorkspaceUnavailableError("users.list: rate limited")


class SlackWorkspace:
    def __init__(self, sender: Sender, db: Database, enterprise_id: str | None) -> None:
        self._db = db
        self._sender = sender
        self._enterprise_id = enterprise_id
        self.team_id: str | None = None  # known once the bot has started

    def is_ours(self, team_id: str | None, enterprise_id: str | None) -> bool:
        """Whether they belong here. On Enterprise Grid their home team may be another."""
        if self._enterprise_id and enterprise_id == self._enterprise_id:
            return True
        return team_id is not None and team_id == self.team_id

    async def has_member(self, slack_user: str) -> bool:
        """Check our copy, so that a punch waits for no call. Ask Slack about anybody else."""
        member = await self._db.read(
            lambda tx: members.get(tx, slack_user), patience=_LOOK_UP_SECONDS, urgent=True
        )
        if member is None:
            with contextlib.suppress(TimeoutError, WorkspaceUnavailableError):
                member = await asyncio.wait_for(self.member(slack_user), _LOOK_UP_SECONDS)
        return member is not None and member.standing in (Standing.FULL, Standing.GUEST)

    async def is_news(self, user: dict[str, Any]) -> bool:
        """Whether an event's user differs from our copy. Most only change a status or a picture."""
        told = self._member(user)
        known = await self._db.read(lambda tx: members.get(tx, told.id))
        if known is None:
            return told.standing in (Standing.FULL, Standing.GUEST)
        return (told.standing, told.email, told.name) != (known.standing, known.email, known.name)

    async def members(self) -> list[Member]:
        found: list[Member] = []
        async for page in user_pages(self._sender):
            found += [self._member(user) for user in page["members"] if not user.get("is_bot")]
        if EMAILS in missing_scopes(page.headers):
            # Slack refuses nothing: it leaves every address out, and nobody is linked.
            await self._sender.note_lockout("users.list", "missing_scope")
        return found

    async def member(self, slack_user: str) -> Member | None:
        try:
            answer = await self._sender.call("users.info", user=slack_user, include_locale=True)
        except SlackError as error:
            if isinstance(error, SlackRefusedError) and error.code == "user_not_found":
                return None
            raise WorkspaceUnavailableError(str(error)) from None
        return self._member(answer["user"])

    def _member(self, user: dict[str, Any]) -> Member:
        profile = user.get("profile") or {}
        is_confirmed = user.get("is_email_confirmed") is not False
        return Member(
            id=user["id"],
            name=profile.get("real_name") or user.get("real_name") or user.get("name") or "",
            email=normal_email(profile.get("email")) if is_confirmed else None,
            locale=user.get("locale"),
            standing=self._standing(user),
        )

    def _standing(self, user: dict[str, Any]) -> Standing:
        on_grid = user.get("enterprise_user") or {}
        teams = [user.get("team_id", self.team_id), *(on_grid.get("teams") or ())]
        if user.get("deleted"):
            return Standing.DEACTIVATED
        if user.get("is_stranger") or user.get("is_bot"):
            return Standing.OUTSIDER
        if not any(self.is_ours(team, on_grid.get("enterprise_id")) for team in teams):
            return Standing.OUTSIDER
        if user.get("is_restricted") or user.get("is_ultra_restricted"):
            return Standing.GUEST
        return Standing.FULL
