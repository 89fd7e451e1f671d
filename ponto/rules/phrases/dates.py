"""Finds the words that name days, and places those days in time. `periods` does the reading."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby, islice

from ponto.rules.periods import (
    CALENDAR_WORDS,
    Period,
    is_calendar_word,
    names_days,
    read_near,
    read_period,
)
from ponto.rules.periods.period import DAY
from ponto.rules.phrases.phrase import Intent, Phrase
from ponto.rules.phrases.sentence import Sentence
from ponto.rules.phrases.vocabulary import JOINTS

_SINCE = r"(?:a partir|desde|since)\b"
_LIST = r"^(?!entre|between).* (?:e|and) "
_ASKING = (Intent.LEAVE, Intent.EXCUSE)
_LONGEST = 12  # words
_MOST_TRIES = 60  # so that no text is slow to read
# Short for a month or a weekday, but more often a word. Alone, they count only at the end.
_ALSO_WORDS = frozenset(
    ["ter", "out", "set", "mar", "may", "ago", "abri", "sete", "nove", "dez", "sun", "sat", "marco"]
)
_LOOSE_ENDS = JOINTS - {"esse", "essa", "este", "esta"} | set(",.-?!;:()") | {"and", "que"}
_ABOUT_ONE_DAY = (Intent.CORRECT, Intent.UNDO, Intent.EXCUSE, Intent.CARD)
_ABOUT_ANY_DAYS = (
    *(Intent.LEAVE, Intent.MY_LEAVES, Intent.CANCEL_LEAVE, Intent.PREFERENCES),
    *(Intent.SCHEDULE, Intent.HOLIDAYS, Intent.TEAM, Intent.CALENDAR, Intent.DEPUTY),
)


def take_when(sentence: Sentence) -> str:
    """The longest run of words that names days."""
    words = sentence.free
    for places in islice(_candidates(words), _MOST_TRIES):
        text = " ".join(words[at] for at in places)
        if places[-1] + 1 < len(words) and text in _ALSO_WORDS:
            continue
        if text not in ("dia", "dias", "day", "days") and names_days(text):
            sentence.take(places, "when")
            return text
    return ""


def _candidates(words: Sequence[str]) -> Iterator[range]:
    runs = [
        list(run)
        for is_of_a_date, run in groupby(range(len(words)), lambda at: is_calendar_word(words[at]))
        if is_of_a_date
    ]
    for length in range(_LONGEST, 0, -1):
        for run in runs:
            for first in run[: max(len(run) - length + 1, 0)]:
                span = words[first : first + length]
                opens_well = span[0] not in _LOOSE_ENDS or span[:2] == ["a", "partir"]
                if opens_well and span[-1] not in _LOOSE_ENDS and any(map(_is_anchor, span)):
                    yield range(first, first + length)


def _is_anchor(word: str) -> bool:
    return word not in JOINTS and (word in CALENDAR_WORDS or not word.isalpha() or len(word) > 2)


def dated(phrase: Phrase, today: date, closing_day: int | None = None) -> Phrase:
    """The phrase with its days, as seen from `today`; or a `PeriodError`."""
    if phrase.period or phrase.until:
        return phrase
    period = _period(phrase, today, closing_day)
    if phrase.intent is Intent.PREFERENCES:
        return replace(phrase, until=period.last if period else None)
    if period and period.days > 2 and phrase.intent in _ASKING and re.search(_LIST, phrase.when):
        # "Folga 24 e 31/12" is not the week between them, and a request has one run of days.
        left_out = (*phrase.left_out, f"{period.last:%d/%m}")
        return replace(phrase, period=Period(period.first, period.first), left_out=left_out)
    return replace(phrase, period=period)


def _period(phrase: Phrase, today: date, closing_day: int | None) -> Period | None:
    days = phrase.duration.days if phrase.duration else 0
    if phrase.intent not in (*_ABOUT_ONE_DAY, *_ABOUT_ANY_DAYS):
        return read_period(phrase.when, today, closing_day=closing_day) if phrase.when else None
    if not phrase.when:
        return Period(today, today + (days - 1) * DAY) if days else None
    period = read_near(phrase.when, today, ahead=phrase.looks_ahead)
    if days and (period.days == 1 or re.match(_SINCE, phrase.when)):
        return Period(period.first, period.first + (days - 1) * DAY)
    return period
