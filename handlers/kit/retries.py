"""When a notice that was not delivered is tried again, and whether later ones wait for it."""

import logging
from datetime import datetime, timedelta

from handlers.kit.delivery_faults import DmStuck
from handlers.kit.lockouts import POST, Lockouts
from handlers.kit.sender import RateLimitedError, SlackRefusedError, SlackUnavailableError
from ponto.core.context import Context
from ponto.core.jobs import retry_delay
from ponto.people.hr import tell_hr
from store.core import notices
from store.core.notices import NoticeRow
from store.core.transaction import Tx

log = logging.getLogger(__name__)

_MINUTE = timedelta(minutes=1)
_LONGEST_WAIT = timedelta(hours=1)
_LONG_OUTAGE = timedelta(minutes=30)
# Both count only a notice's own failures, not those during a Slack outage.
STUCK_AFTER = 5  # a quarter of an hour
_GIVE_UP_AFTER = 78  # three days
_PEOPLE_IN_A_LOCKOUT = 3


class Retries:
    """Tells a Slack outage, which is waited out in order, from a fault in one notice."""

    def __init__(self, context: Context, lockouts: Lockouts) -> None:
        self._context = context
        self._lockouts = lockouts
        self._delivered_at: datetime | None = None
        self._refused: set[str] = set()  # the recipients of new notices, since the last delivery

    def note_delivery(self) -> None:
        self._delivered_at = self._context.clock.now()
        self._refused.clear()

    async def put_off(self, notice: NoticeRow, error: Exception) -> bool:
        """Schedule a retry. False if the notice is not worth one."""
        now = self._context.clock.now()
        if isinstance(error, RateLimitedError):
            delay = error.retry_after
            await self._wait(notice, delay, now + delay if error.method != POST else None)
        elif isinstance(error, SlackRefusedError) and error.is_about_setup:
            await self._wait(notice, _MINUTE, None if self._lockouts.dms_refused_at else now)
        elif isinstance(error, SlackUnavailableError) and not self._others_get_through(notice, now):
            await self._wait_for_slack(notice, now)
        else:
            return await self._count_failure(notice, error)
        return True

    def _others_get_through(self, notice: NoticeRow, now: datetime) -> bool:
        """Whether another DM got through well after this began to fail, near its last try."""
        since = notice.created_at + _MINUTE
        if notice.failures:
            since = max(since, now - 2 * _backoff(notice.failures))
        return self._delivered_at is not None and self._delivered_at >= since

    async def _wait_for_slack(self, notice: NoticeRow, now: datetime) -> None:
        age = now - notice.created_at
        if notice.failures:
            delay = min(max(_backoff(notice.failures), age / 2), _LONGEST_WAIT)
            await self._wait(notice, delay, now + delay)
        else:
            # After a minute, the person's next notice gets a try after each of this one's. If Slack
            # is down that fails too, so the order is kept.
            delay = _MINUTE if age > _LONG_OUTAGE else retry_delay(notice.claims)
            await self._wait(notice, delay, now if age >= _MINUTE else None)

    async def _wait(self, notice: NoticeRow, delay: timedelta, until: datetime | None) -> None:
        """Delay the notice. The person's later ones that are due by `until` go ahead meanwhile."""
        await self._context.db.write(
            lambda tx: notices.change(tx, notice, due_at=tx.now + delay, yields_until=until)
        )

    async def _count_failure(self, notice: NoticeRow, error: Exception) -> bool:
        failures = notice.failures + 1
        code = error.code if isinstance(error, SlackRefusedError) else type(error).__name__
        if failures == 1 and isinstance(error, SlackRefusedError):
            self._refused.add(notice.recipient)
            # an unknown error code that affects everybody
            if len(self._refused) >= _PEOPLE_IN_A_LOCKOUT:
                self._lockouts.note_refusal(POST, code)
        is_alone = len(self._refused) < _PEOPLE_IN_A_LOCKOUT
        if is_alone and failures >= _GIVE_UP_AFTER:
            log.error("gave up on a notice", extra={"notice": notice.id, "code": code})
            return False

        def work(tx: Tx) -> None:
            due_at = tx.now + _backoff(failures)
            notices.change(tx, notice, due_at=due_at, yields_until=due_at, failures=failures)
            if is_alone and failures == STUCK_AFTER and notice.kind != DmStuck.kind:
                stuck = DmStuck(slack_user=notice.recipient, code=code)
                tell_hr(tx, self._context, stuck, once=f"dm stuck:{notice.recipient}:{code}")

        await self._context.db.write(work)
        return True


def _backoff(failures: int) -> timedelta:
    return min(_MINUTE * (1 << min(failures - 1, 10)), _LONGEST_WAIT)
