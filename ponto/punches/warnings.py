"""Tells HR, once, when punches suffer from the way that Secullum or the bot is set up."""

import logging
from datetime import UTC, date, datetime, time, timedelta
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.jobs import Job, Run, enqueue
from ponto.people.hr import tell_hr
from ponto.punches import refusals
from ponto.punches.clocks import LARGEST_DRIFT
from ponto.punches.habits import ListFault, Offline, known_habits, learn
from ponto.punches.notices import Affected, LatePunchesLost, SetupCause, SetupWarning
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import LATENESS, Punch, PunchState, Trouble

log = logging.getLogger(__name__)

_TURNED_DOWN = (PunchState.REJECTED_AT_ONCE, PunchState.REJECTED)
_GATHER_FOR = timedelta(seconds=10)
_MOST_NAMED = 40


class ReportLatePunches(Job):
    kind: ClassVar[str] = "punch.report_late"
    day: date


def lateness_of(
    tx: Tx, context: Context, punch: Punch, state: PunchState, reason: str | None
) -> Trouble | None:
    """Whether it failed, or may have, because Secullum takes no punch with its own time."""
    if state == PunchState.TOO_LATE:
        return Trouble.LATENESS if context.policy.offline_punches else None
    if not punch.offline or state == PunchState.ACCEPTED:
        return None
    if state == PunchState.MISTIMED or refusals.names_lateness(reason or ""):
        return Trouble.LATENESS
    if known_habits(tx).offline == Offline.KEPT or refusals.names_a_cause(reason or ""):
        return None
    has_vanished = state == PunchState.UNCONFIRMED and punch.acknowledged and not punch.listed
    is_unexplained = state == PunchState.REJECTED and not reason
    may_be = state == PunchState.REJECTED_AT_ONCE or is_unexplained or has_vanished
    return Trouble.MAYBE_LATENESS if may_be else None


def warn_of_ending(tx: Tx, context: Context, ended: Punch, employee: Employee) -> None:
    if ended.trouble in LATENESS:
        if ended.state in _TURNED_DOWN:
            learn(tx, known_habits(tx), lambda it: it.with_offline(Offline.REFUSED, tx.now))
        day = ended.stamp.date()
        enqueue(tx, ReportLatePunches(day=day), key=_next_report(tx, day), delay=_GATHER_FOR)
    elif cause := _cause(context, ended, employee):
        ahead = ended.stamp - context.clock.of(employee).local(ended.created_at)
        warning = SetupWarning(
            cause=cause, name=employee.name, minutes_ahead=round(ahead / timedelta(minutes=1))
        )
        scope = {SetupCause.SHARED_NUMBER: employee.id, SetupCause.CLOCK: _zone(context, employee)}
        tell_hr(tx, context, warning, once=f"punch setup:{cause}:{scope.get(cause, '')}")


def warn_of_list(tx: Tx, context: Context, fault: ListFault) -> None:
    log.warning("Secullum's list of punches is not to be trusted", extra={"fault": fault})
    tell_hr(tx, context, SetupWarning(cause=SetupCause.LIST), once="punch setup:list")


async def report_late_punches(job: ReportLatePunches, run: Run) -> None:
    """Send HR one message for the day, rewritten as more people are affected."""

    def work(tx: Tx) -> None:
        since = datetime.combine(job.day - timedelta(days=1), time(), UTC)
        lost = [it for it in punches.lost_to_lateness(tx, since) if it.stamp.date() == job.day]
        named = [
            Affected(
                name=employees.get(tx, punch.employee_id).name,
                stamp=punch.stamp,
                recorded_at=punch.entry_at if punch.state == PunchState.MISTIMED else None,
            )
            for punch in lost[:_MOST_NAMED]
        ]
        is_a_guess = all(punch.trouble == Trouble.MAYBE_LATENESS for punch in lost)
        notice = LatePunchesLost(day=job.day, named=named, count=len(lost), is_a_guess=is_a_guess)
        about = f"late punches:{job.day}"
        tell_hr(tx, run.context, notice, once=f"{about}:{len(lost)}", topic=about)

    await run.context.db.write(work)


def _next_report(tx: Tx, day: date) -> str:
    """The report job's key, which is shared by punches that end within the same few seconds."""
    return f"late punches:{day}:{int(tx.now.timestamp() // _GATHER_FOR.total_seconds())}"


def _cause(context: Context, ended: Punch, employee: Employee) -> SetupCause | None:
    reason = ended.reason or ""
    if ended.state == PunchState.MISPLACED:
        return SetupCause.SHARED_NUMBER
    if ended.state == PunchState.MISTIMED:
        return SetupCause.STAMPED_LATER
    if ended.state == PunchState.ACCEPTED:
        own_time = context.clock.of(employee).local(ended.created_at)
        return SetupCause.CLOCK if abs(ended.stamp - own_time) > LARGEST_DRIFT else None
    if ended.state not in _TURNED_DOWN:
        return None
    if refusals.names_device(reason):
        return SetupCause.DEVICE
    is_unexplained = employee.may_punch is False and not refusals.names_a_cause(reason)
    return SetupCause.PERMISSION if is_unexplained or refusals.names_permission(reason) else None


def _zone(context: Context, employee: Employee) -> str:
    return context.policy.zone_of(employee).key
