"""How the form opens: on which day, and filled in with what.

Only times that somebody typed or clicked are filled in. The schedule's are shown as hints, since
a punch is the person's own word.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from ponto.corrections.cells import by_column, columns_of
from ponto.corrections.drafts import Draft, Remedy, Wish
from ponto.corrections.moments import may_stand_for, moment_of
from ponto.rules.day import Day, Fault, Finding, Mend, Span, Step, current_day, is_same_punch
from ponto.rules.day.cells import NO_TIME
from ponto.rules.periods.period import DAY
from ponto.rules.phrases import DayPart, Direction, Intent, Phrase, TimeMissed, codes_meant

FAILED_IN_SLACK, REPEATED, PAST_MIDNIGHT, OUT_OF_ORDER = "slack", "twice", "midnight", "order"
"""The usual reasons that a finding gives by itself."""

_PARTS = {DayPart.MORNING: (0, 12), DayPart.AFTERNOON: (12, 18), DayPart.NIGHT: (18, 30)}
_ROUNDED = timedelta(minutes=15)  # people say 08:00 for a punch at 08:07
_OF_PUNCHES = set(Fault) - {Fault.NO_PUNCHES, Fault.HOURS_SHORT}


def day_to_mend(days: Sequence[Day], phrase: Phrase, asked: Collection[date]) -> date:
    """For a phrase that names no date. Days whose correction was `asked` for are passed over."""
    current = current_day(days)

    def latest(*faults: Fault) -> date | None:
        troubled = (day.date for day in days if any(it.fault in faults for it in day.findings))
        return max((day for day in troubled if day not in asked), default=None)

    if phrase.is_today:
        return current.date
    if phrase.intent is Intent.UNDO:
        return max((day.date for day in days if day.marks), default=current.date)
    if phrase.intent is Intent.EXCUSE:
        is_about_now = phrase.missed in (TimeMissed.LATE, TimeMissed.LEFT_EARLY)
        if is_about_now or phrase.looks_ahead or phrase.part or phrase.times:
            return current.date
        return latest(Fault.NO_PUNCHES, Fault.HOURS_SHORT) or current.date
    if phrase.times:
        made = [mark.at for mark in current.made]
        if all(moment_of(current, clock, made) <= current.now for clock in phrase.times):
            return current.date
    elif _has_skipped_one(current, phrase.direction) and current.date not in asked:
        return current.date
    # Somebody who names one punch made the others.
    found = latest(*_OF_PUNCHES) if phrase.direction else None
    found = found or latest(*_OF_PUNCHES, Fault.NO_PUNCHES)
    return found or (current.date - DAY if phrase.times else current.date)


def _has_skipped_one(day: Day, direction: Direction | None) -> bool:
    """A day has no findings while it runs."""
    if not day.made:
        return direction is Direction.ENTRY and day.is_late
    expected = (it.expected_at for it in day.missing_punches)
    return not day.is_over and any(at is not None and at < day.made[-1].at for at in expected)


def wish_of_findings(draft: Draft, fault: str | None = None) -> Wish:
    """For a button. Hours short often come of the other findings, so those go first."""
    faults = {it.fault for it in draft.row.day.findings}
    if Fault.HOURS_SHORT in faults and (fault == Fault.HOURS_SHORT or len(faults) == 1):
        return _ready(draft, _excusing(draft, Phrase()))
    return _ready(draft, _mending_punches(draft))


def wish_of_phrase(draft: Draft, phrase: Phrase) -> Wish:
    if phrase.intent is Intent.EXCUSE or Remedy.ADD not in draft.remedies:
        return _ready(draft, _excusing(draft, phrase))
    if phrase.intent is Intent.UNDO:
        return _ready(draft, _undoing(draft, phrase))
    wish = _mending_punches(draft)
    if not phrase.times:
        return _ready(draft, wish)
    # Somebody who types the whole day repeats the punches that it has.
    strays = {move.at for move in wish.moves}
    times = [it for it in phrase.times if it not in strays]
    if len(phrase.times) > 1:
        times = [it for it in times if _nearest(draft, it, within=_ROUNDED) is None]
    return _ready(draft, _with(replace(wish, times=tuple(times)), Remedy.ADD) if times else wish)


def wish_of_click(draft: Draft, at: datetime) -> Wish:
    """For a punch that was made in Slack then, and did not reach the card at that time."""
    return _ready(draft, _with_click(draft, Wish(), at))


def on_another_day(draft: Draft, typed: Wish) -> Wish:
    """What was typed stays. What was picked among the other day's punches does not."""
    times = tuple(it for it in typed.times if it is not None)
    if typed.remedies and typed.remedies <= {Remedy.EXCUSE, Remedy.EXPLAIN}:
        wish = _excusing(draft, Phrase())
        if Remedy.EXPLAIN in typed.remedies:
            wish = replace(wish, remedies=typed.remedies, away=typed.away)
    else:
        wish = _mending_punches(draft)
        if times:
            wish = replace(wish, remedies=wish.remedies | {Remedy.ADD}, times=times)
    usual = typed.usual_reason or wish.usual_reason
    return _ready(draft, replace(wish, code=typed.code, usual_reason=usual, reason=typed.reason))


