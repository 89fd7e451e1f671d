"""Follows each open punch at Secullum until its owner can be told what became of it."""

import asyncio
import logging
from collections import deque
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial
from math import ceil

import secullum
from ponto.core.context import Context, is_ambiguous
from ponto.core.jobs import retry_delay
from ponto.core.rates import has_room
from ponto.core.worker import Worker
from ponto.punches import lessons
from ponto.punches.clocks import StampClocks, whole_hours
from ponto.punches.endings import Endings, tell_owner
from ponto.punches.habits import known_habits, learn
from ponto.punches.known_days import direction_of
from ponto.punches.matching import Trace
from ponto.punches.notices import VerdictDelayed
from ponto.punches.restoring import restore_of
from ponto.punches.rush import Rush
from ponto.punches.sending import trouble_of
from ponto.punches.settling import SLOW, End, Hearing, Resend, Wait, deadline_of, settle
from ponto.punches.shared_list import check_whose_list
from ponto.punches.testimony import Search, Stray, Testimony
from ponto.punches.warnings import warn_of_list
from ponto.punches.witnesses import WitnessAnswer, Witnesses
from secullum import PunchStatus
from store.core.errors import StoreError
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import HELD, Punch, PunchState, Trouble

log = logging.getLogger(__name__)

_LEASE = timedelta(seconds=25)
_SLOTS = 16
_SLOTS_IN_A_RUSH = 2  # still faster than Slack accepts their DMs
_APART_UNDER_STRAIN = timedelta(seconds=2)  # a verdict costs as much CPU as five punches
_LONGEST_WAIT, _LONGEST_WAIT_IF_UNSURE = timedelta(minutes=30), timedelta(minutes=4)
_MINUTE = timedelta(minutes=1)
_SLOW_VERDICT = timedelta(minutes=15)
_VERDICTS = {PunchStatus.ACCEPTED: PunchState.ACCEPTED, PunchStatus.REJECTED: PunchState.REJECTED}


@dataclass(frozen=True)
class _Look:
    punch: Punch
    employee: Employee
    listing: WitnessAnswer
    card: WitnessAnswer | None = None  # None: the list may be enough
    is_clock_read: bool = True


