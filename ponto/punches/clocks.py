"""Secullum's clock for each person. It may differ between people, so none is used for another.

`DataHoraServidor` gives the minutes and seconds. A live punch, once seen, settles the hour.
"""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import secullum
from ponto.core.context import Context, person_of
from ponto.punches.server_time import ImplausibleTimeError, is_plausible, watch
from store.core import named_values
from store.core.transaction import Tx
from store.people.employees import Employee
from store.punches import clocks
from store.punches.clocks import StampClock
from store.punches.punches import Punch

HOUR = timedelta(hours=1)
_MINUTE = timedelta(minutes=1)
LARGEST_DRIFT = timedelta(minutes=15)
_DRIFT, _SAMPLED_HOURS = "clock_offset_seconds", "surveyed_utc_offsets"


def whole_hours(span: timedelta) -> timedelta:
    return round(span / HOUR) * HOUR


def stamp_at(clock: StampClock, instant: datetime) -> datetime:
    """The wall time that Secullum would stamp at that instant."""
    return instant.astimezone(UTC).replace(tzinfo=None) + timedelta(seconds=clock.utc_offset)


def wall_time(server_time: datetime, own_time: datetime, now: datetime) -> datetime:
    """`DataHoraServidor` as a card would show it, for a person whose clock says `own_time`.

    Any offset on it is dropped. But no card in Brazil runs on UTC, so such a time, marked or
    not, is put in the person's zone.
    """
    shown, utc = server_time.replace(tzinfo=None), now.astimezone(UTC).replace(tzinfo=None)
    return shown if whole_hours(shown - utc) else shown + whole_hours(own_time - utc)


class StampClocks:
    def __init__(self, context: Context) -> None:
        self._context = context

    def of(self, tx: Tx, employee: Employee) -> StampClock:
        """The person's stamp clock. Until something is known, it is their own time zone's."""
        return clocks.of(tx, employee.id) or StampClock(employee.id, self._own_offset(employee))

    def is_a_safe_guess(self, tx: Tx, clock: StampClock) -> bool:
        """False if this person's clock is unknown and the sampled clocks differ from the guess."""
        if clock.is_seen or clock.read_at:
            return True
        return set(named_values.get(tx, _SAMPLED_HOURS) or ()) <= {_hours(clock.utc_offset)}

    async def read(self, employee: Employee) -> secullum.PunchSettings:
        """Ask `Configuracoes` about this person, and note its time. May raise SecullumError."""
        own = self._context.clock.of(employee)
        asked_at = own.now()
        settings = await self._context.secullum.punch_settings(person_of(employee))
        answered_at = own.now()
        if not is_plausible(settings.server_time, own.local(answered_at), answered_at):
            raise ImplausibleTimeError(settings)
        shown = wall_time(settings.server_time, own.local(answered_at), answered_at)
        least, most = (shown.replace(tzinfo=UTC) - at for at in (answered_at, asked_at))

        def note(tx: Tx) -> bool:
            known = self.of(tx, employee)
            offset = timedelta(seconds=known.utc_offset)
            is_running = watch(tx, employee.id, shown, answered_at)
            if is_running is False:
                self._forget_readings(tx, employee, known)
            jump = least - offset
            is_far_off = abs(jump - whole_hours(jump)) > LARGEST_DRIFT
            if is_running is False or (is_far_off and not is_running):
                return False
            correction = timedelta(seconds=known.correction or 0)
            if known.is_seen and known.correction is None:
                correction = whole_hours(offset - least)
            offset = _offset_within(least + correction, most + correction, offset)
            noted = (_seconds(offset), known.is_seen, _seconds(correction), answered_at)
            clocks.save(tx, StampClock(employee.id, *noted))
            return True

        if not await self._context.db.write(note):
            raise ImplausibleTimeError(settings)
        return settings

    def _forget_readings(self, tx: Tx, employee: Employee, known: StampClock) -> None:
        """The clock has stopped, so what it showed before may have been old too."""
        named_values.forget(tx, _SAMPLED_HOURS)
        named_values.forget(tx, _DRIFT)
        self._context.clock.drift = timedelta(0)
        if known.read_at and not known.is_seen:
            clocks.save(tx, StampClock(employee.id, self._own_offset(employee)))

    def on_the_card(self, tx: Tx, employee: Employee, punch: Punch) -> datetime:
        """The time that the owner was shown, moved by what their card's clock differs from it."""
        gap = stamp_at(self.of(tx, employee), punch.created_at) - punch.stamp
        return punch.stamp + round(gap / _MINUTE) * _MINUTE

    def confirm(self, tx: Tx, clock: StampClock, shift: timedelta) -> None:
        """Correct the person's clock by `shift`, the error that a live punch revealed."""
        if clock.is_seen and not shift:
            return
        offset, correction = clock.utc_offset + _seconds(shift), None
        if clock.correction is not None:
            correction = clock.correction + _seconds(whole_hours(shift))
        elif named_values.get(tx, _SAMPLED_HOURS) == [_hours(offset)]:
            correction = 0
        clocks.save(tx, replace(clock, utc_offset=offset, is_seen=True, correction=correction))

    def note_sample(self, tx: Tx, sample: list[Employee]) -> timedelta:
        """Store what the sample's clocks have in common, and return the server's drift."""
        read = [self.of(tx, employee) for employee in sample]
        shown = [clock.utc_offset - (clock.correction or 0) for clock in read]
        named_values.put(tx, _SAMPLED_HOURS, sorted({_hours(offset) for offset in shown}))
        drifts = [_drift(offset) for offset in shown]
        is_shared = max(drifts) - min(drifts) <= timedelta(seconds=2)
        named_values.put(tx, _DRIFT, _seconds(drifts[0]) if is_shared else 0)
        return known_drift(tx)

    def _own_offset(self, employee: Employee) -> int:
        clock = self._context.clock.of(employee)
        now = clock.now()
        return _seconds(clock.local(now).replace(tzinfo=UTC) - now)


def known_drift(tx: Tx) -> timedelta:
    return _drift(named_values.get(tx, _DRIFT) or 0)


def _drift(seconds: float) -> timedelta:
    offset = timedelta(seconds=seconds)
    drift = offset - whole_hours(offset)
    return drift if abs(drift) <= LARGEST_DRIFT else timedelta(0)


def _offset_within(least: timedelta, most: timedelta, known: timedelta) -> timedelta:
    """An offset that fits the reading: whole hours, else the known one, else the midpoint."""
    most += timedelta(seconds=1)  # Secullum may show whole seconds
    for candidate in (whole_hours(least), known):
        if least <= candidate <= most:
            return candidate
    return (least + most) / 2


def _hours(seconds: int) -> int:
    return round(seconds / HOUR.total_seconds())


def _seconds(span: timedelta) -> int:
    return round(span.total_seconds())
