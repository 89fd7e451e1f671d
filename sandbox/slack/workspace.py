"""What Slack remembers, and what the stand-in records about the app."""

from __future__ import annotations

import itertools
import secrets
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sandbox.slack.block_rules import check_blocks, check_view
from sandbox.slack.shapes import Json, ShapeError

APP_ID = "A0SANDBOX"
BOT_ID = "B0SANDBOX"
BOT_USER_ID = "U0SANDBOXBOT"
_LONGEST_TEXT = 40_000


class RefusedError(Exception):
    """Slack says no, with one of its error strings."""

    def __init__(self, error: str, detail: str = "", **extra: Any) -> None:
        super().__init__(error)
        self.error = error
        self.detail = detail
        self.extra = extra


@dataclass(frozen=True)
class Refusal:
    """Something that the app did wrong. `method` may also be "ack" or "response_url"."""

    method: str
    error: str
    detail: str = ""


@dataclass(eq=False, repr=False, kw_only=True)
class Account:
    """A person's profile. Its fields may be changed at any time."""

    workspace: Workspace[Any]
    id: str
    name: str
    email: str | None
    locale: str
    guest: bool
    team_id: str
    email_confirmed: bool | None
    deleted: bool
    is_bot: bool

    # On Enterprise Grid, another workspace of theirs, which Slack names in place of `team_id`.
    other_team_id: str | None = None

    @property
    def channel(self) -> str:
        """The id of the person's conversation with the app."""
        return f"D{self.id[1:]}"

    @property
    def handle(self) -> str:
        return self.name.lower().replace(" ", ".")


AccountT = TypeVar("AccountT", bound=Account)


class Workspace(Generic[AccountT]):
    team_id = "T0SANDBOX"

    def __init__(self, clock: Callable[[], float], patience: float) -> None:
        self.clock = clock
        self.wall_clock = clock  # dates messages; `clock` runs the time limits
        self.patience = patience
        self.ack_seconds = 3.0
        self.trigger_seconds = 3.0
        self.refused_blocks: set[str] = set()
        self.largest_ack = 20_480  # bytes of a Socket Mode frame
        self.closes_on_large_ack = False  # else it is only dropped; both have been reported
        self.enterprise_id: str | None = None  # set on Enterprise Grid

        self.refusals: list[Refusal] = []
        self.methods_called: Counter[str] = Counter()
        self.surfaces: list[Json] = []

        self.users: dict[str, AccountT] = {}
        self.users_by_channel: dict[str, AccountT] = {}
        self._triggers: dict[str, tuple[AccountT, float] | None] = {}
        self._serial = itertools.count(1)

    def new_id(self, prefix: str) -> str:
        return f"{prefix}{next(self._serial):010d}"

    def new_ts(self) -> str:
        return f"{int(self.wall_clock())}.{next(self._serial) % 1_000_000:06d}"

    def name_of(self, user_id: str) -> str:
        return self.users[user_id].name if user_id in self.users else user_id

    def new_trigger(self, user: AccountT) -> str:
        trigger_id = f"{self.new_ts()}.{secrets.token_hex(16)}"
        self._triggers[trigger_id] = user, self.clock()
        return trigger_id

    def spend_trigger(self, trigger_id: str) -> AccountT:
        if trigger_id not in self._triggers:
            raise RefusedError("invalid_trigger_id")
        trigger = self._triggers[trigger_id]
        if trigger is None:
            raise RefusedError("exchanged_trigger_id")
        user, issued_at = trigger
        if self.clock() - issued_at > self.trigger_seconds:
            raise RefusedError("expired_trigger_id")
        self._triggers[trigger_id] = None
        return user

    def record(self, method: str, refused: RefusedError) -> None:
        self.refusals.append(Refusal(method, refused.error, refused.detail))

    def admit_message(self, arguments: Json) -> Json:
        """Record a message's content, and return it if Slack would take it."""
        content = {key: arguments[key] for key in ("text", "blocks") if arguments.get(key)}
        if not content:
            raise RefusedError("no_text")
        self.surfaces.append(content)
        if not isinstance(content.get("text", ""), str):
            raise RefusedError("invalid_arguments", "text must be a string")
        if len(content.get("text", "")) > _LONGEST_TEXT:
            raise RefusedError("msg_too_long")
        try:
            check_blocks(content.get("blocks", []), self.refused_blocks)
        except ShapeError as fault:
            raise RefusedError("invalid_blocks", str(fault)) from None
        return content

    def admit_view(self, view: Any, kind: str) -> Json:
        """Record a view, and return it if Slack would take it."""
        if isinstance(view, dict):
            self.surfaces.append(view)
        try:
            check_view(view, kind, self.refused_blocks)
        except ShapeError as fault:
            raise RefusedError("invalid_arguments", str(fault)) from None
        return dict(view)
