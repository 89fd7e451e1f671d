"""One day, week, month or year: a period on its own, or one end of a range."""

import re
from dataclasses import dataclass, replace
from datetime import date

from ponto.rules.periods.period import (
    DAY,
    Period,
    PeriodError,
    PeriodProblem,
    add_months,
    closing_in,
    pay_period,
)
from ponto.rules.periods.spelling import MONTH, MONTHS, PORTUGUESE_MONTHS, WEEKDAY, WEEKDAYS

_UNIT = "(day|week|month|year)"
_STEPS_BACK = {"next": -1, "this": 0, "last": 1, "penultimate": 2}
_WHICH = f"({'|'.join(_STEPS_BACK)})"
_MOST_IN_A_YEAR = {"day": 366, "week": 52, "month": 12, "year": 1}
_RECENT_YEARS = 5

_DAY = r"(?:day )?(?P<day>\d\d?)o?"
_NAME = rf"(?P<name>{MONTH})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_FULL_YEAR = r"(?P<year>\d{4})"
_DATES = (
    r"(?P<number>\d\d?)",
    _DAY,
    rf"(?:year )?{_FULL_YEAR}",
    rf"month (?P<month>\d\d?)(?:[ /.-]{_YEAR})?",
    rf"(?P<month>\d\d?)[ /.-]{_FULL_YEAR}",
    rf"{_FULL_YEAR}(?P<gap>[ /.-])(?P<month>\d\d?)(?:(?P=gap)(?P<day>\d\d?))?",
    rf"{_DAY}(?P<gap>[ /.-])(?P<month>\d\d?)(?:(?:(?P=gap)| (?=\d{{4}})){_YEAR})?",
    rf"(?P<day>\d\d)(?P<month>\d\d){_FULL_YEAR}",
    rf"{_DAY}[ /.-]?{_NAME}(?:[ /.-]?{_YEAR})?",
    rf"{_NAME} {_DAY}(?: {_FULL_YEAR})?",
    rf"(?:month )?{_NAME}(?:[ /.-]?{_YEAR})?",
)


@dataclass(frozen=True, slots=True)
class Partial:
    """The parts of a date that were typed. A lone `number` may be a day or a month."""

    day: int | None = None
    month: int | None = None
    year: int | None = None
    weekday: int | None = None
    number: int | None = None


Mention = Period | Partial


