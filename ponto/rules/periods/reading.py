"""From typed text to a period: one mention, or a range between two."""

import re
from dataclasses import replace
from datetime import date, timedelta

from ponto.rules.periods.mentions import Mention, Partial, PeriodContext
from ponto.rules.periods.period import Period, PeriodError, PeriodProblem, add_months
from ponto.rules.periods.spelling import plain

_LONGEST_TEXT = 200
_JOINT = r" to | ?- ?|(?<=/\d\d) (?=\d\d?/)|(?<=/\d{4}) (?=\d\d?/)"
_ANY_DAY = date(2000, 12, 31)  # whether a text names days does not depend on today
# A date with no year, typed a little on the wrong side of today, is not meant for another year.
_JUST_PAST, _JUST_AHEAD = timedelta(days=14), timedelta(days=60)


def read_period(text: str, today: date, *, closing_day: int | None = None) -> Period:
    """The period that the text names, or a `PeriodError`.

    It starts by today and may end later: "semana" runs from Monday to Sunday. Numeric dates are
    day-first, and with no year they are the latest that is not in the future. With a
    `closing_day`, a month is the pay period that closes in it.
    """
    period = _read(text, PeriodContext(today, closing_day), lone_number_is_day=False)
    if period.first > today:
        raise PeriodError(PeriodProblem.IN_THE_FUTURE)
    if period.longer_than(months=12):
        raise PeriodError(PeriodProblem.OVER_TWELVE_MONTHS)
    return period


def read_day(text: str, today: date) -> date:
    """The one day, today at the latest, that the text names. A lone number is a day here."""
    period = _read(text, PeriodContext(today, None), lone_number_is_day=True)
    if period.days > 1:
        raise PeriodError(PeriodProblem.NOT_A_SINGLE_DAY)
    if period.first > today:
        raise PeriodError(PeriodProblem.IN_THE_FUTURE)
    return period.first


def read_near(text: str, today: date, *, ahead: bool) -> Period:
    """The days that the text names, past or future. A lone number is a day here.

    `ahead` says which Friday "sexta" is. "Até sexta" starts today.
    """
    if len(text) > _LONGEST_TEXT:
        raise PeriodError(PeriodProblem.UNREADABLE)
    calendar, spelled = PeriodContext(today, None), plain(text)
    if spelled.startswith("to "):
        last = read_near(spelled.removeprefix("to "), today, ahead=True).last
        return Period(min(today, last), last)
    if ahead:
        spelled = spelled.removeprefix("since ")
    if mention := calendar.read(spelled):
        return _opening(_settled(mention, is_day=True), calendar, ahead=ahead)
    if not (ends := _ends(spelled, calendar)):
        return _read(text, calendar, lone_number_is_day=True)
    start, end = _completed(*ends)
    if isinstance(end, Period) or end.year is not None:
        return _between(start, end, calendar)
    first = _opening(start, calendar, ahead=ahead).first
    period = Period(first, calendar.earliest(end, first).last)
    if period.last.year > first.year and period.longer_than(months=7):  # its ends are swapped
        raise PeriodError(PeriodProblem.BACKWARDS)
    return period


def names_days(text: str) -> bool:
    """Also true of a date that does not exist: it was meant as one."""
    try:
        read_near(text, _ANY_DAY, ahead=False)
    except PeriodError as error:
        return error.problem != PeriodProblem.UNREADABLE
    return True


def _opening(mention: Mention, calendar: PeriodContext, *, ahead: bool) -> Period:
    today = calendar.today
    if isinstance(mention, Period):
        return mention
    is_date = mention.day is not None and mention.month is not None
    if not ahead:
        return calendar.latest(mention, today + _JUST_AHEAD if is_date else today)
    if mention.month is None and mention.day is not None and mention.day < today.day:
        return calendar.earliest(mention, add_months(today, 1))
    return calendar.earliest(mention, today - _JUST_PAST if is_date else today)


def _read(text: str, calendar: PeriodContext, *, lone_number_is_day: bool) -> Period:
    if len(text) > _LONGEST_TEXT:
        raise PeriodError(PeriodProblem.UNREADABLE)
    text = plain(text)
    is_open_ended = text.startswith("since ")
    text = text.removeprefix("since ")
    # A spaced dash joins a range if it can; failing that it is inside a date: "nov - 2026".
    for spelling in (text, text.replace(" - ", "-")):
        if mention := calendar.read(spelling):
            is_day = lone_number_is_day or is_open_ended
            period = calendar.latest(_settled(mention, is_day=is_day), calendar.today)
            if is_open_ended and period.first <= calendar.today:
                return Period(period.first, calendar.today)
            return period
        if ends := _ends(spelling, calendar):
            return _between(*_completed(*ends), calendar)
    raise PeriodError(PeriodProblem.UNREADABLE)


def _ends(text: str, calendar: PeriodContext) -> tuple[Mention, Mention] | None:
    """Split a range in two. Dates have dashes too, so the middle separator is tried first."""
    joints = re.finditer(_JOINT, text)
    for joint in sorted(joints, key=lambda joint: abs(joint.start() + joint.end() - len(text))):
        start, end = calendar.read(text[: joint.start()]), calendar.read(text[joint.end() :])
        if start and end and (_is_year(start) or not _is_year(end)):
            return start, end
    return None


def _completed(start: Mention, end: Mention) -> tuple[Mention, Mention]:
    """Fill in each end from the other: the 1 of "1 a 15/11" is a day of November."""
    start, end = (
        _settled(start, is_day=not _is_month(end)),
        _settled(end, is_day=not _is_month(start)),
    )
    if isinstance(start, Partial) and isinstance(end, Partial) and start.day and end.day:
        is_swapped = start.day > end.day
        if start.month is None:
            start = replace(start, month=end.month, year=end.year)
        if is_swapped and start.month == end.month and None in (start.year, end.year):
            raise PeriodError(PeriodProblem.BACKWARDS)
    return start, end


def _between(start: Mention, end: Mention, calendar: PeriodContext) -> Period:
    if isinstance(end, Period) or end.year is not None:
        last = calendar.latest(end, calendar.today).last
        return Period(calendar.latest(start, last).first, last)
    opening = calendar.latest(start, calendar.today)
    closing = calendar.earliest(end, opening.first)
    period = Period(opening.first, closing.last)
    # "20/12 a 05/01" crosses the new year, but "15/11 a 01/10" only has its ends swapped.
    reaches_next_year = closing.last.year > opening.last.year and closing.first > calendar.today
    if reaches_next_year and period.longer_than(months=6):
        raise PeriodError(PeriodProblem.BACKWARDS)
    return period


def _settled(mention: Mention, *, is_day: bool) -> Mention:
    """The mention, with a lone number taken as a day or, where it can be one, a month."""
    if isinstance(mention, Period) or mention.number is None:
        return mention
    is_day = is_day or mention.number > 12
    return Partial(day=mention.number) if is_day else Partial(month=mention.number)


def _is_month(mention: Mention) -> bool:
    return isinstance(mention, Partial) and mention.month is not None and mention.day is None


def _is_year(mention: Mention) -> bool:
    return isinstance(mention, Partial) and mention.year is not None and mention.month is None
