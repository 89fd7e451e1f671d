"""Whether a `DataHoraServidor` is the time now, and no placeholder, bare date or cached copy."""

from datetime import UTC, datetime, time, timedelta

from pydantic import BaseModel

import secullum
from store.core import named_values
from store.core.transaction import Tx

_WATCHED = "server_time_watched"
_HOUR = timedelta(hours=1)
_TICK = timedelta(seconds=65)  # even a clock that shows only minutes has moved by then
_NEAR = timedelta(minutes=45)
_UTC_OFFSETS = [hours * _HOUR for hours in (-5, -4, -3, -2, 0)]  # Brazil's, and UTC itself


class ImplausibleTimeError(secullum.OutcomeUnknownError):
    """The time counts as unread. The rest of the answer is good."""

    def __init__(self, settings: secullum.PunchSettings) -> None:
        super().__init__("Secullum's DataHoraServidor is not the current time")
        self.settings = settings


class _Glance(BaseModel):
    employee_id: int
    shown: datetime
    at: datetime
    is_running: bool | None = None


def is_plausible(server_time: datetime, own_time: datetime, now: datetime) -> bool:
    shown, utc = server_time.replace(tzinfo=None), now.astimezone(UTC).replace(tzinfo=None)
    if shown.time() == time():  # a date alone, unless it really is midnight
        return abs(shown - own_time) <= _TICK
    clocks = [own_time, *(utc + offset for offset in _UTC_OFFSETS)]
    return any(abs(shown - clock) <= _NEAR for clock in clocks)


def watch(tx: Tx, employee_id: int, shown: datetime, at: datetime) -> bool | None:
    """Whether the clock runs, judged by an earlier reading for anybody. None: too soon to tell."""
    stored = named_values.get(tx, _WATCHED)
    last = _Glance.model_validate(stored) if stored else None
    is_running = None
    if last:
        passed = at - last.at
        lost = (passed - (shown - last.shown) + _TICK) % _HOUR  # whole hours are zones
        keeps_pace = lost <= 2 * _TICK
        if passed < _TICK:
            return last.is_running if keeps_pace else None
        if shown == last.shown and (employee_id == last.employee_id or not keeps_pace):
            return False
        is_running = (keeps_pace and shown != last.shown) or None
    glance = _Glance(employee_id=employee_id, shown=shown, at=at, is_running=is_running)
    named_values.put(tx, _WATCHED, glance.model_dump(mode="json"))
    return is_running
