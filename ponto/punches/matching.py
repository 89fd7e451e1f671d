"""Which entry of Secullum's list is which punch. Entries have no id, only a time."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from ponto.jobs import SETTLING_TIME
from secullum import PunchEntry
from store.punches import Punch, PunchState

_LIST_LENGTH = 10
# Whole seconds on one side, and our reading of Secullum's clock on the other.
_TOLERANCE = timedelta(seconds=3)
_ROUNDING = timedelta(seconds=1)


@dataclass(frozen=True)
class Window:
    """Where on Secullum's clock a punch's entry can lie."""

    earliest: datetime
    expected: datetime
    latest: datetime


def windows_of(punch: Punch, click_now: datetime) -> list[Window]:
    """`click_now` is the click by today's reading of the clock, which may since have moved."""
    if punch.offline:
        return [Window(punch.stamp - _ROUNDING, punch.stamp, punch.stamp + _ROUNDING)]
    started = (punch.attempt_started_at or punch.created_at) - punch.created_at
    ended = (punch.attempt_ended_at or punch.created_at) - punch.created_at
    if punch.state == PunchState.UNSURE:
        ended += SETTLING_TIME
    return [
        Window(click + started - _TOLERANCE, click + started, click + ended + _TOLERANCE)
        for click in (click_now, punch.stamp)
    ]


def match(
    sought: Sequence[tuple[Punch, list[Window]]],
    entries: Sequence[PunchEntry],
    taken: Iterable[datetime],
) -> dict[int, PunchEntry]:
    """An entry for each punch id that has one, and no entry twice.

    `taken` are the entries that finished punches claimed. A punch keeps the entry that it has;
    then punches known to have arrived choose, and only then the unsure ones.
    """
    free = _without(entries, taken)
    # A list that shows no seconds at all has cut its times down to the minute.
    whole_minutes = all(entry.at.second == 0 for entry in entries)
    cut = timedelta(seconds=59) if whole_minutes else timedelta(0)
    found = {}
    for punch, windows in sorted(sought, key=lambda pair: _turn(pair[0])):
        if punch.entry_at is not None:
            windows = [Window(punch.entry_at + cut, punch.entry_at, punch.entry_at)]
        fitting = [
            (abs(entry.at - window.expected), place)
            for place, entry in enumerate(free)
            for window in windows
            if window.earliest - cut <= entry.at <= window.latest
        ]
        if fitting:
            found[punch.id] = free.pop(min(fitting)[1])
    return found


def would_show(windows: Sequence[Window], entries: Sequence[PunchEntry]) -> bool:
    """Whether the list reaches back far enough that the punch would be in it."""
    if len(entries) < _LIST_LENGTH:
        return True
    return min(entry.at for entry in entries) < min(window.earliest for window in windows)


def _turn(punch: Punch) -> tuple[bool, bool, datetime]:
    attempted = punch.attempt_started_at or punch.created_at
    return punch.entry_at is None, punch.state == PunchState.UNSURE, attempted


def _without(entries: Sequence[PunchEntry], taken: Iterable[datetime]) -> list[PunchEntry]:
    claimed = Counter(taken)
    free = []
    # Finished punches had a verdict, so of two entries with one time they took the decided one.
    for entry in sorted(entries, key=lambda entry: (entry.at, not entry.status)):
        if claimed[entry.at] > 0:
            claimed[entry.at] -= 1
        else:
            free.append(entry)
    return free
