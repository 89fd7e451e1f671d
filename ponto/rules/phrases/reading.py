"""From a text to a `Phrase`: take what each reader understands, then apply the rules."""

import re
from collections.abc import Set
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache

from ponto.rules.phrases import clock, leftovers
from ponto.rules.phrases.dates import take_when
from ponto.rules.phrases.phrase import Direction, Intent, Phrase, TimeMissed
from ponto.rules.phrases.punching import clear_punch
from ponto.rules.phrases.rules import intent_of
from ponto.rules.phrases.sentence import Sentence
from ponto.rules.phrases.tokens import Tokens, tokens_of
from ponto.rules.phrases.vocabulary import CONCEPTS, ENGLISH, KIND, POSSESSIVES
from ponto.rules.words import fold

LONGEST_TEXT = 200

_SLASH = r"^[\s*_`]*/ponto\b"
_TODAY = r"(?:ate |until )?(?:(?:dia de )?hoje|agora|today|now)"
_AHEAD = r"amanha|tomorrow|proxim|next|que vem|daqui.* (?:dia|semana|mes)"
_SAY_LITTLE = {"filler", "mine", "did", "will", "see", "question", "hello", "thanks", "can"}
_MENDING = (Intent.CORRECT, Intent.UNDO)
_OF_A_PUNCH = (*_MENDING, Intent.EXCUSE, Intent.PERHAPS_PUNCH, Intent.UNKNOWN)
_OF_THE_PAST = (
    *(Intent.HOURS, Intent.TIMESHEET, Intent.EXPORT, Intent.TOTALS, Intent.BALANCE),
    *(Intent.BANK_STATEMENT, Intent.CLOSING, Intent.TEAM_REPORT, Intent.TEAM_EXPORT),
)
_LANGUAGES = {"in_english": "en", "in_portuguese": "pt-BR"}
_LONGEST_LATENESS = timedelta(hours=4)


@lru_cache(maxsize=16)  # in a rush everybody types the same few words
def read_phrase(text: str) -> Phrase:
    """What the text means, on any day: `dated` then places it in time."""
    if len(text) > LONGEST_TEXT:
        return Phrase()
    tokens = tokens_of(re.sub(_SLASH, "", text, flags=re.IGNORECASE))
    if punch := clear_punch(tokens):
        return punch
    if not tokens.mentions and not any(char.isalnum() for word in tokens.words for char in word):
        return Phrase(Intent.HELP if "?" in tokens.words else _wordless(text))
    if unit := leftovers.named_team(tokens):
        return Phrase(Intent.TEAM, unit=unit)
    sentence = Sentence(tokens)
    phrase = _details(sentence, tokens)
    said = _said(sentence, phrase)
    intent = intent_of(said)
    if _wants_help(said):
        topic = None if intent in (Intent.UNKNOWN, Intent.HELP, Intent.THANKS) else intent
        if topic is not Intent.NOT_OURS:
            return Phrase(Intent.HELP, topic=topic, left_out=leftovers.unknown_words(sentence))
    phrase = _completed(replace(phrase, intent=intent, is_today="today" in said), sentence, said)
    phrase = leftovers.accounted_for(phrase, sentence, said)
    if intent not in _OF_A_PUNCH and (unmade := _punches_in(text)):
        return replace(phrase, left_out=tuple(dict.fromkeys((*unmade, *phrase.left_out))))
    return phrase


def _punches_in(text: str) -> list[str]:
    """Whoever writes "cheguei, e quero folga amanhã" must hear that the first part did nothing."""
    clauses = (it.strip() for it in re.split(r"[,;.!\n]| e | and ", text))
    return [it for it in clauses if (punch := clear_punch(tokens_of(it))) and punch.direction]


def _wordless(text: str) -> Intent:
    """No text at all is the bare command; an emoji alone is a nod."""
    return Intent.THANKS if fold(re.sub(_SLASH, "", text)).strip(" .!") else Intent.TODAY


def _details(sentence: Sentence, tokens: Tokens) -> Phrase:
    """The order matters: "bom dia" is no date, and "às 2 horas" no duration."""
    times = clock.take_times(sentence)
    _take_concepts(sentence, at_least=2)
    name = leftovers.take_name(sentence)
    duration = clock.take_duration(sentence)
    part = clock.take_part(sentence)
    when = take_when(sentence)
    _take_concepts(sentence, at_least=1)
    mentioned, *others = dict.fromkeys(tokens.mentions) or [""]
    phrase = Phrase(when=when, part=part, times=times, duration=duration, name=name)
    return replace(phrase, mentioned=mentioned or None, also_mentioned=tuple(others))


def _take_concepts(sentence: Sentence, *, at_least: int) -> None:
    """Take the entries of that many words or more."""
    for entry in CONCEPTS.find(sentence.free):
        if len(entry.places) >= at_least:
            sentence.take(entry.places, "concept")
            for at in entry.places:
                sentence.words[at].concepts = entry.labels


