"""Which entry of the list, or time on the card, is which punch. Neither has ids, only times."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from ponto.jobs import SETTLING_TIME
from ponto.punches.clocks import HOUR, LARGEST_DRIFT, whole_hours
from ponto.punches.timing import STAMPED_WITHIN
from secullum import PunchStatus
from store.punches import Punch

_LIST_LENGTH = 10
# Whole seconds on one side, and our reading of Secullum's clock on the other.
_TOLERANCE = timedelta(seconds=3)
_ROUNDING = timedelta(seconds=1)
# A time with no seconds may have been cut down to its minute, or rounded up to it.
_CUT, _ROUNDED_UP = timedelta(seconds=59), timedelta(seconds=30)
# From Rio Branco's clock to UTC, either way.
_OTHER_ZONES = [sign * hours * HOUR for hours in range(1, 6) for sign in (1, -1)]


@dataclass(frozen=True)
class Trace:
    """A punch as one witness shows it, at a wall time."""

    at: datetime
    status: PunchStatus = PunchStatus.ACCEPTED
    reason: str | None = field(default=None, repr=False)
    origin: int | None = None  # the card's `Origem`
    is_typed: bool = False  # somebody wrote it on the card
    is_on_another_record: bool = False


@dataclass(frozen=True)
class Window:
    """Where on Secullum's clock a punch's trace can lie."""

    earliest: datetime
    expected: datetime
    latest: datetime

    @classmethod
    def around(cls, at: datetime, margin: timedelta = timedelta(0)) -> "Window":
        return cls(at - margin, at, at + margin)

    def holds(self, at: datetime) -> bool:
        if at.second:
            return self.earliest <= at <= self.latest
        return self.earliest - _CUT <= at <= self.latest + _ROUNDED_UP

    def distance(self, at: datetime) -> timedelta:
        if at == self.expected.replace(second=0, microsecond=0):
            return min(self.expected - at, _TOLERANCE)
        return abs(at - self.expected)

    def shifted(self, by: timedelta) -> "Window":
        return Window(self.earliest + by, self.expected + by, self.latest + by)


def arrival_window(punch: Punch, click: datetime) -> Window:
    """When the last attempt can have reached Secullum. `click` is on Secullum's clock."""
    started = (punch.attempt_started_at or punch.created_at) - punch.created_at
    ended = (punch.attempt_ended_at or punch.created_at) - punch.created_at
    if not punch.acknowledged:
        ended += SETTLING_TIME
    return Window(click + started - _TOLERANCE, click + started, click + ended + _TOLERANCE)


def windows_of(punch: Punch, click: datetime) -> list[Window]:
    """`click` is by the latest reading of Secullum's clock, which may have moved since."""
    if punch.offline:
        given = Window.around(punch.stamp, _ROUNDING)
        live = Window(click - _TOLERANCE, click, click + STAMPED_WITHIN + SETTLING_TIME)
        return [given, live] if punch.sends > 1 else [given]
    clicks = [click]
    as_first_read = punch.stamp + whole_hours(click - punch.stamp)
    if abs(as_first_read - click) <= LARGEST_DRIFT:
        clicks.append(as_first_read)
    return [arrival_window(punch, each) for each in clicks]


def match(
    sought: Sequence[tuple[Punch, list[Window]]], traces: Sequence[Trace], taken: Iterable[datetime]
) -> tuple[dict[int, Trace], list[Trace]]:
    """A trace for each punch id that has one, no trace twice; and the traces left over.

    `taken` are the times that finished punches claimed. Then a punch that had a trace chooses,
    then those known to have arrived, and only then the unsure ones.
    """
    # Finished punches had a verdict, so of two entries with one time they took the decided one.
    free = sorted(traces, key=lambda it: (it.at, it.is_on_another_record, not it.status))
    for at in taken:
        _take(free, [_claimed(at)])
    found = {}
    for punch, windows in sorted(sought, key=lambda pair: _turn(pair[0])):
        if trace := _take(free, [_claimed(punch.entry_at)] if punch.entry_at else windows):
            found[punch.id] = trace
    return found, free


def nearest(traces: Iterable[Trace], windows: Sequence[Window]) -> Trace | None:
    fitting = [
        (window.distance(trace.at), place, trace)
        for place, trace in enumerate(traces)
        for window in windows
        if window.holds(trace.at)
    ]
    return min(fitting, key=lambda it: it[:2])[2] if fitting else None


def in_other_zones(windows: Sequence[Window]) -> list[Window]:
    return [window.shifted(hours) for hours in _OTHER_ZONES for window in windows]


def shows(entries: Sequence[Trace], at: datetime) -> bool:
    return nearest(entries, [_claimed(at)]) is not None


def reaches_back(entries: Sequence[Trace], to: datetime) -> bool:
    """Whether the list, which holds only the last ten, goes back that far."""
    return len(entries) < _LIST_LENGTH or min(entry.at for entry in entries) < to


def _claimed(at: datetime) -> Window:
    """One witness may show the seconds that the other left out."""
    return Window.around(at) if at.second else Window(at, at, at + _CUT)


def _take(free: list[Trace], windows: Sequence[Window]) -> Trace | None:
    trace = nearest(free, windows)
    if trace:
        free.remove(trace)
    return trace


def _turn(punch: Punch) -> tuple[bool, bool, datetime]:
    attempted = punch.attempt_started_at or punch.created_at
    return punch.entry_at is None, not punch.acknowledged, attempted
