"""What the list and the card each say about one punch. Pure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import Enum, auto

from ponto.punches.clocks import LARGEST_DRIFT, stamp_at, whole_hours
from ponto.punches.habits import Habits
from ponto.punches.matching import (
    Trace,
    Window,
    arrival_window,
    in_other_zones,
    match,
    nearest,
    reaches_back,
    shows,
    windows_of,
)
from ponto.punches.witnesses import WitnessAnswer
from store.punches.clocks import StampClock
from store.punches.punches import Punch, PunchState

_MAY_HAVE_ARRIVED = (PunchState.SENDING, PunchState.UNSURE, PunchState.SENT)
_ON_THE_CARD = (PunchState.ACCEPTED, PunchState.MISTIMED, PunchState.MISPLACED)
_IN_ANY_ZONE = timedelta(hours=6)
_WITHIN_A_MINUTE = [timedelta(seconds=second) for second in (0, 20, 40, 59)]


class Stray(Enum):
    """Why a trace that may be this punch is not at the expected time."""

    ON_ARRIVAL = auto()  # a late punch, stamped when it arrived
    OTHER_ZONE = auto()
    NEARBY = auto()
    OTHER_DATE = auto()  # an undated cell, which more likely belongs to another day
    CONTESTED = auto()  # it seems another punch's, or an app's, and still may be this one


@dataclass(frozen=True)
class Testimony:
    asked_at: datetime
    answered: bool = False
    found: Trace | None = None
    stray: Trace | None = None
    how: Stray | None = None
    can_deny: bool = False  # whether it would show the punch, had it been there
    reaches_back: bool = False  # a list: later punches cannot have pushed this one off
    traces: Sequence[Trace] = ()


@dataclass(frozen=True)
class Search:
    """A search for one punch. Its owner's other punches are matched too, to rule theirs out."""

    punch: Punch
    others: Sequence[Punch]
    clock: StampClock
    habits: Habits
    uses_list: bool = True

    @property
    def is_clock_unread(self) -> bool:
        return self.clock.read_at is None or self.clock.read_at < self.punch.ended_at

    @property
    def expected_at(self) -> datetime:
        return self._windows(self.punch)[0].expected

    @property
    def list_shift(self) -> timedelta:
        """How far ahead of the card's clock the list is known to run."""
        if self.habits.list_utc_offset is None:
            return timedelta(0)
        return whole_hours(timedelta(seconds=self.habits.list_utc_offset - self.clock.utc_offset))

    def in_list(self, answer: WitnessAnswer) -> Testimony:
        if answer.error or not self.uses_list:
            return Testimony(answer.asked_at)
        entries, windows = self._entries(answer), self._windows(self.punch)
        found, free = self._match(entries, [it for it in self.others if it.due_at is None])
        trace = found.get(self.punch.id)
        is_sound = self._shows_what_it_showed(entries)
        is_long = reaches_back(entries, min(it.earliest for it in windows))
        heard = Testimony(
            answer.asked_at,
            True,
            can_deny=is_sound and is_long,
            reaches_back=is_long,
            traces=entries,
        )
        if trace is None:
            return self._with_stray(heard, free)
        has_rival = nearest([it for it in free if it.status != trace.status], windows)
        if has_rival or not (is_sound or self.punch.acknowledged):
            return replace(heard, stray=trace, how=Stray.NEARBY, can_deny=False)
        return replace(heard, found=trace)

    def is_plain(self, answer: WitnessAnswer) -> bool:
        """Whether the list alone may be believed, on a reading of the clock that may be old.

        If the clock has moved, one punch can take another's entry. So every open punch must have
        been acknowledged, and every one be found.
        """
        sought = self._sought()
        found, _ = self._match(self._entries(answer), [it for it in self.others if not it.due_at])
        return not self.punch.offline and all(it.acknowledged and it.id in found for it in sought)

    def on_card(self, answer: WitnessAnswer) -> Testimony:
        if answer.error:
            return Testimony(answer.asked_at)
        counted = [it for it in self.others if it.state in _ON_THE_CARD]
        # A card with no rows may be a quiet week, or a route that shows this account nothing.
        is_credible = not answer.is_blank or (bool(self.habits.card_lags) and not counted)
        heard = Testimony(
            answer.asked_at, True, can_deny=answer.has_room and is_credible, traces=answer.traces
        )
        possible = [
            it for it in answer.traces if not (it.is_typed or self.habits.is_foreign(it.origin))
        ]
        possible.sort(key=lambda it: not self.habits.is_ours(it.origin))  # of two in one minute
        found, free = self._match_on_card(possible, counted)
        mark = found.get(self.punch.id)
        if drift := self._likeliest_drift(possible, counted, found):
            found, free = self._match_on_card(possible, counted, drift)
            drifted = found.get(self.punch.id) or (None if self.punch.acknowledged else mark)
            if drifted:
                return replace(heard, stray=drifted, how=Stray.NEARBY)
            return self._with_stray_on_card(heard, free)
        if mark:
            return replace(heard, found=mark)
        heard = self._with_stray_on_card(heard, free)
        # Accept another device's punch in that minute, once ours can no longer be expected.
        has_waited = answer.asked_at >= self.punch.ended_at + self.habits.card_wait
        if heard.stray is None and (has_waited or not self.punch.acknowledged):
            found, unclaimed = self._match_on_card(answer.traces, counted)
            if self.punch.id not in found and (mark := self._contested(possible, unclaimed)):
                return replace(heard, stray=mark, how=Stray.CONTESTED)
            return replace(heard, found=found.get(self.punch.id))
        return heard

    def _contested(self, marks: Sequence[Trace], unclaimed: Sequence[Trace]) -> Trace | None:
        """A mark that proves no arrival, but beside which a resend could make two."""
        punch, habits = self.punch, self.habits
        if punch.acknowledged:
            return None
        if punch.offline:  # Secullum may have begun to give our punches an app's origin
            apps = [it for it in unclaimed if not (it.is_typed or habits.is_a_device(it.origin))]
            if mark := nearest(apps, [arrival_window(punch, self._click(punch))]):
                return mark
        # One of ours that no click explains: the others may each have taken the next one's mark.
        is_shifted = any(
            habits.is_ours(it.origin) and abs(it.at - self.expected_at) <= _IN_ANY_ZONE
            for it in unclaimed
        )
        return nearest(marks, self._windows(punch)) if is_shifted else None

    def _likeliest_drift(
        self, marks: Sequence[Trace], counted: Sequence[Punch], found: dict[int, Trace]
    ) -> timedelta:
        """With no reading of the clock, the error in it that explains most of their punches.

        Taken one at a time, each punch could claim the next one's mark, and teach a wrong clock.
        """
        sure = [it for it in self._sought() if it.acknowledged and not it.offline]
        if self.punch.offline or not self.is_clock_unread or all(it.id in found for it in sure):
            return timedelta(0)

        def fit(drift: timedelta) -> tuple[int, int, timedelta]:
            matched, _ = self._match_on_card(marks, counted, drift)
            # A clock that has been seen is given up only for one that explains more.
            first = len(matched) if self.clock.is_seen else sum(it.id in matched for it in sure)
            return first, len(matched), -abs(drift)

        gaps = {
            mark.at + into_the_minute - self._windows(punch)[0].expected
            for punch in sure
            for mark in marks
            for into_the_minute in _WITHIN_A_MINUTE
        }
        return max([timedelta(0), *sorted(it for it in gaps if abs(it) <= LARGEST_DRIFT)], key=fit)

    def _with_stray_on_card(self, heard: Testimony, free: Sequence[Trace]) -> Testimony:
        strayed = self._with_stray(heard, free)
        if strayed.stray and (strayed.how == Stray.ON_ARRIVAL or self._may_be_ours(strayed.stray)):
            return strayed
        at, now = self.expected_at, stamp_at(self.clock, heard.asked_at)
        since_the_click = Window(at - LARGEST_DRIFT, at, now + LARGEST_DRIFT)
        possible = [it for it in free if self.habits.is_ours(it.origin) or self.is_clock_unread]
        ours = nearest(possible, [since_the_click])
        if ours is None and self.is_clock_unread and not self.clock.is_seen:  # in any zone, then
            surely_ours = [it for it in free if self.habits.is_ours(it.origin)]
            ours = nearest(surely_ours, in_other_zones([since_the_click]))
        if ours:
            return replace(heard, stray=ours, how=Stray.NEARBY)
        redated = [
            replace(it, at=it.other_date)
            for it in free
            # A shift that went on until then would have left no room for another to begin.
            if it.other_date and not any(it.at < cell.at < it.other_date for cell in heard.traces)
        ]
        doubtful = nearest(redated, self._windows(self.punch))
        return replace(heard, stray=doubtful, how=Stray.OTHER_DATE) if doubtful else heard

    def _may_be_ours(self, in_another_zone: Trace) -> bool:
        """Whether a trace whole hours away may be ours. With a known clock, its origin decides."""
        origin = in_another_zone.origin
        return not self.clock.is_seen or origin is None or self.habits.is_ours(origin)

    def _with_stray(self, heard: Testimony, free: Sequence[Trace]) -> Testimony:
        punch = self.punch
        arrival = [arrival_window(punch, self._click(punch))] if punch.offline else []
        if trace := nearest(free, arrival):
            return replace(heard, stray=trace, how=Stray.ON_ARRIVAL)
        if trace := nearest(free, in_other_zones(self._windows(punch) + arrival)):
            return replace(heard, stray=trace, how=Stray.OTHER_ZONE)
        return heard

    def _shows_what_it_showed(self, entries: Sequence[Trace]) -> bool:
        """Whether the list still shows their last listed punch. If not, it is unreliable."""
        earlier = [it.entry_at for it in self.others if it.listed and it.entry_at]
        return not earlier or shows(entries, earlier[-1]) or not reaches_back(entries, earlier[-1])

    def _entries(self, answer: WitnessAnswer) -> list[Trace]:
        shift = self.list_shift
        return [replace(entry, at=entry.at - shift) for entry in answer.traces]

    def _match(
        self, traces: Sequence[Trace], finished: Sequence[Punch]
    ) -> tuple[dict[int, Trace], list[Trace]]:
        taken = [punch.entry_at for punch in finished if punch.entry_at]
        return match([(punch, self._windows(punch)) for punch in self._sought()], traces, taken)

    def _match_on_card(
        self, marks: Sequence[Trace], counted: Sequence[Punch], drift: timedelta = timedelta(0)
    ) -> tuple[dict[int, Trace], list[Trace]]:
        """Match on the card, ignoring earlier matches in the list, which may have been wrong."""
        sought = [(replace(it, entry_at=None), self._windows(it, drift)) for it in self._sought()]
        return match(sought, marks, [punch.entry_at for punch in counted if punch.entry_at])

    def _sought(self) -> list[Punch]:
        return [self.punch, *(it for it in self.others if it.state in _MAY_HAVE_ARRIVED)]

    def _click(self, punch: Punch) -> datetime:
        return stamp_at(self.clock, punch.created_at)

    def _windows(self, punch: Punch, drift: timedelta = timedelta(0)) -> list[Window]:
        windows = windows_of(punch, self._click(punch))
        return windows if punch.offline else [window.shifted(drift) for window in windows]
