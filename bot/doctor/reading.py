"""One read of Secullum: both the parsed value and the raw answers."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, Generic, TypeVar

from bot.doctor.shapes import Flaw, flaws_in, rows_of
from secullum import SecullumError
from secullum.recording import Answer, recording

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Reading(Generic[T_co]):
    asked_at: datetime
    answered_at: datetime
    answers: list[Answer]  # the client may ask again, or by another number
    value: T_co | None
    error: SecullumError | None

    @property
    def status(self) -> int | None:
        return self.answers[-1].status if self.answers else None

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        return rows_of(self._success) if self._success else []

    @cached_property
    def flaws(self) -> list[Flaw]:
        return flaws_in(self._success) if self._success else []

    @property
    def trouble(self) -> str | None:
        """Why the bot cannot rely on this answer."""
        if grave := [flaw.text for flaw in self.flaws if flaw.is_grave or self.error]:
            return "; ".join(grave)
        return str(self.error) if self.error else None

    @property
    def _success(self) -> Answer | None:
        return next((it for it in reversed(self.answers) if 200 <= it.status < 300), None)


async def take_reading(ask: Callable[[], Awaitable[T]], now: Callable[[], datetime]) -> Reading[T]:
    asked_at = now()
    with recording() as answers:
        try:
            value = await ask()
        except SecullumError as error:
            return Reading(asked_at, now(), answers, None, error)
    return Reading(asked_at, now(), answers, value, None)
