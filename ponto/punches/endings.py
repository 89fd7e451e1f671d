"""Every punch ends here, in the same transaction as the notice that tells its owner."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from ponto.core.context import Context
from ponto.core.notices import Notice, notify
from ponto.people.hr import tell_hr
from ponto.people.owners import account_of
from ponto.punches.clocks import LARGEST_DRIFT, StampClocks
from ponto.punches.demands import PunchDemands
from ponto.punches.known_days import KnownDays
from ponto.punches.notices import OwnerUnreachable, PunchAccepted, PunchFailed
from ponto.punches.refusals import demands_named_in
from ponto.punches.warnings import lateness_of, warn_of_ending
from ponto.rules.day import Step
from ponto.rules.documents import redact
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import HELD, Punch, PunchState, Trouble

_PROMPT_VERDICT = timedelta(minutes=10)


def tell_owner(
    tx: Tx, punch: Punch, notice: Notice, *, once: str | None = None, topic: str | None = None
) -> bool:
    """Notify the punch's owner. False if they no longer have a Slack account."""
    account = account_of(tx, punch.employee_id, punch.slack_user)
    if account:
        notify(tx, account, notice, once=once, topic=topic)
    return account is not None


class Endings:
    def __init__(self, context: Context, demands: PunchDemands, days: KnownDays) -> None:
        self._context = context
        self._demands = demands
        self._days = days
        self._clocks = StampClocks(context)
        self.listeners: list[Callable[[Tx, Punch], None]] = []

    def end(
        self,
        tx: Tx,
        punch: Punch,
        state: PunchState,
        *,
        reason: str | None = None,
        entry_at: datetime | None = None,
        listed: bool = False,
        employee: Employee | None = None,
    ) -> bool:
        """End the punch. False, with nothing done, if it has changed since it was read."""
        employee = employee or employees.get(tx, punch.employee_id)
        reason = redact(reason) if reason else None
        if not (punch.offline or entry_at):  # a correction is typed on the card's clock
            punch = replace(punch, stamp=self._clocks.on_the_card(tx, employee, punch))
        step = None if state == PunchState.ACCEPTED else self._days.step_of(tx, employee, punch)
        ended = punches.change(
            tx,
            punch,
            state=state,
            due_at=None,
            evidence=None,
            reason=reason,
            entry_at=entry_at or punch.entry_at,
            listed=listed,
            stamp=_stamp(punch, state, entry_at),
            trouble=lateness_of(tx, self._context, punch, state, reason) or punch.denial,
        )
        if ended is None:
            return False
        self._tell(tx, ended, employee, step)
        warn_of_ending(tx, self._context, ended, employee)
        for listener in self.listeners:
            listener(tx, ended)
        return True

    def abandon(self, tx: Tx, punch: Punch) -> None:
        """End a punch that keeps failing in our own code. It runs as little of that as it can."""
        state = PunchState.EXPIRED if punch.state in HELD else PunchState.UNCONFIRMED
        if punches.change(tx, punch, state=state, due_at=None, evidence=None, trouble=None):
            tell_owner(tx, punch, PunchFailed(stamp=punch.stamp, state=state))

    def _tell(self, tx: Tx, ended: Punch, employee: Employee, step: Step | None) -> None:
        clicked = self._context.clock.of(employee).local(ended.created_at).replace(microsecond=0)
        own_time = clicked if abs(clicked - ended.stamp) > LARGEST_DRIFT else None
        if ended.state == PunchState.ACCEPTED:
            naming, lines = self._days.verdict(tx, employee, ended)
            accepted = PunchAccepted(
                punch_id=ended.id,
                naming=naming,
                lines=lines,
                stamp=ended.stamp,
                own_time=own_time,
                was_delayed=ended.delay_told,
                was_slow=tx.now - ended.created_at > _PROMPT_VERDICT,
            )
            topic = f"day:{employee.id}:{naming.day}" if lines else None
            tell_owner(tx, ended, accepted, topic=topic)
            return
        lacked = demands_named_in(ended.reason or "")
        self._demands.learn(tx, ended.employee_id, lacked)
        failed = PunchFailed(
            punch_id=ended.id,
            stamp=ended.stamp,
            own_time=own_time,
            state=ended.state,
            step=step,
            reason=ended.reason,
            lacked=lacked,
            can_meet=all(map(self._demands.can_meet, lacked)),
            was_too_late=ended.trouble == Trouble.LATENESS,
            may_be_too_late=ended.trouble == Trouble.MAYBE_LATENESS,
            recorded_at=ended.entry_at if ended.state == PunchState.MISTIMED else None,
        )
        if not tell_owner(tx, ended, failed):
            tell_hr(tx, self._context, OwnerUnreachable(name=employee.name, stamp=ended.stamp))


def _stamp(punch: Punch, state: PunchState, entry_at: datetime | None) -> datetime:
    """The time to report: the one that the owner saw, unless the card will show another minute."""
    if entry_at is None or state == PunchState.MISTIMED:
        return punch.stamp
    return punch.stamp if entry_at.replace(second=0) == punch.stamp.replace(second=0) else entry_at
