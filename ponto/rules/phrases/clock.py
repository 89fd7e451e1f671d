"""Times of day, lengths of time and parts of a day."""

import re
from datetime import time, timedelta

from ponto.rules.phrases.phrase import DayPart
from ponto.rules.phrases.sentence import Sentence

_COUNTS = {
    word: count
    for count, words in enumerate(
        (
            *("um uma one a an", "dois duas two", "tres three", "quatro four", "cinco five"),
            *("seis six", "sete seven", "oito eight", "nove nine", "dez ten", "onze eleven"),
            "doze twelve",
        ),
        start=1,
    )
    for word in words.split()
} | {"quinze": 15, "vinte": 20, "trinta": 30, "quarenta": 40}
_COUNT = rf"\d{{1,3}}|{'|'.join(_COUNTS)}"
_HOUR = rf"\d\d?|{'|'.join(word for word in _COUNTS if word not in ('a', 'an', 'um'))}"
_UNITS = {
    "minutos?|minutinhos|mins?|minutes?|m": timedelta(minutes=1),
    "horas?|horinhas?|hours?|hr": timedelta(hours=1),
    "dias?|days?|d": timedelta(days=1),
    "semanas?|weeks?": timedelta(weeks=1),
    "mes|meses|months?": timedelta(days=30),
}
_LENGTH = rf"(?:({_COUNT}) |(\d{{1,3}}))({'|'.join(_UNITS)})|(meia hora|half an hour)"
# Next to one of these, "3 dias" names days and is no length.
_DATING = re.compile("ultim[oa]s|last|past|ha|atras|ago|daqui|in")
_PARTS = {
    DayPart.MORNING: "(?:this )?(?:manha|morning)",
    DayPart.AFTERNOON: "(?<!mais )tarde|(?:this )?afternoon",
    DayPart.NIGHT: "noite|madrugada|evening|tonight|night",
}
_AT = "as|das|pelas|umas|at|around"
_TIME = (
    rf"(?:(?P<at>{_AT}) )?(?P<hour>{_HOUR})"
    r"(?P<mark>(?:[:h]|(?(at)\.|h)| : )(?P<minute>\d\d)(?::\d\d)?(?: ?(?:h|hs|hrs?|min|horas))?"
    r"| ?(?:h|hs|hrs?)|(?(at) horas?|h))?"
    r"(?: e (?P<more>meia|\d\d(?! ?[h:/]))(?(mark)|(?(at)|h)))?"
    r"(?: ?(?P<half>am|pm|da manha|da tarde|da noite))?"
)
_BARE_TIME = r"(?:[01]?\d|2[0-3])(?:\.?[0-5]\d)?"
_NAMED_TIMES = {
    "meio dia e meia": time(12, 30),
    "meio dia(?! de)|noon|midday": time(12),
    "meia noite|midnight": time(0),
}


def take_times(sentence: Sentence) -> tuple[time, ...]:
    found: dict[int, time] = {}
    for pattern, named in _NAMED_TIMES.items():
        for _, places in sentence.search(pattern):
            found[places[0]] = named
            sentence.take(places, "times")
    for _, places in sentence.search(rf"(?:{_BARE_TIME} ){{2,}}(?!202\d){_BARE_TIME}"):
        found |= {at: _bare_time(sentence.words[at].text) for at in places}  # too many for a date
        sentence.take(places, "times")
    for match, places in sentence.search(_TIME):
        is_marked = match["at"] or match["mark"] or match["half"]
        if is_marked and not _is_a_count(sentence, match, places) and (at := _time(match)):
            found[places[0]] = at
            sentence.take(places, "times")
    return tuple(found[place] for place in sorted(found))


def _is_a_count(sentence: Sentence, match: re.Match[str], places: range) -> bool:
    """As in "as duas batidas" and "umas 2 horas"."""
    if match["at"] == "umas" and "hora" in (match["mark"] or ""):
        return True
    following = sentence.free[places[-1] + 1 :][:1]
    is_bare = not (match["mark"] or match["half"])
    return is_bare and bool(
        re.match(r"batida|marcac|ultim|primeir|semanas|min", "".join(following))
    )


def _time(match: re.Match[str]) -> time | None:
    hour = _number(match["hour"])
    minute = 30 if match["more"] == "meia" else int(match["minute"] or match["more"] or 0)
    if match["half"] in ("pm", "da tarde", "da noite") and hour < 12:
        hour += 12
    elif match["half"] == "am" and hour == 12:
        hour = 0
    return time(hour, minute) if hour < 24 and minute < 60 else None


def take_bare_times(sentence: Sentence) -> tuple[time, ...]:
    """Numbers that can only be times: "corrigir ontem 1730"."""
    found = []
    for match, places in sentence.search(_BARE_TIME):
        found.append(_bare_time(match[0]))
        sentence.take(places, "times")
    return tuple(found)


def _bare_time(digits: str) -> time:
    number = int(digits.replace(".", ""))
    return time(*divmod(number, 100)) if len(digits) > 2 else time(number)


def take_duration(sentence: Sentence) -> timedelta | None:
    for match, places in sentence.search(_LENGTH):
        first = places[0] - (sentence.before(places[0]) == "a")  # "daqui a 2 semanas"
        neighbours = (sentence.before(first), *sentence.free[places[-1] + 1 :][:1])
        if match[1] == "a" and match[3] not in ("day", "week", "month"):
            continue  # Portuguese: "a semana", "a hora"
        is_brief = match[4] or re.match("min|h|m$", match[3])
        if not is_brief and any(_DATING.fullmatch(word) for word in neighbours):
            continue
        sentence.take(places, "duration")
        if sentence.before(places[0]) in ("proximo", "proximos"):  # it is no department
            sentence.take([places[0] - 1], "duration")
        if match[4]:
            return timedelta(minutes=30)
        unit = next(unit for names, unit in _UNITS.items() if re.fullmatch(names, match[3]))
        return _number(match[1] or match[2]) * unit
    return None


def take_part(sentence: Sentence) -> DayPart | None:
    for part, pattern in _PARTS.items():
        for _, places in sentence.search(pattern):
            sentence.take(places, "part")
            return part
    return None


def _number(text: str) -> int:
    return _COUNTS.get(text) or int(text)