def lacking(draft: Draft, wish: Wish) -> list[datetime | None]:
    """For each punch that the day lacks so far, and the wish too, when it was expected."""
    day = draft.row.day
    expected = (it.expected_at for it in day.missing_punches)
    left = [at for at in expected if (at <= day.now if at else day.is_over)]
    if day.is_over and not (day.made or left):  # flexible hours, or a day that was not for work
        left.extend([None] * 2 * max(len(day.expectation.periods), 1))
    for clock in [it for it in wish.times if it is not None][: len(left)]:
        at = moment_of(day, clock, draft.moments)
        left.remove(min(left, key=lambda it: abs(it - at) if it else DAY))
    return left


def completed(draft: Draft, wish: Wish) -> Wish:
    """With a field for each punch that is lacking, and the likely answers to what is blank."""
    blanks = (None,) * (len(lacking(draft, wish)) - wish.times.count(None))
    away = wish.away if any(wish.away) else _times_of(_hours_missed(draft, Phrase()))
    groups = wish.groups or tuple(_unexcused(draft))
    return replace(wish, times=wish.times + blanks or (None,), groups=groups, away=away)


def _ready(draft: Draft, wish: Wish) -> Wish:
    """With only the remedies on offer, and at least one."""
    offered = draft.remedies
    remedies = wish.remedies.intersection(offered) or frozenset(offered[:1])
    return completed(draft, replace(wish, remedies=remedies))


def _mending_punches(draft: Draft) -> Wish:
    wish = Wish()
    for finding in draft.row.day.findings:
        if finding.mend is not Mend.EXCUSE:
            wish = _mending(draft, wish, finding)
    return wish


def _mending(draft: Draft, wish: Wish, finding: Finding) -> Wish:
    marked = [mark.stamp or mark.at for mark in finding.marks]
    match finding.mend:
        case Mend.DISREGARD:
            places = list(wish.disregard)
            for at in marked:
                same = (n for n, it in enumerate(draft.moments) if is_same_punch(it, at))
                places += [n for n in same if n not in places][-1:]
            wish = replace(wish, disregard=tuple(places), usual_reason=REPEATED)
            return _with(wish, Remedy.DISREGARD)
        case Mend.MOVE:
            times = {at.time() for at in marked}
            moves = tuple(it for it in draft.moves if it.source > draft.date and it.at in times)
            return _with(replace(wish, moves=moves, usual_reason=PAST_MIDNIGHT), Remedy.MOVE)
        case Mend.REORDER:
            usual = wish.usual_reason or OUT_OF_ORDER
            return _with(replace(wish, usual_reason=usual), Remedy.REORDER)
    if finding.fault is Fault.FAILED_PUNCH:
        tried = next(it for it in draft.row.day.uncounted if it.at == finding.times[0])
        return _with_click(draft, wish, tried.stamp.replace(second=0, microsecond=0))
    return _with(wish, Remedy.ADD)


def _with_click(draft: Draft, wish: Wish, at: datetime) -> Wish:
    """The click's time takes the place of a second try, or of the punch stamped on arrival."""
    if at.time() not in wish.times:
        wish = replace(wish, times=(*wish.times, at.time()))
    wish = _with(replace(wish, usual_reason=FAILED_IN_SLACK), Remedy.ADD)
    later = next((it for it in draft.moments if it >= at), at)
    if later == at or at not in draft.clicks:
        return wish
    stamped_late = draft.clicks[at]
    if may_stand_for(draft.row.day, at, later) or (
        stamped_late and is_same_punch(later, stamped_late)
    ):
        places = (*wish.disregard, draft.moments.index(later))
        return _with(replace(wish, disregard=places), Remedy.DISREGARD)
    return wish


