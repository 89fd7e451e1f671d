"""The words that no reader took: a person's name, a department's, or left out."""

import re
from collections.abc import Iterable, Set
from dataclasses import replace
from itertools import dropwhile

from ponto.rules.periods import CALENDAR_WORDS, names_days
from ponto.rules.phrases.phrase import Intent, Phrase
from ponto.rules.phrases.rules import SUBJECTS
from ponto.rules.phrases.sentence import Sentence, Word
from ponto.rules.phrases.tokens import Tokens
from ponto.rules.phrases.typos import respelled
from ponto.rules.phrases.vocabulary import CONCEPTS, JOINTS, KIND, NAMES

_OF = frozenset({"do", "da", "o", "a", "para", "for", "of"})
_PARTICLES = frozenset({"d", "da", "das", "de", "do", "dos"})
_NO_NAME = r".*(?:ndo|mente|cao|[aei]r|[ai]d[oa]s?|ing|ed|ly)"
_FIGURES = (
    *(Intent.TODAY, Intent.HOURS, Intent.TIMESHEET, Intent.EXPORT, Intent.TOTALS, Intent.BALANCE),
    Intent.BANK_STATEMENT,
)
_OF_A_PERSON = (
    *_FIGURES,
    *(Intent.CORRECT, Intent.UNDO, Intent.EXCUSE, Intent.CARD, Intent.SCHEDULE, Intent.DEPUTY),
    *(Intent.LEAVE, Intent.MY_LEAVES, Intent.CANCEL_LEAVE, Intent.LEAVE_BALANCE),
)
_OF_A_UNIT = (Intent.TEAM, Intent.TEAM_REPORT, Intent.TEAM_EXPORT, Intent.CALENDAR, Intent.CLOSING)
_IN_A_UNITS_NAME = {"not_ours", "hr", "talk", "tools", "appointment", "schedule", "team", "filler"}
_ASKING = (Intent.LEAVE, Intent.EXCUSE, Intent.CORRECT, Intent.UNDO)
# The intents that have a use for each detail.
_DETAILS = {
    "when": {*_OF_A_PERSON, *_OF_A_UNIT, Intent.HOLIDAYS, Intent.PREFERENCES}
    - {Intent.TODAY, Intent.LEAVE_BALANCE},
    "times": {*_ASKING, Intent.CARD} - {Intent.LEAVE},
    "duration": {Intent.LEAVE, Intent.EXCUSE, Intent.PREFERENCES, Intent.CALENDAR, Intent.DEPUTY},
    "part": {*_ASKING} - {Intent.LEAVE},
    "name": {*_OF_A_PERSON, *_OF_A_UNIT, Intent.APPROVALS},
}


def named_team(text: Tokens) -> str:
    """What follows "equipe", if it asks for nothing: a department may have any name."""
    opening = re.match(r"(?:(?:minha|my) )?(?:equipes?|teams?) ", " ".join(text.words))
    if not opening or text.mentions:
        return ""
    rest = text.tokens[opening[0].count(" ") :]
    words = " ".join(respelled(token.word) for token in rest).split()
    said = {label for entry in CONCEPTS.find(words) for label in entry.labels}
    is_strange = any(it not in CONCEPTS.words for it in words) or "filler" not in said
    is_capitalised = rest[0].typed.istitle()
    asks = not is_capitalised and (said - _IN_A_UNITS_NAME or (said and not is_strange))
    if asks or "?" in words or CALENDAR_WORDS.intersection(words) or names_days(" ".join(words)):
        return ""
    named = dropwhile(lambda token: token.word in JOINTS | {":"}, rest[:-1])
    return " ".join(token.typed for token in (*named, rest[-1])).strip(" .!")


def take_name(sentence: Sentence) -> str:
    """A handle or a common first name, with the capitalised words that follow it."""
    taken: list[int] = []
    for at, word in enumerate(sentence.words):
        is_month = word.text in CALENDAR_WORDS and sentence.before(at) != "do"  # Marco, março
        is_name = (word.text in NAMES and not is_month) or word.text.startswith("@")
        is_surname = at - 1 in taken and word.typed.istitle() and word.text not in CALENDAR_WORDS
        if not word.use and (is_name or is_surname):
            taken.append(at)
    sentence.take(taken, "name")
    return _as_typed(sentence.words[at] for at in taken).lstrip("@")


def unknown_words(sentence: Sentence) -> tuple[str, ...]:
    return tuple(word.typed for word in sentence.words if _is_unknown(word))


