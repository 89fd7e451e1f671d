"""One request from Slack, as a handler sees it."""

import time
from dataclasses import dataclass
from datetime import date, datetime
from datetime import time as time_of_day
from typing import Any

from handlers.kit.text import Translator
from ponto.core.errors import NotAllowedError
from ponto.people.actors import Actor
from ponto.rules.phrases import Phrase

_SAFE_TO_ACK_SECONDS = 2.2
_LARGEST_ID = 2**63 - 1


@dataclass(frozen=True)
class Form:
    """The values in a form, by field name. A field left empty gives None."""

    values: dict[str, dict[str, dict[str, Any]]]

    def _value(self, name: str, key: str) -> Any:
        return next(iter(self.values.get(name, {}).values()), {}).get(key)

    def text(self, name: str) -> str | None:
        return (self._value(name, "value") or "").strip() or None

    def choice(self, name: str) -> str | None:
        return (self._value(name, "selected_option") or {}).get("value")

    def choices(self, name: str) -> list[str]:
        return [option["value"] for option in self._value(name, "selected_options") or ()]

    def user(self, name: str) -> str | None:
        return self._value(name, "selected_user") or None

    def users(self, name: str) -> list[str]:
        return list(self._value(name, "selected_users") or ())

    def date(self, name: str) -> date | None:
        try:
            return date.fromisoformat(self._value(name, "selected_date") or "")
        except ValueError:
            return None

    def time(self, name: str) -> time_of_day | None:
        try:
            return time_of_day.fromisoformat(self._value(name, "selected_time") or "")
        except ValueError:
            return None


@dataclass(frozen=True)
class Call:
    actor: Actor
    t: Translator
    value: str  # a command's argument (folded), a button's value or a form's state
    key: str  # the same for a redelivery of this request, and for nothing else
    received_at: datetime
    started: float  # time.monotonic() on receipt
    body: dict[str, Any]
    can_dm: bool  # false while Slack is known to refuse the bot's DMs, as with a revoked token
    phrase: Phrase  # what was typed, understood; empty for a click or a form

    @property
    def id(self) -> int:
        """`value` as a row's id. The handler must still check that this person may use it."""
        if not (self.value.isascii() and self.value.isdigit()) or int(self.value) > _LARGEST_ID:
            raise NotAllowedError
        return int(self.value)

    @property
    def form(self) -> Form:
        return Form(((self.body.get("view") or {}).get("state") or {}).get("values") or {})

    @property
    def seconds_to_ack(self) -> float:
        return max(_SAFE_TO_ACK_SECONDS - (time.monotonic() - self.started), 0.3)