@dataclass(frozen=True, slots=True)
class PeriodContext:
    """Parses mentions and resolves them to dates, relative to `today`."""

    today: date
    closing_day: int | None

    def read(self, text: str) -> Mention | None:
        """Parse text from `spelling.plain`, if it is a single mention."""
        return self._relative(text) or self._weekday(text) or self._date(text) or self._within(text)

    def latest(self, mention: Mention, limit: date) -> Period:
        """The last occurrence that starts by `limit`, unless the mention has only one."""
        if isinstance(mention, Period):
            return mention
        if mention.weekday:
            return _one_day(limit - (limit.isoweekday() - mention.weekday) % 7 * DAY)
        if mention.year is not None:
            return self._exactly(mention)
        if mention.month is None:
            months = (add_months(limit, -back) for back in range(3))
            guesses = [replace(mention, month=each.month, year=each.year) for each in months]
        else:  # next January's pay period may have begun, and 29/02 may be eight years back
            guesses = [replace(mention, year=limit.year - back) for back in range(-1, 9)]
        for period in map(self._exactly, filter(_exists, guesses)):
            if period.first <= limit:
                return period
        raise PeriodError(PeriodProblem.NO_SUCH_DATE)

    def earliest(self, mention: Mention, limit: date) -> Period:
        """The first occurrence that ends on `limit` or later; a lone day is of that month."""
        if isinstance(mention, Period):
            return mention
        if mention.weekday:
            return _one_day(limit + (mention.weekday - limit.isoweekday()) % 7 * DAY)
        if mention.year is not None:
            return self._exactly(mention)
        if mention.month is None:
            return self._exactly(replace(mention, month=limit.month, year=limit.year))
        if mention.month >= limit.month:
            period = self._exactly(replace(mention, year=limit.year))
            if period.last >= limit:
                return period
        return self._exactly(replace(mention, year=limit.year + 1))

    def _exactly(self, mention: Partial) -> Period:
        first = _first_day(mention)
        if first is None:
            raise PeriodError(PeriodProblem.NO_SUCH_DATE)
        if mention.month is None:
            return Period(first, first.replace(month=12, day=31))
        return closing_in(first, self.closing_day) if mention.day is None else _one_day(first)

    def _relative(self, text: str) -> Period | None:
        """Parse a relative period, such as "week", "last month", "3 day back" or "last 7 day"."""
        if match := re.fullmatch(rf"(?:{_WHICH} )?{_UNIT}(?: {_WHICH})?", text):
            return self._back(match[2], _STEPS_BACK[match[1] or match[3] or "this"])
        if match := re.fullmatch(rf"(\d{{1,3}}) {_UNIT} (back|ahead)", text):
            return self._back(match[2], int(match[1]) * (1 if match[3] == "back" else -1))
        if match := re.fullmatch(rf"(?:last )?(\d+) (?:last )?{_UNIT}", text):
            return self._up_to_today(match[2], int(match[1]))
        return None

    def _back(self, unit: str, steps: int) -> Period:
        if unit == "day":
            return _one_day(self.today - steps * DAY)
        if unit == "week":
            monday = self.today - (self.today.weekday() + 7 * steps) * DAY
            return Period(monday, monday + 6 * DAY)
        if unit == "month":
            closing = pay_period(self.today, self.closing_day).last
            return closing_in(add_months(closing, -steps), self.closing_day)
        return self._exactly(Partial(year=self.today.year - steps))

    def _up_to_today(self, unit: str, count: int) -> Period | None:
        if count == 0:
            return None
        if count > _MOST_IN_A_YEAR[unit]:
            raise PeriodError(PeriodProblem.OVER_TWELVE_MONTHS)
        if unit in ("day", "week"):
            before = self.today - count * (7 if unit == "week" else 1) * DAY
            return Period(before + DAY, self.today)
        months = count * (12 if unit == "year" else 1)
        first = add_months(self.today + DAY, -months)
        # Counting back from the 31st, or from 29/02, may land a day early.
        too_long = Period(first, self.today).longer_than(months=months)
        return Period(first + DAY if too_long else first, self.today)

    def _weekday(self, text: str) -> Mention | None:
        """Parse a weekday, such as "sexta" or "sexta last", or a date that starts with one."""
        if match := re.fullmatch(rf"(?:{_WHICH} )?({WEEKDAY})(?: {_WHICH})?", text):
            mention, which = Partial(weekday=WEEKDAYS[match[2]]), match[1] or match[3]
            if which == "next":
                return self.earliest(mention, self.today + DAY)
            if which in ("last", "penultimate"):
                return self.latest(mention, self.today - (1 if which == "last" else 8) * DAY)
            return mention
        if match := re.fullmatch(rf"{WEEKDAY} (.+)", text):
            dated = self._date(match[1])
            return dated if dated and dated.day else None
        return None

    def _date(self, text: str) -> Partial | None:
        if month_of_a_year := self._month_and_short_year(text):
            return month_of_a_year
        match = next(filter(None, (re.fullmatch(pattern, text) for pattern in _DATES)), None)
        if not match:
            return None
        parts = {key: value for key, value in match.groupdict().items() if value}
        if len(parts.get("year", "")) == 2:
            parts["year"] = "20" + parts["year"]
        gap, name = parts.pop("gap", None), parts.pop("name", None)
        mention = Partial(**{key: int(value) for key, value in parts.items()})
        if gap == "-" and mention.year is None and (mention.month or 0) > 12:
            return None  # "1-15" is a range
        return replace(mention, month=MONTHS[name]) if name else mention

    def _month_and_short_year(self, text: str) -> Partial | None:
        """Both "11/26" and "novembro 26" name a recent year, where "november 26" names a day."""
        match = re.fullmatch(rf"(?:(0?[1-9]|1[0-2])/|({MONTH}) )(1[3-9]|[2-9]\d)", text)
        if not match or (match[2] and match[2] not in PORTUGUESE_MONTHS):
            return None
        year = 2000 + int(match[3])
        if not 0 <= self.today.year - year <= _RECENT_YEARS:
            return None
        return Partial(month=MONTHS[match[2]] if match[2] else int(match[1]), year=year)

    def _within(self, text: str) -> Mention | None:
        """Parse a part of a relative period: "day 5 month last", "sexta week last", "maio last"."""
        if match := re.fullmatch(rf"last ({MONTH})|({MONTH}) last", text):
            mention = Partial(month=MONTHS[match[1] or match[2]])
            return self.latest(mention, self._back("month", 1).last)
        match = re.fullmatch(rf"(.+?) (?:{_WHICH} )?(week|month|year)(?: {_WHICH})?", text)
        part = match and (self._weekday(match[1]) or self._date(match[1]))
        if not match or not isinstance(part, Partial) or part.year is not None:
            return None
        unit, steps = match[3], _STEPS_BACK[match[2] or match[4] or "this"]
        if unit == "week" and part.weekday:
            return self.latest(part, self._back(unit, steps).last)
        if unit == "month" and part.month is None and (day := part.day or part.number):
            month = add_months(self.today, -steps)
            return Partial(day, month.month, month.year)
        if unit == "year" and part.month:
            return replace(part, year=self.today.year - steps)
        return None


def _one_day(day: date) -> Period:
    return Period(day, day)


def _exists(mention: Partial) -> bool:
    return _first_day(mention) is not None


def _first_day(mention: Partial) -> date | None:
    if mention.year is None or not 1900 <= mention.year < 3000:
        return None
    month, day = (1 if part is None else part for part in (mention.month, mention.day))
    try:
        return date(mention.year, month, day)
    except ValueError:
        return None
