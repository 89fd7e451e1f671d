"""Who may call Calcular now. Each route allows so many calls an hour to the whole company.

Other integrations spend the same quota, and only an answer's headers tell how much. So a route
that has been quiet gets one call at a time until it has answered, and then never more at once
than the margin that is left unspent.
"""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime, timedelta

from ponto.rules.periods import Period
from secullum import NotSentError, Quota, QuotaError, SecullumError
from store.core.transaction import Tx
from store.totals import quota
from store.totals.quota import QuotaCall, QuotaRoute, QuotaWindow

USUAL_LIMIT = 100  # assumed only until Secullum has said what is left
MARGIN = 5
SHARE = 20  # calls an hour for one person: twelve months, and some more
_LIGHT_USE = 4  # a person's first calls may use `_ROOM`
_ROOM = 20  # calls of each route reserved for live queries, not follow-ups or heavy users
# `_ROOM` is released this long before the reset, or it would go to waste
_LAST_MINUTES = timedelta(minutes=5)
_HOUR = timedelta(hours=1)
_COUNT_IS_FRESH = timedelta(seconds=2)
_LONGEST_CALL = timedelta(seconds=15)
_SHORTEST_WINDOW = timedelta(minutes=1)


class BudgetSpentError(Exception):
    """No call can be made before about `until`."""

    def __init__(self, until: datetime) -> None:
        self.until = until


class ShareSpentError(BudgetSpentError):
    """This person has used their share, though there are calls left for others."""


def reserve(
    tx: Tx,
    employee_id: int,
    period: Period,
    routes: Collection[QuotaRoute],
    *,
    is_live: bool,
    viewer: str | None = None,
) -> QuotaCall | None:
    """Claim one call. None means that calls in flight must end first: ask again in a moment.

    A `viewer`, who asks about somebody else, spends a share of their own.
    """
    windows = quota.lock_windows(tx)
    flying = quota.in_flight(tx)
    wanted = (employee_id, period.first, period.last)
    if any((it.employee_id, it.first_day, it.last_day) == wanted for it in flying):
        return None
    made = quota.in_share(tx, employee_id, viewer)
    if len(made) >= SHARE:
        raise ShareSpentError(min(call.expires_at for call in made))
    may_use_room = is_live and len(made) < _LIGHT_USE
    usable = _with_calls_left([windows[it] for it in routes], tx.now, may_use_room=may_use_room)
    for window in usable:
        busy = sum(call.route == window.route for call in flying)
        if busy < _most_at_once(window, tx.now, may_use_room=may_use_room):
            return quota.open_call(
                tx,
                route=window.route,
                employee_id=employee_id,
                slack_user=viewer,
                first_day=period.first,
                last_day=period.last,
                in_flight_until=tx.now + _LONGEST_CALL,
                expires_at=tx.now + _HOUR,
            )
    return None


def settle(tx: Tx, call: QuotaCall, told: Quota | None, *, lag: timedelta) -> bool:
    """Count an answered call. False if its card changed meanwhile.

    `lag` is how far Secullum's clock is behind ours.
    """
    window = _after_a_call(quota.lock_windows(tx)[call.route], told, tx.now, lag)
    quota.save_window(tx, replace(window, heard_at=tx.now))
    return quota.close_call(tx, call)


def settle_failure(
    tx: Tx, call: QuotaCall, error: SecullumError, *, lag: timedelta, is_live: bool
) -> None:
    """Count a failed call against the quota, unless it surely never arrived."""
    window = quota.lock_windows(tx)[call.route]
    never_arrived = isinstance(error, NotSentError)
    if isinstance(error, QuotaError):
        quota.save_window(
            tx, QuotaWindow(call.route, 0, _end_of_refusal(error, tx.now, lag), tx.now)
        )
    elif error.quota or not never_arrived:
        quota.save_window(tx, _after_a_call(window, error.quota, tx.now, lag))
    if never_arrived or not is_live:  # our own retries do not count against the person
        quota.remove_call(tx, call)
    else:
        quota.close_call(tx, call)


def calls_left(tx: Tx) -> dict[str, int]:
    """The calls left on each route, as far as is known."""
    return {route: _left(window, tx.now) for route, window in quota.read_windows(tx).items()}


def time_for(tx: Tx, calls: int) -> timedelta:
    """How long until so many background calls have been made, if nobody else makes any."""
    windows = quota.read_windows(tx)
    current = [it for it in windows.values() if it.is_current(tx.now)]
    hourly = USUAL_LIMIT - _ROOM
    spare = sum(max(it.remaining - _ROOM, 0) for it in current)
    spare += hourly * (len(QuotaRoute) - len(current))
    if calls <= spare:
        return timedelta(0)
    reset = max((it.resets_at or tx.now for it in current), default=tx.now + _HOUR)
    return reset - tx.now + _HOUR * ((calls - spare - 1) // (hourly * len(QuotaRoute)))


def _left(window: QuotaWindow, now: datetime) -> int:
    return window.remaining if window.is_current(now) else USUAL_LIMIT


def _spendable(window: QuotaWindow, now: datetime, *, may_use_room: bool) -> int:
    keeps_room = not may_use_room and window.is_current(now + _LAST_MINUTES)
    return _left(window, now) - (_ROOM if keeps_room else MARGIN)


def _with_calls_left(
    windows: list[QuotaWindow], now: datetime, *, may_use_room: bool
) -> list[QuotaWindow]:
    """The routes that have calls left, those with the most first."""
    usable = [it for it in windows if _spendable(it, now, may_use_room=may_use_room) > 0]
    if not usable:
        raise BudgetSpentError(min(window.resets_at or now for window in windows))
    return sorted(usable, key=lambda window: -_left(window, now))


def _most_at_once(window: QuotaWindow, now: datetime, *, may_use_room: bool) -> int:
    is_fresh = window.heard_at is not None and now - window.heard_at <= _COUNT_IS_FRESH
    if not (is_fresh and window.is_current(now)):
        return 1
    return min(MARGIN, _spendable(window, now, may_use_room=may_use_room))


def _after_a_call(
    window: QuotaWindow, told: Quota | None, now: datetime, lag: timedelta
) -> QuotaWindow:
    told = told or Quota(None, None)
    is_current = window.is_current(now)
    is_from_last_window = is_current and told.reset is not None and told.reset + lag <= now
    if is_from_last_window:
        told = Quota(None, None)
    if told.remaining is None:
        remaining = max(_left(window, now) - 1, 0)
    elif is_current and told.remaining <= window.remaining + MARGIN:
        # Answers arrive out of order, so a small rise is stale. A larger one is a new hour or
        # limit.
        remaining = min(told.remaining, window.remaining)
    else:
        remaining = told.remaining
    if is_current and told.reset is None:
        return replace(window, remaining=remaining)
    return replace(window, remaining=remaining, resets_at=_end_of_window(told.reset, now, lag))


def _end_of_window(reset: datetime | None, now: datetime, lag: timedelta) -> datetime:
    end = (reset or (now - lag).replace(minute=0, second=0, microsecond=0) + _HOUR) + lag
    return min(end, now + _HOUR) if end > now else now + _SHORTEST_WINDOW


def _end_of_refusal(error: QuotaError, now: datetime, lag: timedelta) -> datetime:
    if error.retry_after:
        return now + min(timedelta(seconds=error.retry_after), _HOUR)
    return _end_of_window(error.quota.reset if error.quota else None, now, lag)
