"""Decides which new list entry and card time is the pilot's punch. In doubt, none is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

from bot.pilot.looks import Look, Looks, Seen, card_looks, list_looks
from bot.pilot.trail import Trail
from ponto.punches.habits import Habits
from ponto.punches.matching import Window, arrival_window, in_other_zones, nearest, windows_of
from secullum import PunchStatus
from store.punches.punches import Punch, PunchState

_UNTAUGHT = Habits()  # a pilot goes by the manual, and not by what the bot has learnt
CARD_WITHIN = _UNTAUGHT.card_wait
LIST_AFTER_CARD = timedelta(minutes=1)
# How long the list is watched once the card has the punch, and both after a refusal.
_AFTERWARDS = timedelta(minutes=3)


@dataclass(frozen=True)
class Sighting:
    """What the list or the card shows of the punch. It is one of `traces`, if there are any."""

    traces: list[Seen] = field(default_factory=list)
    seen_at: datetime | None = None  # first seen there
    absent_at: datetime | None = None  # last seen to be absent
    is_in_doubt: bool = False  # something new there may be it, or another punch

    @property
    def at(self) -> datetime | None:
        """Its time there, to the minute at least."""
        minutes = {it.at.replace(second=0) for it in self.traces}
        return self.traces[0].at if len(minutes) == 1 else None

    @property
    def status(self) -> PunchStatus | None:
        statuses = {it.status for it in self.traces}
        return statuses.pop() if len(statuses) == 1 else None


class Case:
    def __init__(self, trail: Trail, punch: Punch) -> None:
        self.trail = trail
        self.punch = punch
        self.sent_at = punch.attempt_started_at or punch.created_at
        self.taken_at = punch.attempt_ended_at if punch.acknowledged else None
        self.lists, self.cards = list_looks(trail), card_looks(trail)
        self._windows = self._windows_of(punch)
        self._of_others = [
            self._windows_of(other) for other in trail.other_punches if not self._is_old(other)
        ]

    @cached_property
    def on_card(self) -> Sighting:
        """Find the punch on the card by its `Origem`; failing that, after a wait, by its time."""
        if self._by_origin.traces:
            return self._by_origin
        by_time = _sight(self.cards, self._may_be_on_card, self._is_timely, self._rivals)
        is_alone = all(
            len(near) <= 1 and all(it.status != PunchStatus.REJECTED for it in near)
            for near in (_near(by_time.traces, look.new) for look in self.lists.each)
        )
        has_waited = self.taken_at and self.cards.reach(self.taken_at + CARD_WITHIN)
        is_believed = has_waited and is_alone and not self._by_origin.is_in_doubt
        return by_time if is_believed else _doubted(by_time)

    @cached_property
    def in_list(self) -> Sighting:
        """Find the punch in the list, by time. Unless `Incluir` succeeded, the card must agree."""
        is_there = self.punch.acknowledged or self.on_card.traces
        return self._in_list if is_there else _doubted(self._in_list)

    @cached_property
    def decided_at(self) -> datetime | None:
        """When the list first gave its verdict."""
        times = [it.at for it in self.in_list.traces]
        for look in self.lists.each if self.in_list.status else ():
            if sum(bool(it.status) for it in look.new if it.at in times) >= len(times):
                return look.answered_at
        return None

    @property
    def copies(self) -> int:
        """How many times the card surely has it."""
        return max(len(self._by_origin.traces) - self._rivals(self._by_origin.traces), 0)

    @property
    def is_turned_down(self) -> bool:
        by_list = self.in_list.status == PunchStatus.REJECTED
        return (
            by_list or self.punch.state == PunchState.REJECTED_AT_ONCE
        ) and not self.on_card.traces

    @property
    def is_closed(self) -> bool:
        """Whether more reads would show nothing new."""
        looked_at, seen_at = self.trail.lists[-1].asked_at, self._by_origin.seen_at
        if seen_at:
            return bool(self.decided_at) or looked_at >= seen_at + _AFTERWARDS
        never_went = self.punch.due_at is None and not self.punch.sends
        has_no_card = self.decided_at and all(it.trouble for it in self.trail.cards)
        is_over = self.is_turned_down or never_went or has_no_card
        return bool(is_over) and looked_at >= self.sent_at + _AFTERWARDS

    @cached_property
    def _by_origin(self) -> Sighting:
        def is_it(mark: Seen) -> bool:
            is_unexplained = self.cards.has_baseline and not self._rivals([mark])
            return self._is_timely(mark) or is_unexplained

        return _sight(self.cards, lambda it: _UNTAUGHT.is_ours(it.origin), is_it, self._rivals)

    @cached_property
    def _in_list(self) -> Sighting:
        def is_it(entry: Seen) -> bool:
            if has_timely:
                return self._is_timely(entry)
            return bool(_near(self._by_origin.traces, [entry]))

        def may_be(entry: Seen) -> bool:
            return is_it(entry) or not (self._rivals([entry]) or self._foreign_marks(entry))

        has_timely = any(map(self._is_timely, self.lists.ever_new))
        return _sight(self.lists, may_be, is_it, self._rivals_in_list)

    def _is_old(self, other: Punch) -> bool:
        """Whether another punch had left all its traces at Secullum before the pilot began."""
        is_seen_before = all(it.has_baseline or not it.each for it in (self.lists, self.cards))
        sent_at = other.attempt_started_at or other.created_at
        return is_seen_before and other.due_at is None and sent_at + CARD_WITHIN < self.sent_at

    def _may_be_on_card(self, mark: Seen) -> bool:
        is_anothers = self._rivals([mark]) and not self._is_timely(mark)
        return not (is_anothers or mark.is_typed or _UNTAUGHT.is_a_device(mark.origin))

    def _is_timely(self, seen: Seen) -> bool:
        return fits(seen.at, self._windows)

    def _rivals(self, traces: Sequence[Seen]) -> int:
        """How many of the person's other punches through the bot could be among these."""
        return sum(any(fits(it.at, windows) for it in traces) for windows in self._of_others)

    def _rivals_in_list(self, entries: Sequence[Seen]) -> int:
        """How many other punches the entries could be, counting those of the vendor's app."""
        marks = {mark for entry in entries for mark in self._foreign_marks(entry)}
        times = {entry.at for entry in entries}
        accounted_for = {
            it.at for it in self.lists.ever_new if it.at not in times and self._foreign_marks(it)
        }
        return self._rivals(entries) + max(len(marks) - len(accounted_for), 0)

    def _foreign_marks(self, entry: Seen) -> list[Seen]:
        """New punches on the card at an entry's time that are known not to be ours."""
        return [
            mark
            for mark in (self.cards.ever_new if self._by_origin.traces else ())
            if not (_UNTAUGHT.is_ours(mark.origin) or _UNTAUGHT.is_a_device(mark.origin))
            and is_same_time(entry.at, mark.at, any_zone=True)
        ]

    def _windows_of(self, punch: Punch) -> list[Window]:
        """When the punch could show: on the person's clock or Secullum's, in any zone."""
        own = self.trail.own_time(punch.created_at)
        windows = [
            window
            for click in {own, own + (self.trail.server_lead or timedelta(0))}
            for window in (*windows_of(punch, click), arrival_window(punch, click))
        ]
        return windows + in_other_zones(windows)


