"""Tells people when a punch is late, and HR once for each outage."""

import asyncio
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import secullum
from ponto.core.batches import write_in_batches
from ponto.core.context import Context, person_of
from ponto.people.copies import OUTAGE
from ponto.people.hr import tell_hr
from ponto.punches.demands import PunchDemands
from ponto.punches.endings import tell_owner
from ponto.punches.known_days import direction_of
from ponto.punches.notices import Outage, PunchDelayed
from ponto.punches.timing import LIVE_FOR
from store.core import named_values
from store.core.transaction import Tx
from store.people import employees
from store.punches import punches
from store.punches.punches import ARRIVED, Punch, PunchState, Trouble

_LAST_OUTAGE_ENDED = "outage_ended_at"
_ANSWERED = (*ARRIVED, PunchState.REJECTED_AT_ONCE)
_SHORTEST_GRACE = timedelta(seconds=5)
_LONGEST_GRACE = timedelta(minutes=1)


class DelayWatch:
    def __init__(self, context: Context, demands: PunchDemands) -> None:
        self._context = context
        self._demands = demands
        # Without offline punches, one that is failing is given up before the usual grace ends.
        longest = _LONGEST_GRACE if context.policy.offline_punches else LIVE_FOR / 2
        self._grace = min(max(context.policy.poll, _SHORTEST_GRACE), longest)
        self.interval = self._grace / 5

    async def check(self) -> None:
        db, now = self._context.db, self._context.clock.now()
        waiting, outage = await db.read(
            lambda tx: (punches.undelivered(tx), named_values.get(tx, OUTAGE))
        )
        late = [punch for punch in waiting if self._is_late(punch, now)]
        await write_in_batches(db, self._tell_owners, [it for it in late if not it.delay_told])
        if outage:
            await self._end_outage(outage, any(punch.trouble for punch in waiting))
        elif failing := [punch for punch in late if _is_failing(punch)]:
            await self._begin_outage(failing)

    def _is_late(self, punch: Punch, now: datetime) -> bool:
        """Whether its attempts have been failing, or it has been queued, for too long."""
        if punch.trouble:
            return now - punch.created_at > self._grace
        waiting_since = punch.attempt_started_at or punch.due_at or now
        return now - waiting_since > _LONGEST_GRACE / 2

    def _tell_owners(self, tx: Tx, late: Sequence[Punch]) -> None:
        keeps_time = self._demands.keeps_late_times(tx)
        for punch in late:
            if punches.mark_delay_told(tx, punch):
                clock = self._context.clock.of(employees.get(tx, punch.employee_id))
                delayed = PunchDelayed(
                    stamp=clock.local(punch.created_at).replace(microsecond=0),
                    will_keep_its_time=keeps_time,
                    is_unsure=punch.trouble == Trouble.UNPROVEN,
                    step=direction_of(punch),  # a day for each would slow a company's backlog
                )
                tell_owner(tx, punch, delayed)

    async def _begin_outage(self, failing: list[Punch]) -> None:
        """Tell HR of an outage, unless the trouble may be one person's alone."""
        db = self._context.db
        recent = await db.read(partial(self._since_all_was_well, failing=failing))
        if recent is None:
            return
        is_plain = any(map(_cannot_get_through, failing))
        is_plain |= len({punch.employee_id for punch in recent}) > 1
        nothing_answers = any(punch.trouble != Trouble.UNPROVEN for punch in failing)
        if is_plain or (nothing_answers and not await self._answers_about_another(failing)):
            await db.write(partial(self._announce, failing=failing))

    def _since_all_was_well(self, tx: Tx, failing: list[Punch]) -> list[Punch] | None:
        """The failing punches made since one last got through. None if others get through."""
        first_click = min(punch.created_at for punch in failing)
        arrived_at = punches.last_arrival(tx, since=first_click)
        if arrived_at and arrived_at >= tx.now - self._grace:
            return None
        ended = named_values.get(tx, _LAST_OUTAGE_ENDED)
        well_at = [at for at in (arrived_at, ended and datetime.fromisoformat(ended)) if at]
        return [punch for punch in failing if all(punch.created_at > at for at in well_at)]

    def _announce(self, tx: Tx, failing: list[Punch]) -> None:
        outage = Outage(
            since=self._context.clock.local(min(it.created_at for it in failing)),
            is_setup=any(punch.trouble in (Trouble.SETUP, Trouble.DENIED) for punch in failing),
            offline_punches=self._demands.keeps_late_times(tx),
        )
        stored = {"notice": outage.model_dump(mode="json"), "seen_at": tx.now.isoformat()}
        named_values.put(tx, OUTAGE, stored)
        self._tell_hr(tx, outage)

    async def _end_outage(self, stored: dict[str, Any], is_failing: bool) -> None:
        """End it once `Incluir` is seen to work. That other routes answer proves nothing."""
        began = datetime.fromisoformat(stored["seen_at"])

        def is_over(tx: Tx) -> bool:
            if punches.last_arrival(tx, since=began):
                return True
            return not is_failing and punches.last_tried(tx) in _ANSWERED

        def work(tx: Tx) -> None:
            named_values.forget(tx, OUTAGE)
            named_values.put(tx, _LAST_OUTAGE_ENDED, tx.now.isoformat())
            self._tell_hr(tx, Outage(**stored["notice"] | {"until": self._context.clock.local()}))

        if await self._context.db.read(is_over):
            await self._context.db.write(work)

    async def _answers_about_another(self, failing: list[Punch]) -> bool:
        """Whether either of two routes answers about somebody whose punches are not failing."""
        context, troubled = self._context, {punch.employee_id for punch in failing}
        today = context.clock.today()
        sample = await context.db.read(lambda tx: employees.sample(tx, today, 3))
        if not sample:
            return True
        person = person_of(min(sample, key=lambda it: it.id in troubled))
        answers = await asyncio.gather(
            context.secullum.punch_settings(person),
            context.secullum.time_card(today, today, person),
            return_exceptions=True,
        )
        failures = (secullum.NotSentError, secullum.OutcomeUnknownError)
        return not all(isinstance(answer, failures) for answer in answers)

    def _tell_hr(self, tx: Tx, outage: Outage) -> None:
        tell_hr(tx, self._context, outage, topic=f"outage:{outage.since.isoformat()}")


def _is_failing(punch: Punch) -> bool:
    """One that a restore put in doubt is unproven without any call having failed."""
    return bool(punch.sends if punch.trouble == Trouble.UNPROVEN else punch.trouble)


def _cannot_get_through(punch: Punch) -> bool:
    """Whether it met no connection or a 429, neither of which depends on the person."""
    is_unreachable = punch.trouble == Trouble.UNREACHABLE and punch.state != PunchState.UNSURE
    return is_unreachable or punch.trouble == Trouble.TURNED_AWAY