class Verdicts:
    def __init__(self, context: Context, endings: Endings, rush: Rush) -> None:
        self._context = context
        self._rush = rush
        self._claimed_at: deque[datetime] = deque(maxlen=1)
        self._endings = endings
        self._clocks = StampClocks(context)
        self._witnesses = Witnesses(context)
        self.worker = Worker("verdicts", context.db, self._claim, self._follow_up, slots=_SLOTS)

    def _claim(self, tx: Tx, limit: int) -> list[Punch]:
        """A rush holds back neither the unsure, nor a late punch whose trial others wait for."""
        slots = _SLOTS_IN_A_RUSH if self._rush.is_on() else _SLOTS
        if self._rush.is_straining():
            slots = int(has_room(self._claimed_at, tx.now, _APART_UNDER_STRAIN))
        is_trial = known_habits(tx).is_on_trial(tx.now)
        claimed = punches.claim_to_follow_up(tx, limit, _LEASE, _SLOTS - slots, late_first=is_trial)
        if any(it.state != PunchState.UNSURE for it in claimed):
            self._claimed_at.append(tx.now)
        return claimed

    async def _follow_up(self, punch: Punch) -> None:
        try:
            await self._look_for(punch)
        except StoreError:
            raise
        except Exception:  # it is retried when its lease ends, but not for ever
            if punch.state in HELD or self._context.clock.now() >= deadline_of(punch):
                await self._context.db.write(partial(self._endings.abandon, punch=punch))
            raise

    async def _look_for(self, punch: Punch) -> None:
        db = self._context.db
        if punch.state in HELD:
            await db.write(lambda tx: self._endings.end(tx, punch, PunchState.EXPIRED))
            return
        employee = await db.read(lambda tx: employees.get(tx, punch.employee_id))
        look = _Look(punch, employee, await self._witnesses.list(employee))
        if punch.acknowledged and await db.write(partial(self._settle_by_list, look=look)):
            return
        card, is_clock_read = await asyncio.gather(
            self._witnesses.card(employee, punch.stamp.date()), self._read_clock(punch, employee)
        )
        look = replace(look, card=card, is_clock_read=is_clock_read)
        if look.listing.traces and not (punch.acknowledged or punch.listed):
            search = await db.read(partial(self._search, look=look))
            await check_whose_list(self._context, search, look.listing)
        await db.write(partial(self._settle_by_both, look=look))

    async def _read_clock(self, punch: Punch, employee: Employee) -> bool:
        """Re-read their clock, as a change can hide a punch. False after a transient fault."""
        if punch.acknowledged:
            known = await self._context.db.read(lambda tx: self._clocks.of(tx, employee))
            if punch.offline or (known.read_at and known.read_at >= punch.ended_at):
                return True
        try:
            await self._clocks.read(employee)
        except secullum.SecullumError as error:
            return isinstance(error, secullum.MissingRouteError)
        return True

    def _settle_by_list(self, tx: Tx, look: _Look) -> bool:
        """Settle an ordinary punch from the list alone. False if the card is needed too."""
        hearing = self._hear(tx, look)
        entry = hearing.in_list.found
        if entry is None or not hearing.search.is_plain(look.listing):
            return False
        if verdict := _VERDICTS.get(entry.status):
            self._carry_out(tx, look, hearing, End(verdict, entry))
        elif tx.now - hearing.ended_at < SLOW:
            self._carry_out(tx, look, hearing, Wait(tx.now + _LONGEST_WAIT, has_arrived=True))
        else:
            return False
        return True

    def _settle_by_both(self, tx: Tx, look: _Look) -> None:
        hearing = self._hear(tx, look)
        if look.punch.state == PunchState.UNSURE:
            others_arrive = punches.last_arrival(tx, since=hearing.ended_at) is not None
            is_behind = punches.is_card_behind(tx, hearing.ended_at, hearing.habits.card_wait)
            hearing = replace(hearing, others_arrive=others_arrive, is_card_behind=is_behind)
            if restore := restore_of(tx, look.punch):
                was_held = look.punch.id in restore.held
                hearing = replace(hearing, restored_at=restore.at, was_held=was_held)
        self._carry_out(tx, look, hearing, settle(hearing))

    def _search(self, tx: Tx, look: _Look) -> Search:
        punch, employee, habits = look.punch, look.employee, known_habits(tx)
        recent = punches.since(tx, employee.id, punch.created_at - timedelta(days=1))
        return Search(
            punch,
            [other for other in recent if other.id != punch.id],
            self._clocks.of(tx, employee),
            habits,
            # Its entries do not say whose they are.
            uses_list=not (is_ambiguous(employee) or habits.is_list_shared(tx.now)),
        )

    def _hear(self, tx: Tx, look: _Look) -> Hearing:
        punch, employee, listing = look.punch, look.employee, look.listing
        employees.lock(tx, employee.id)
        search = self._search(tx, look)
        answers = [answer for answer in (listing, look.card) if answer]
        return Hearing(
            search,
            search.in_list(listing),
            search.on_card(look.card) if look.card else Testimony(listing.asked_at),
            tx.now,
            own_time=self._context.clock.of(employee).local(punch.created_at),
            is_clock_read=look.is_clock_read,
            is_throttled=all(isinstance(it.error, secullum.QuotaError) for it in answers),
            is_list_missing=isinstance(listing.error, secullum.SetupError),
        )

    def _carry_out(
        self, tx: Tx, look: _Look, hearing: Hearing, outcome: End | Resend | Wait
    ) -> None:
        match outcome:
            case End():
                is_current = self._end(tx, look, hearing, outcome)
            case Resend():
                resent = punches.change(tx, look.punch, state=PunchState.STORED, due_at=tx.now)
                is_current = resent is not None
            case Wait():
                is_current = self._wait(tx, look, hearing, outcome)
        if is_current:
            end, poll = outcome if isinstance(outcome, End) else None, self._context.policy.poll
            learnt = learn(
                tx, hearing.habits, lambda it: lessons.after_look(it, hearing, end, poll)
            )
            if learnt.list_fault and learnt.list_fault != hearing.habits.list_fault:
                warn_of_list(tx, self._context, learnt.list_fault)

    def _end(self, tx: Tx, look: _Look, hearing: Hearing, end: End) -> bool:
        punch, trace = look.punch, end.trace
        has_ended = self._endings.end(
            tx,
            punch,
            end.state,
            reason=trace.reason if trace else None,
            entry_at=trace.at if trace else None,
            listed=hearing.in_list.found is not None,
            employee=look.employee,
        )
        is_live = has_ended and end.state == PunchState.ACCEPTED and not punch.offline
        if is_live and trace and not hearing.habits.looks_foreign(trace.origin):
            self._clocks.confirm(tx, hearing.search.clock, _clock_error(hearing, trace))
        return has_ended

    def _wait(self, tx: Tx, look: _Look, hearing: Hearing, wait: Wait) -> bool:
        punch, entry = look.punch, hearing.in_list.found
        longest = _LONGEST_WAIT if wait.has_arrived else _LONGEST_WAIT_IF_UNSURE
        changes: dict[str, object]
        if hearing.in_list.answered or hearing.on_card.answered:
            delay = min(self._context.policy.poll * 2 ** min(punch.checks, 12), longest)
            doubt = None if wait.has_arrived else Trouble.UNPROVEN
            changes = {
                "checks": punch.checks + 1,
                "misses": punch.misses + lessons.is_a_miss(hearing),
                "undecided_at": tx.now,
                **punch.noting(punch.denial or doubt, tx.now),
            }
        else:
            error = look.listing.error or (look.card.error if look.card else None)
            delay = retry_delay(punch.claims, error)
            if wait.has_arrived:  # no hurry, and a whole company's punches may be waiting
                delay = max(delay, min((tx.now - (punch.trouble_since or tx.now)) / 10, longest))
            is_turned_away = punch.trouble == Trouble.TURNED_AWAY
            changes = punch.noting(punch.trouble if is_turned_away else trouble_of(error), tx.now)
        if entry:
            changes |= {"entry_at": entry.at, "listed": True}
        if wait.has_arrived:
            changes |= {"state": PunchState.SENT, "evidence": None}
        due_at = min(tx.now + delay, wait.look_by) if wait.look_by > tx.now else tx.now + delay
        if not punches.change(tx, punch, due_at=due_at, **changes):
            return False
        if wait.has_arrived and tx.now - hearing.ended_at > _SLOW_VERDICT:
            slow = VerdictDelayed(
                stamp=hearing.own_time.replace(microsecond=0), step=direction_of(punch)
            )
            tell_owner(tx, punch, slow, once=f"verdict delayed:{punch.id}")
        return True


def _clock_error(hearing: Hearing, trace: Trace) -> timedelta:
    """The error in our idea of the owner's clock, as this live punch shows it."""
    gap = trace.at - hearing.search.expected_at
    if hearing.on_card.how != Stray.NEARBY:
        return whole_hours(gap)
    return gap if trace.at.second else ceil(gap / _MINUTE) * _MINUTE
