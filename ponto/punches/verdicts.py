"""Follows each open punch at Secullum until its owner can be told what became of it."""

import contextlib
import logging
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

import secullum
from ponto.context import Context, person_of
from ponto.jobs import SETTLING_TIME, retry_delay
from ponto.notices import notify
from ponto.punches.endings import Endings
from ponto.punches.matching import Window, match, windows_of, would_show
from ponto.punches.notices import VerdictDelayed
from ponto.punches.sending import trouble_of
from ponto.punches.terms import PunchTerms
from ponto.rules.workday import Workday
from ponto.worker import Worker
from secullum import PunchEntry, PunchStatus
from store import employees, punches
from store.employees import Employee
from store.punches import HELD, Punch, PunchState
from store.transaction import Tx

log = logging.getLogger(__name__)

_LEASE = timedelta(seconds=25)
_SLOTS = 16
# With this many punches in flight it is a rush, and verdicts keep to a few slots. Those still
# find them faster than Slack will take their DMs.
_RUSH, _SLOTS_IN_A_RUSH = 6, 2
_LONGEST_WAIT = timedelta(minutes=30)
_SLOW_VERDICT = timedelta(minutes=15)
_GIVE_UP_AFTER = timedelta(days=7)
_MOST_MISSES = 5
_AT_SECULLUM = (PunchState.SENT, PunchState.UNSURE)
_VERDICTS = {PunchStatus.ACCEPTED: PunchState.ACCEPTED, PunchStatus.REJECTED: PunchState.REJECTED}


@dataclass(frozen=True)
class _Listing:
    entries: list[PunchEntry]
    asked_at: datetime


