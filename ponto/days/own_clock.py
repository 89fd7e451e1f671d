"""A day on its owner's clock, where Secullum stamps the bot's punches on another zone's.

A schedule is in the wall time of the person who works it. Punches that Secullum stamped an hour
off are moved back to the time of their click before they are compared with it, or with now.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from ponto.core.context import Clock, Context
from ponto.rules.workday import Workday
from store.core.transaction import Tx
from store.days import stamps
from store.people.employees import Employee
from store.punches.punches import Punch

Shifts = Mapping[datetime, timedelta]
"""By the stamp of a punch that may be on the card: how far it is ahead of its owner's clock."""

ZONE_STEP = timedelta(minutes=30)  # zones differ by multiples of it; a smaller gap is a delay
_MINUTE = timedelta(minutes=1)


def clocks(context: Context) -> list[Clock]:
    """One for each zone that somebody may work in, the company's first."""
    zones = dict.fromkeys([context.policy.zone, *context.policy.zones.values()])
    return [replace(context.clock, zone=zone) for zone in zones]


def own_time(clock: Clock, clicked_at: datetime, stamp: datetime) -> datetime:
    """What its owner's `clock` showed at the moment that Secullum calls `stamp`."""
    return stamp - round((stamp - clock.local(clicked_at)) / ZONE_STEP) * ZONE_STEP


def shifts_in(clock: Clock, own: Iterable[Punch]) -> Shifts:
    made = ((it.created_at, it.stamp) for it in own if it.state in stamps.MAY_COUNT)
    return _shifts(clock, made)


def shifts_of(
    tx: Tx, clock: Clock, people: Sequence[Employee], since: datetime
) -> dict[int, Shifts]:
    """By employee, for the few who have any."""
    by_zone = defaultdict(list)
    for person in people:
        by_zone[clock.policy.zone_of(person)].append(person.id)
    found = {}
    for zone, ids in by_zone.items():
        theirs = replace(clock, zone=zone)
        ahead = theirs.local(tx.now) - tx.now.replace(tzinfo=None)
        for person_id, made in stamps.off_by(tx, ids, since, ahead, ZONE_STEP / 2).items():
            found[person_id] = _shifts(theirs, tx.paced(made))
    return found


def on_own_clock(days: Sequence[Workday], shifts: Shifts) -> Sequence[Workday]:
    """Each stamp moves one punch of the card, so a wall clock's at the same time stays."""
    if not shifts:
        return days
    unclaimed = {stamp.replace(second=0, microsecond=0): shift for stamp, shift in shifts.items()}

    def moved(at: datetime) -> datetime:
        twins = (it for it in (at, at - _MINUTE, at + _MINUTE) if it in unclaimed)
        return at - unclaimed.pop(twin) if (twin := next(twins, None)) else at

    return [_with_times(day, [moved(punch.at) for punch in day.made]) for day in days]


def _shifts(clock: Clock, made: Iterable[tuple[datetime, datetime]]) -> Shifts:
    found = ((stamp, stamp - own_time(clock, clicked_at, stamp)) for clicked_at, stamp in made)
    return {stamp: shift for stamp, shift in found if shift}


def _with_times(day: Workday, times: list[datetime]) -> Workday:
    """A moved punch may pass one made on a wall clock, and then they change columns."""
    if times == [punch.at for punch in day.made]:
        return day
    in_order = iter(sorted(times))
    punches = (it if it.premarked else replace(it, at=next(in_order)) for it in day.punches)
    return replace(day, punches=tuple(punches))
