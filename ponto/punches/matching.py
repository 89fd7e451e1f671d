"""Matches punches to list entries and card times. Neither has ids, so it goes by time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import groupby
from operator import attrgetter

from ponto.core.jobs import SETTLING_TIME
from ponto.punches.clocks import HOUR, LARGEST_DRIFT, whole_hours
from ponto.punches.timing import STAMPED_WITHIN
from secullum import PunchStatus
from store.punches.punches import Punch

_LIST_LENGTH = 10
# Allows for Secullum's whole seconds, and for error in our reading of its clock.
_TOLERANCE = timedelta(seconds=3)
_ROUNDING = timedelta(seconds=1)
# A time with no seconds may have been cut down to its minute, or rounded up to it.
_CUT, _ROUNDED_UP = timedelta(seconds=59), timedelta(seconds=30)
# Up to five hours either way: the gap between Rio Branco and UTC.
_OTHER_ZONES = [sign * hours * HOUR for hours in range(1, 6) for sign in (1, -1)]


@dataclass(frozen=True)
class Trace:
    """A punch as the list or the card shows it, at a wall time."""

    at: datetime
    status: PunchStatus = PunchStatus.ACCEPTED
    reason: str | None = field(default=None, repr=False)
    origin: int | None = None  # the card's `Origem`
    is_typed: bool = False  # somebody wrote it on the card
    is_on_another_record: bool = False
    other_date: datetime | None = None  # the card gave no date, and this one is possible too


@dataclass(frozen=True)
class Window:
    """Where on Secullum's clock a punch's trace can lie."""

    earliest: datetime
    expected: datetime
    latest: datetime

    @classmethod
    def around(cls, at: datetime, margin: timedelta = timedelta(0)) -> "Window":
        return cls(at - margin, at, at + margin)

    @classmethod
    def claimed(cls, at: datetime) -> "Window":
        """The window of a time already matched. If it has no seconds, that is its whole minute."""
        return cls.around(at) if at.second else cls(at, at, at + _CUT)

    def holds(self, at: datetime, rounded_up: timedelta) -> bool:
        if at.second:
            return self.earliest <= at <= self.latest
        return self.earliest - _CUT <= at <= self.latest + rounded_up

    def distance(self, at: datetime) -> timedelta:
        if at == self.expected.replace(second=0, microsecond=0):
            return min(self.expected - at, _TOLERANCE)
        return abs(at - self.expected)

    def shifted(self, by: timedelta) -> "Window":
        return Window(self.earliest + by, self.expected + by, self.latest + by)


@dataclass(frozen=True)
class _Claim:
    punch_id: int | None  # None for a finished punch
    rank: int
    windows: Sequence[Window]

    @property
    def keeps_its_minute(self) -> bool:
        """A finished punch's time from a card is already rounded, and is not rounded again."""
        return self.punch_id is None and not self.windows[0].expected.second


def arrival_window(punch: Punch, click: datetime) -> Window:
    """When the last attempt can have reached Secullum. `click` is on Secullum's clock."""
    started = (punch.attempt_started_at or punch.created_at) - punch.created_at
    ended = punch.ended_at - punch.created_at
    if not punch.acknowledged:
        ended += SETTLING_TIME
    return Window(click + started - _TOLERANCE, click + started, click + ended + _TOLERANCE)


def windows_of(punch: Punch, click: datetime) -> list[Window]:
    """Where the punch may show. `click` is by the latest reading of a clock that may have moved."""
    if punch.offline:
        given = Window.around(punch.stamp, _ROUNDING)
        live = Window(click - _TOLERANCE, click, click + STAMPED_WITHIN + SETTLING_TIME)
        # An acknowledged resend is owed its own time, whatever became of the live attempt.
        return [given, live] if punch.sends > 1 and not punch.acknowledged else [given]
    clicks = [click]
    as_first_read = punch.stamp + whole_hours(click - punch.stamp)
    if abs(as_first_read - click) <= LARGEST_DRIFT:
        clicks.append(as_first_read)
    return [arrival_window(punch, each) for each in clicks]


def match(
    sought: Sequence[tuple[Punch, list[Window]]], traces: Sequence[Trace], taken: Iterable[datetime]
) -> tuple[dict[int, Trace], list[Trace]]:
    """Return a trace for each punch id that has one, none used twice, and those left over.

    Finished punches keep the times in `taken`. Next come punches that were matched before, then
    those known to have arrived, and last the unsure ones.
    """
    # Finished punches had a verdict, so of two entries with one time they took the decided one.
    ordered = sorted(traces, key=lambda it: (it.at, it.is_on_another_record, not it.status))
    claims = [_Claim(None, 0, [Window.claimed(at)]) for at in taken]
    for punch, windows in sorted(sought, key=lambda pair: _attempted(pair[0])):
        if punch.entry_at:
            claims.append(_Claim(punch.id, 1, [Window.claimed(punch.entry_at)]))
        else:
            has_arrived = punch.acknowledged or punch.listed
            claims.append(_Claim(punch.id, 2 if has_arrived else 3, windows))
    owners: dict[int, _Claim] = {}
    for _, rank in groupby(sorted(claims, key=attrgetter("rank")), key=attrgetter("rank")):
        waiting = sorted(rank, key=lambda it: _distance(ordered, it.windows))
        for rounded_up in (timedelta(0), _ROUNDED_UP):
            waiting = [it for it in waiting if not _seat(it, ordered, owners, rounded_up, set())]
    found = {it.punch_id: ordered[place] for place, it in owners.items() if it.punch_id is not None}
    return found, [trace for place, trace in enumerate(ordered) if place not in owners]


def _distance(traces: Sequence[Trace], windows: Sequence[Window]) -> timedelta:
    gaps = (window.distance(trace.at) for trace in traces for window in windows)
    return min(gaps, default=timedelta(0))


def _seat(
    claim: _Claim,
    traces: Sequence[Trace],
    owners: dict[int, _Claim],
    rounded_up: timedelta,
    tried: set[int],
) -> bool:
    """Give a claim the nearest free trace, or else one whose owner can move to another."""
    fitting = _fitting(
        traces, claim.windows, timedelta(0) if claim.keeps_its_minute else rounded_up
    )
    for place in sorted(fitting, key=lambda it: it in owners):
        if place not in tried:
            tried.add(place)
            if place not in owners or _seat(owners[place], traces, owners, rounded_up, tried):
                owners[place] = claim
                return True
    return False


def _fitting(
    traces: Sequence[Trace], windows: Sequence[Window], rounded_up: timedelta
) -> list[int]:
    """The indexes of the traces that lie in a window, nearest first."""
    fitting = [
        (window.distance(trace.at), place)
        for place, trace in enumerate(traces)
        for window in windows
        if window.holds(trace.at, rounded_up)
    ]
    return [place for _, place in sorted(fitting)]


def nearest(traces: Sequence[Trace], windows: Sequence[Window]) -> Trace | None:
    return next((traces[place] for place in _fitting(traces, windows, _ROUNDED_UP)), None)


def in_other_zones(windows: Sequence[Window]) -> list[Window]:
    return [window.shifted(hours) for hours in _OTHER_ZONES for window in windows]


def shows(entries: Sequence[Trace], at: datetime) -> bool:
    return nearest(entries, [Window.claimed(at)]) is not None


def reaches_back(entries: Sequence[Trace], to: datetime) -> bool:
    """Whether the list, which holds only the last ten, goes back that far."""
    return len(entries) < _LIST_LENGTH or min(entry.at for entry in entries) < to


def _attempted(punch: Punch) -> datetime:
    return punch.attempt_started_at or punch.created_at
