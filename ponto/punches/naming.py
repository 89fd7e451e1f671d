"""What each punch of a day is, as far as the bot can know: it may not have seen a wall clock's."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime, timedelta
from functools import partial
from typing import NamedTuple

from pydantic import BaseModel

from ponto.rules.day import Day, Mark, Step
from ponto.rules.day.findings import due_punches

ARRIVALS = (Step.ENTRY, Step.BREAK_END)
_FRESH_CARD = timedelta(minutes=10)
_ON_TIME = timedelta(minutes=30)


class Naming(BaseModel, frozen=True):
    """A punch's name, and what matters next. Whatever the bot cannot know is None."""

    day: date | None = None  # of its shift
    step: Step | None = None
    missing: Step | None = None  # which, by the person's own word, should have come before it
    returns_at: datetime | None = None
    leaves_at: datetime | None = None
    worked: timedelta | None = None


class NamedMark(NamedTuple):
    mark: Mark
    step: Step | None
    missing: Step | None
    is_whole: bool  # no punch before it seems to be unknown to the bot


def named_marks(
    day: Day, said: Mapping[int, Step], uses_only_the_bot: Callable[[], bool]
) -> Iterator[NamedMark]:
    """`said` has the directions that the person gave, by punch. They overrule the columns."""
    due, is_whole, is_shifted = due_punches(day.shift), True, False
    for place, (mark, guess) in enumerate(zip(day.made, day.steps, strict=True)):
        word, missing = said.get(mark.own_id or 0), None
        nearest = min(range(len(due)), key=lambda it: abs(due[it] - mark.at), default=None)
        if day.read_at and day.read_at >= mark.at - _FRESH_CARD:
            is_whole = True
        elif nearest is None:
            is_whole = is_whole and (word is not None or uses_only_the_bot())
        elif nearest > place:  # the schedule has a punch before it, perhaps made on a wall clock
            is_accounted_for = word is Step.ENTRY if place == 0 else uses_only_the_bot()
            is_whole = is_whole and is_accounted_for
        if word and (word in ARRIVALS) != (mark.is_entry != is_shifted):
            missing, is_shifted, is_whole = _before(word, place), not is_shifted, False
        elif word is Step.BREAK_END and place == 0 and nearest != 0:  # not after an excused morning
            missing, is_whole = Step.ENTRY, False
        is_on_time = nearest is not None and abs(due[nearest] - mark.at) <= _ON_TIME
        is_plain = is_on_time and nearest == len(due) - 1 and not mark.is_entry
        known = guess if (is_whole or is_plain) and not is_shifted else None
        step = _step(day, place, word, known)
        yield NamedMark(mark, step, missing, is_whole and not is_shifted and not missing)


def naming_of(day: Day, named: NamedMark) -> Naming:
    naming = partial(Naming, day=day.date, step=named.step, missing=named.missing)
    if not named.is_whole or named.mark is not day.made[-1]:
        return naming()
    then = day.at(named.mark.at)
    if named.step in ARRIVALS:
        leaves_at = then.leaves_at
        return naming(leaves_at=leaves_at if leaves_at and leaves_at > then.now else None)
    if named.step is Step.BREAK_START:
        rest = then.current_break
        return naming(returns_at=rest.end if rest and rest.length else None)
    return naming(worked=None if day.shift.is_odd else then.worked)


def is_all_ours(day: Day) -> bool:
    """Whether the day was punched in full through the bot."""
    is_full = len(day.made) >= max(len(due_punches(day.shift)), 2) and not day.shift.is_odd
    return is_full and all(mark.own_id for mark in day.made)


def _step(day: Day, place: int, word: Step | None, known: Step | None) -> Step | None:
    """People say "entrada" and "saída" around a break too."""
    if word is Step.EXIT and known is Step.BREAK_START:
        rest = day.current_break
        return known if place < len(day.made) - 1 or (rest and rest.length) else word
    if word is Step.ENTRY and known is Step.BREAK_END:
        return known
    return word or known


def _before(word: Step, place: int) -> Step:
    if word in ARRIVALS:
        return Step.BREAK_START if word is Step.BREAK_END else Step.EXIT
    return Step.BREAK_END if place else Step.ENTRY