def is_same_time(at: datetime, minute: datetime, *, any_zone: bool = False) -> bool:
    """Whether the card could show `at` as that minute, cut down or rounded."""
    windows = [Window.around(at)]
    windows += in_other_zones(windows) if any_zone else []
    return fits(minute, windows)


def _near(marks: Sequence[Seen], entries: Sequence[Seen]) -> list[Seen]:
    return [
        entry
        for entry in entries
        if any(is_same_time(entry.at, it.at, any_zone=True) for it in marks)
    ]


def fits(at: datetime, windows: Sequence[Window]) -> bool:
    return nearest([Seen(at)], windows) is not None


def _sight(
    looks: Looks,
    may_be: Callable[[Seen], bool],
    is_it: Callable[[Seen], bool],
    rivals: Callable[[Sequence[Seen]], int],
) -> Sighting:
    """The punch counts as seen once the matching traces outnumber the other possible punches."""
    possible = set(filter(may_be, looks.ever_new))
    fitting = set(filter(is_it, possible))

    def among(look: Look) -> list[Seen]:
        return [seen for seen in look.new if seen in fitting]

    absent_at = None
    for look in looks.each:
        if (fitting or possible).intersection(look.new):
            break
        absent_at = look.asked_at
    fullest = max(map(among, reversed(looks.each)), key=len, default=[])
    if len(fullest) <= rivals(fullest):
        return Sighting(absent_at=absent_at, is_in_doubt=bool(possible))
    seen_at = next(it.answered_at for it in looks.each if len(among(it)) == len(fullest))
    return Sighting(fullest, seen_at, absent_at)


def _doubted(sighting: Sighting) -> Sighting:
    is_in_doubt = sighting.is_in_doubt or bool(sighting.traces)
    return Sighting(absent_at=sighting.absent_at, is_in_doubt=is_in_doubt)