def _undoing(draft: Draft, phrase: Phrase) -> Wish:
    """The punches that were named, or else the last. A time that is no punch's is the right one."""
    day, named = draft.row.day, phrase.direction and Step(phrase.direction)
    steps = zip(day.made, day.steps, strict=True)
    of_that_kind = [(it.stamp or it.at).time() for it, step in steps if step is named]
    times = phrase.times or of_that_kind[-1:]
    found = {clock: _nearest(draft, clock, within=_ROUNDED) for clock in times}
    places = [it for it in found.values() if it is not None] if times else [len(draft.moments) - 1]
    wish = Wish(frozenset([Remedy.DISREGARD]), disregard=tuple(dict.fromkeys(places)))
    right = tuple(clock for clock, place in found.items() if place is None)
    return _with(replace(wish, times=right), Remedy.ADD) if right and places else wish


def _excusing(draft: Draft, phrase: Phrase) -> Wish:
    """Whole periods where those are what was missed, and otherwise some hours."""
    codes = codes_meant(phrase.leave_kind, {it.code: it.name for it in draft.justifications})
    code, periods = next(iter(codes), None), _unexcused(draft)
    if phrase.part:
        is_split = len(draft.row.day.expectation.periods) > 1
        part = _hours_of(draft.date, phrase.part)
        periods = {
            group: it
            for group, it in periods.items()
            if it and is_split and 2 * it.shared_with(part) > it.length
        }
    is_brief = phrase.duration is not None and not phrase.duration.days
    is_some_hours = phrase.missed in (TimeMissed.LATE, TimeMissed.LEFT_EARLY) or is_brief
    is_whole = periods and not (is_some_hours or phrase.times)
    if Remedy.EXCUSE in draft.remedies and (is_whole or Remedy.EXPLAIN not in draft.remedies):
        return Wish(frozenset([Remedy.EXCUSE]), groups=tuple(periods), code=code)
    away = _times_of(_hours_missed(draft, phrase))
    return Wish(frozenset([Remedy.EXPLAIN]), code=code, away=away)


def _times_of(ends: tuple[datetime | None, datetime | None]) -> tuple[time | None, time | None]:
    start, end = ends
    return start.time() if start else None, end.time() if end else None


def _hours_missed(draft: Draft, phrase: Phrase) -> tuple[datetime | None, datetime | None]:
    day, periods, length = draft.row.day, draft.row.day.expectation.times, phrase.duration
    said = [moment_of(day, clock, ()) for clock in phrase.times]
    if len(said) > 1:
        return said[0], said[1]
    gaps = _gaps(day)
    if periods and phrase.missed is TimeMissed.LATE:
        start = periods[0].start
        seen = [gap.end for gap in gaps if gap.start == start]
        return start, next(iter([*said, *([start + length] if length else seen)]), None)
    if periods and phrase.missed is TimeMissed.LEFT_EARLY:
        end = periods[-1].end
        seen = [gap.start for gap in gaps if gap.end == end]
        return next(iter([*said, *([end - length] if length else seen)]), None), end
    if said:
        return said[0], said[0] + length if length else None
    if periods and phrase.part:
        part = _hours_of(day.date, phrase.part)
        start, end = max(part.start, periods[0].start), min(part.end, periods[-1].end)
        return (start, end) if start < end else (None, None)
    longest = max(gaps, key=lambda gap: gap.length, default=None)
    return (longest.start, longest.end) if longest else (None, None)


def _gaps(day: Day) -> list[Span]:
    """The scheduled time that lies outside the punches."""
    if not day.made:
        return []
    out = [Span(datetime.min, day.made[0].at), *day.shift.punched_breaks]
    if not day.made[-1].is_entry and day.is_over:
        out.append(Span(day.made[-1].at, datetime.max))
    gaps = (
        Span(max(it.start, period.start), min(it.end, period.end))
        for period in day.expectation.times
        for it in out
    )
    return [gap for gap in gaps if gap.length > NO_TIME]


def _unexcused(draft: Draft) -> dict[int, Span | None]:
    cells = by_column(draft.row.cells)
    return {n: it for n, it in draft.free_periods.items() if not cells[columns_of(n)[0]].code}


def _hours_of(day: date, part: DayPart) -> Span:
    start, end = (datetime.combine(day, time()) + timedelta(hours=it) for it in _PARTS[part])
    return Span(start, end)


def _nearest(draft: Draft, clock: time, *, within: timedelta) -> int | None:
    """The place of the punch that a typed time names. Of two equally near, the second."""
    at = moment_of(draft.row.day, clock, draft.moments)
    gaps = {place: abs(it - at) for place, it in enumerate(draft.moments)}
    gaps |= {place: NO_TIME for place, it in enumerate(draft.moments) if it.time() == clock}
    near = [place for place in reversed(gaps) if gaps[place] <= within]
    return min(near, key=gaps.__getitem__, default=None)


def _with(wish: Wish, remedy: Remedy) -> Wish:
    return replace(wish, remedies=wish.remedies | {remedy})
