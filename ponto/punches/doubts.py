"""When a punch is held for a question: it may be a repeat, or come from an old button."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from ponto.core.context import Clock
from ponto.punches.known_days import KnownDays
from ponto.punches.naming import ARRIVALS
from ponto.punches.notices import Doubt, DoubtCause
from ponto.rules.day import Step
from store.core.transaction import Tx
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import ON_ITS_WAY, Punch, PunchState

_REPEAT_WITHIN = timedelta(minutes=2)
_SECOND_ENTRY_WITHIN = timedelta(minutes=30)
_STILL_THAT_SHIFT = timedelta(hours=2)
_AFTER_AN_ENTRY = (Step.BREAK_START, Step.BREAK_END, Step.EXIT)
_CLOCKS_DIFFER = timedelta(seconds=1)  # Slack's and ours
_MAY_COUNT = (*ON_ITS_WAY, PunchState.ACCEPTED, PunchState.HELD_FOR_JUSTIFICATION)


@dataclass(frozen=True)
class Pressed:
    """What is known of the button that made a punch."""

    day: date | None  # the shift that it was drawn for
    posted_at: datetime | None  # its message; a view has no time


@dataclass(frozen=True)
class Intention:
    """What the person asked for. It is checked, and never refuses a punch."""

    step: Step | None = None
    button: Pressed | None = None


class Doubts:
    """It runs before the punch leaves, so a `Day` is made only if something recent calls for it."""

    def __init__(self, clock: Clock, days: KnownDays) -> None:
        self._clock = clock
        self._days = days

    def about(
        self, tx: Tx, employee: Employee, at: datetime, meant: Intention, others: list[Punch]
    ) -> Doubt | None:
        """`others` are the person's punches, oldest first: at least those after `recent_since`."""
        clock, is_entry = self._clock.of(employee), meant.step is Step.ENTRY
        since = recent_since(at, meant)
        own = _counting([it for it in others if it.created_at >= since])
        if near := [it for it in own if abs(it.created_at - at) < _REPEAT_WITHIN]:
            return Doubt(cause=DoubtCause.REPEAT, earlier=clock.local(near[-1].created_at))
        if meant.button and self._is_old(tx, employee, at, meant.step, meant.button):
            return Doubt(cause=DoubtCause.OLD_BUTTON)
        if not ((is_entry and own) or self._days.card_may_show_punch(tx, employee, since)):
            return None
        if last := self._days.last_before(tx, employee, at):
            ago = clock.local(at) - last.mark.at
            was_entry = last.step in ARRIVALS if last.step else last.mark.is_entry
            if is_entry and was_entry and ago <= _SECOND_ENTRY_WITHIN:
                return Doubt(cause=DoubtCause.SECOND_ENTRY, earlier=last.mark.at)
            if ago < _REPEAT_WITHIN and last.mark.own_id is None:
                return Doubt(cause=DoubtCause.REPEAT, earlier=last.mark.at)
        return None

    def _is_old(
        self, tx: Tx, employee: Employee, at: datetime, step: Step | None, button: Pressed
    ) -> bool:
        """Whether it is another day's, or offers a punch that has been made since."""
        clock, posted_at = self._clock.of(employee), button.posted_at
        day = button.day or (clock.local(posted_at).date() if posted_at else None)
        if day is None:
            return True
        # A reminder has read the card, and may know of a night shift that we do not.
        is_recent = posted_at is not None and at - posted_at < _STILL_THAT_SHIFT
        is_current = day == clock.local(at).date() or (is_recent and step in _AFTER_AN_ENTRY)
        if not is_current and day != self._days.shift_date(tx, employee, at):
            return True
        if not (step and posted_at):
            return False
        return bool(_counting(punches.since(tx, employee.id, posted_at + _CLOCKS_DIFFER)))


def recent_since(at: datetime, meant: Intention) -> datetime:
    """From when an earlier punch may put this one in doubt."""
    return at - (_SECOND_ENTRY_WITHIN if meant.step is Step.ENTRY else _REPEAT_WITHIN)


def _counting(own: list[Punch]) -> list[Punch]:
    return [it for it in own if it.state in _MAY_COUNT]