def _said(sentence: Sentence, phrase: Phrase) -> set[str]:
    """The concepts in the text, and the other facts that the rules speak of."""
    texts = {word.text for word in sentence.words}
    said = {concept for word in sentence.words for concept in word.concepts}
    # A verb tells who and when, even from inside a longer entry.
    said |= {"mine", "did", "will"} & {it for text in texts for it in CONCEPTS.labels_of(text)}
    missing = (word.text for word in sentence.words if "forgot" in word.concepts)  # "falta a volta"
    said |= {"entry", "exit", "back"} & {it for text in missing for it in CONCEPTS.labels_of(text)}
    entries = {word.concepts for word in sentence.words if word.concepts - _SAY_LITTLE}
    unknown = leftovers.unknown_words(sentence)
    is_strange, later = bool(unknown), [word.typed for word in sentence.words[1:]]
    facts = {
        "leave": any(concept.startswith(KIND) for concept in said),
        "sick": KIND + "atestado" in said,
        "vacation": KIND + "ferias" in said,
        "remote": KIND + "home office" in said,
        "team": "time" in said and ENGLISH.isdisjoint(texts),
        "hours": "time" in said and not ENGLISH.isdisjoint(texts),
        "number": phrase.when.isdigit() and int(phrase.when) < 24,
        "date": phrase.when or (phrase.duration and phrase.duration.days),
        "today": re.fullmatch(_TODAY, phrase.when),
        "ahead": re.search(_AHEAD, phrase.when),
        "times": phrase.times,
        "many": len(phrase.times) > 1,
        "duration": phrase.duration,
        "brief": phrase.duration and not phrase.duration.days,
        "language": said & _LANGUAGES.keys(),
        "part": phrase.part,
        "asks": "question" in said or "what_time" in said or not texts.isdisjoint("?¿"),
        "other": phrase.is_about_another,
        "owned": texts & POSSESSIVES,
        "alone": len(entries) == 1,
        "proper": any(it in unknown and (it.istitle() or len(later) == 1) for it in later),
        "bare": not entries,
        "nothing": not entries and not is_strange,
        "strange": is_strange,
    }
    return said | {fact for fact, holds in facts.items() if holds}


def _wants_help(said: Set[str]) -> bool:
    """ "Ajuda, esqueci de bater ontem" wants the form, not the manual."""
    has_details = said & {"did", "date", "times", "other", "tools", "hr"}
    return bool(said & {"help", "how"}) and not has_details


def _completed(phrase: Phrase, sentence: Sentence, said: Set[str]) -> Phrase:
    """With the details that only its intent gives a meaning to."""
    intent = phrase.intent
    if intent in _OF_THE_PAST:
        return _with_days_past(phrase, sentence)
    if intent in (Intent.PREFERENCES, Intent.DEPUTY):
        turns_off = said & {"off", "mute", "not", "cancel", "remove"}
        turn_on = False if turns_off else (True if "on" in said else None)
        if named := [_LANGUAGES[it] for it in _LANGUAGES if it in said]:
            is_clear = len(named) == 1 and turn_on is not False
            return replace(phrase, language=named[0] if is_clear else "", looks_ahead=True)
        return replace(phrase, turn_on=turn_on, looks_ahead=True)
    if intent in (*_MENDING, Intent.PERHAPS_PUNCH):
        return _with_punch(phrase, sentence, said)
    if intent is Intent.EXCUSE:
        phrase = _with_time_missed(phrase, sentence, said)
    if intent is Intent.CALENDAR:
        return replace(phrase, looks_ahead="did" not in said)
    is_past = said & {"did", "sick", "excuse"} or intent in (Intent.CARD, Intent.TEAM)
    looks_ahead = "will" in said or not is_past
    return replace(phrase, leave_kind=_leave_kind(sentence), looks_ahead=looks_ahead)


def _with_days_past(phrase: Phrase, sentence: Sentence) -> Phrase:
    if phrase.duration and phrase.duration.days and not phrase.when:  # "horas 15 dias"
        places = [at for at, word in enumerate(sentence.words) if word.use == "duration"]
        sentence.take(places, "when")
        when = " ".join(sentence.words[at].text for at in places)
        is_in_figures = when[0].isdigit() and " " in when
        when = when if is_in_figures else f"{phrase.duration.days} dias"
        return replace(phrase, when=when, duration=None)
    if re.fullmatch(r"(?:ate|until) (?:hoje|agora|today|now)", phrase.when):
        return replace(phrase, when="")
    return replace(phrase, when=re.sub(r"^(?:ate|until) ", "", phrase.when))


def _with_punch(phrase: Phrase, sentence: Sentence, said: Set[str]) -> Phrase:
    direction = _direction(said)
    if direction and "number" in said and not phrase.times:  # "entrada 8" is no 8th
        for word in sentence.words:
            word.use = None if word.use == "when" else word.use
        phrase = replace(phrase, when="")
    if phrase.intent in _MENDING:
        phrase = replace(phrase, times=phrase.times + clock.take_bare_times(sentence))
    return replace(phrase, direction=direction)


def _direction(said: Set[str]) -> Direction | None:
    if {"entry", "exit"} <= said:
        return None
    if "back" in said:
        return None if "exit" in said else Direction.BREAK_END
    if "meal" in said:
        return Direction.BREAK_END if "entry" in said else Direction.BREAK_START
    return Direction.ENTRY if "entry" in said else (Direction.EXIT if "exit" in said else None)


def _with_time_missed(phrase: Phrase, sentence: Sentence, said: Set[str]) -> Phrase:
    signs = {
        TimeMissed.LATE: {"late", "entry"},
        TimeMissed.LEFT_EARLY: {"early", "exit"},
        TimeMissed.ABSENT: {"absent", "lack", KIND},
    }
    phrase = replace(phrase, missed=next((it for it in signs if signs[it] & said), None))
    typed = [word.text for word in sentence.words if word.use == "times"]
    if len(typed) == 1 and "h" in typed[0] and not phrase.duration:  # "atrasei 1h30"
        length = timedelta(hours=phrase.times[0].hour, minutes=phrase.times[0].minute)
        if length <= _LONGEST_LATENESS:
            return replace(phrase, times=(), duration=length)
    return phrase


def _leave_kind(sentence: Sentence) -> str:
    """The most telling: "licença" says less than "casamento"."""
    labels = (label for word in sentence.words for label in sorted(word.concepts))
    kinds = [label.removeprefix(KIND) for label in labels if label.startswith(KIND)]
    return min(kinds, key=lambda kind: (not kind, kind in ("licenca", "viagem")), default="")