class Verdicts:
    def __init__(self, context: Context, terms: PunchTerms, endings: Endings) -> None:
        self._context = context
        self._terms = terms
        self._endings = endings
        self.worker = Worker("verdicts", context.db, _claim, self._follow_up, slots=_SLOTS)

    async def _follow_up(self, punch: Punch) -> None:
        db = self._context.db
        if punch.state in HELD:
            await db.write(lambda tx: self._endings.end(tx, punch, PunchState.EXPIRED))
            return
        employee = await db.read(lambda tx: employees.get(tx, punch.employee_id))
        try:
            await self._look_for(punch, employee)
        except secullum.RefusedError:  # Secullum no longer knows this person
            await db.write(partial(self._missed, punch=punch))
        except secullum.SecullumError as error:
            log.warning("could not look for a punch", extra={"punch": punch.id, "cause": error})
            await db.write(partial(self._could_not_look, punch=punch, error=error))

    def _could_not_look(self, tx: Tx, punch: Punch, error: secullum.SecullumError) -> None:
        due_at = tx.now + retry_delay(punch.claims, error)
        if punch.state == PunchState.UNSURE:
            # One whose sender died has no trouble noted yet, and an outage is told by that.
            punches.change(tx, punch, due_at=due_at, trouble=trouble_of(error))
        elif _age(tx, punch) > _GIVE_UP_AFTER:
            self._endings.end(tx, punch, PunchState.UNCONFIRMED)
        elif punches.change(tx, punch, due_at=due_at):
            _tell_if_slow(tx, punch)

    async def _look_for(self, punch: Punch, employee: Employee) -> None:
        db = self._context.db
        listing = await self._list(employee)
        reconcile = partial(self._reconcile, employee_id=employee.id, listing=listing)
        if not await db.write(partial(reconcile, is_clock_fresh=False)):
            return
        with contextlib.suppress(secullum.RefusedError, secullum.SetupError):
            await self._terms.measure_clock(employee)
        if punch.id not in await db.write(partial(reconcile, is_clock_fresh=True)):
            return
        if punch.state == PunchState.UNSURE and would_show(self._windows(punch), listing.entries):
            await db.write(partial(self._resend_if_settled, punch=punch, listing=listing))
        else:
            on_card = await self._times_on_card(punch, employee)
            await db.write(partial(self._settle_by_card, punch=punch, on_card=on_card))

    async def _list(self, employee: Employee) -> _Listing:
        clock = self._context.clock
        asked_at = clock.now()
        entries = await self._context.secullum.punch_entries(person_of(employee))
        return _Listing(
            [
                entry.model_copy(update={"at": entry.at.replace(tzinfo=None, microsecond=0)})
                for entry in entries
            ],
            asked_at,
        )

    def _windows(self, punch: Punch) -> list[Window]:
        return windows_of(punch, self._context.clock.local(punch.created_at))

    def _reconcile(
        self, tx: Tx, employee_id: int, listing: _Listing, *, is_clock_fresh: bool
    ) -> set[int]:
        """Settle all of a person's open punches from one list; gives the ids left unsettled.

        If Secullum's clock has moved, a punch can look absent, or take another's entry. So an
        old reading of it serves only where every punch surely arrived and every one is found.
        """
        employees.lock(tx, employee_id)
        sought = [
            punch for punch in punches.open_of(tx, employee_id) if punch.state in _AT_SECULLUM
        ]
        if not sought:
            return set()
        nearby = punches.since(tx, employee_id, sought[0].created_at - timedelta(days=1))
        taken = [punch.entry_at for punch in nearby if punch.entry_at and punch.due_at is None]
        found = match([(punch, self._windows(punch)) for punch in sought], listing.entries, taken)
        is_plain = all(punch.state == PunchState.SENT and punch.id in found for punch in sought)
        if not (is_plain or is_clock_fresh):
            found = {}
        for punch in sought:
            if entry := found.get(punch.id):
                self._found(tx, punch, entry)
        return {punch.id for punch in sought} - found.keys()

    def _found(self, tx: Tx, punch: Punch, entry: PunchEntry) -> None:
        if verdict := _VERDICTS.get(entry.status):
            self._endings.end(tx, punch, verdict, reason=entry.reason, entry_at=entry.at)
        elif _age(tx, punch) > _GIVE_UP_AFTER:
            self._endings.end(tx, punch, PunchState.UNCONFIRMED, entry_at=entry.at)
        else:
            self._check_again(tx, punch, entry_at=entry.at, misses=0)
            _tell_if_slow(tx, punch)

    def _resend_if_settled(self, tx: Tx, punch: Punch, listing: _Listing) -> None:
        settled_at = (punch.attempt_ended_at or tx.now) + SETTLING_TIME
        if listing.asked_at >= settled_at:
            punches.change(tx, punch, state=PunchState.STORED, due_at=tx.now)
        else:
            punches.change(tx, punch, due_at=settled_at)

    async def _times_on_card(self, punch: Punch, employee: Employee) -> list[datetime]:
        day = punch.stamp.date()
        rows = await self._context.secullum.time_card(
            day - timedelta(days=1), day + timedelta(days=1), person_of(employee)
        )
        days = [Workday.of(row.day, row) for row in rows if row.employee_id == employee.id]
        return [mark.at for workday in days for mark in workday.made]

    def _settle_by_card(self, tx: Tx, punch: Punch, on_card: list[datetime]) -> None:
        """The card shows minutes only, so each of its punches answers for one of ours."""
        employees.lock(tx, punch.employee_id)
        for other in punches.since(tx, punch.employee_id, punch.created_at - timedelta(hours=1)):
            minute = (other.entry_at or other.stamp).replace(second=0)
            if other.state == PunchState.ACCEPTED and minute in on_card:
                on_card.remove(minute)
        for window in self._windows(punch):
            earliest = window.earliest.replace(second=0, microsecond=0)
            if fitting := [minute for minute in on_card if earliest <= minute <= window.latest]:
                self._endings.end(tx, punch, PunchState.ACCEPTED, entry_at=fitting[0])
                return
        self._missed(tx, punch)

    def _missed(self, tx: Tx, punch: Punch) -> None:
        """It may be there, so it is never sent again; in the end its owner is asked to check."""
        if punch.misses + 1 >= _MOST_MISSES:
            self._endings.end(tx, punch, PunchState.UNCONFIRMED)
        else:
            self._check_again(tx, punch, misses=punch.misses + 1)

    def _check_again(self, tx: Tx, punch: Punch, **changes: object) -> None:
        wait = min(self._context.policy.poll * 2 ** min(punch.checks, 12), _LONGEST_WAIT)
        punches.change(
            tx,
            punch,
            state=PunchState.SENT,
            due_at=tx.now + wait,
            checks=punch.checks + 1,
            evidence=None,
            trouble=None,
            **changes,
        )


def _claim(tx: Tx, limit: int) -> list[Punch]:
    is_rush = punches.count_in_flight(tx) >= _RUSH
    reserved = _SLOTS - _SLOTS_IN_A_RUSH if is_rush else 0
    return punches.claim_to_follow_up(tx, limit, _LEASE, reserved)


def _age(tx: Tx, punch: Punch) -> timedelta:
    return tx.now - (punch.attempt_started_at or punch.created_at)


def _tell_if_slow(tx: Tx, punch: Punch) -> None:
    if _age(tx, punch) > _SLOW_VERDICT:
        slow = VerdictDelayed(stamp=punch.stamp)
        notify(tx, punch.slack_user, slow, once=f"verdict delayed:{punch.id}")