def accounted_for(phrase: Phrase, sentence: Sentence, said: Set[str]) -> Phrase:
    """With every word either in a field or in `left_out`."""
    if phrase.intent in _OF_A_UNIT:
        phrase = replace(phrase, unit=_take_unit(sentence))
    elif phrase.intent in _OF_A_PERSON and not phrase.is_about_another:
        phrase = replace(phrase, name=_take_likely_name(phrase.intent, sentence, said))
    elif phrase.intent in _OF_A_PERSON and phrase.name:
        phrase = replace(phrase, name=f"{phrase.name} {_take_surnames(phrase, sentence)}".strip())
    if phrase.intent in _ASKING and phrase.name and said & {"did", "will", "mine"}:
        sentence.take((at for at, it in enumerate(sentence.words) if it.use == "name"), "aside")
        phrase = replace(phrase, name="")  # "vou atrasar, avisa o Marcos" is about the writer
    odd = [word for word in sentence.words if _is_unknown(word) and re.search(r"\d", word.text)]
    if odd and not phrase.when and phrase.intent in (*_FIGURES[1:], Intent.CLOSING):
        return replace(phrase, when=_as_typed(odd))  # reading it will say what is wrong
    unused = [word for word in sentence.words if _is_unused(word, phrase.intent, said)]
    if phrase.intent not in _DETAILS["when"]:
        phrase = replace(phrase, when="")
    return replace(phrase, left_out=tuple(dict.fromkeys(word.typed for word in unused)))


def _is_unknown(word: Word) -> bool:
    return not word.use and word.text not in JOINTS and any(map(str.isalnum, word.text))


def _is_unused(word: Word, intent: Intent, said: Set[str]) -> bool:
    if word.use in _DETAILS:
        return intent not in _DETAILS[word.use] and not (word.use == "when" and "today" in said)
    about = {"leave" if it.startswith(KIND) else it for it in word.concepts}
    if about and about <= SUBJECTS.keys():
        return not any(intent in SUBJECTS[subject] for subject in about)
    return word.use == "aside" or _is_unknown(word)


def _take_unit(sentence: Sentence) -> str:
    """From the first word that may be of a department's name to the last."""
    places = [
        at
        for at, word in enumerate(sentence.words)
        if _is_unknown(word) or word.concepts & {"hr", "talk", "tools"}
    ]
    if not places:
        return ""
    last = places[-1]
    while last + 1 < len(sentence.words) and sentence.words[last + 1].text.isdigit():
        last += 1
    span = range(places[0], last + 1)
    for at in span:
        sentence.words[at].concepts = frozenset()
    sentence.take(span, "unit")
    return _as_typed(sentence.words[at] for at in span)


def _take_surnames(phrase: Phrase, sentence: Sentence) -> str:
    """Those that `take_name` cannot tell: after "da", or in lower case."""
    words, places = sentence.words, []
    last = max(at for at, word in enumerate(words) if word.use == "name")
    for at, word in enumerate(words[last + 1 :], last + 1):
        if word.text in _PARTICLES:
            continue
        may_be_lower = phrase.intent in _FIGURES and not re.fullmatch(_NO_NAME, word.text)
        is_wordlike = _is_unknown(word) and word.text.isalpha() and word.text not in CALENDAR_WORDS
        if not (is_wordlike and (word.typed.istitle() or may_be_lower)):
            break
        places.append(at)
    sentence.take(places, "name")
    return _as_typed(words[at] for at in places)


def _take_likely_name(intent: Intent, sentence: Sentence, said: Set[str]) -> str:
    """Better to take a strange word for a name than to show one person's figures as another's."""
    unknown = [at for at, it in enumerate(sentence.words) if _is_unknown(it) and it.text.isalpha()]
    is_own = bool(said & {"owned", "did", "will"}) or ("mine" in said and "see" not in said)

    def is_likely(at: int) -> bool:
        word = sentence.words[at]
        if word.text in CALENDAR_WORDS:
            return False
        if at > 0 and word.typed.istitle():
            return not is_own
        if is_own or intent not in _FIGURES:
            return False
        return sentence.before(at) in _OF or (
            len(unknown) <= 2 and not re.fullmatch(_NO_NAME, word.text)
        )

    places = list(filter(is_likely, unknown))
    sentence.take(places, "name")
    return _as_typed(sentence.words[at] for at in places)


def _as_typed(words: Iterable[Word]) -> str:
    return " ".join(word.typed for word in words)
