"""Commands and names, read as people type them."""

import difflib
import html
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

# Slack takes some dates for telephone numbers.
_SLACK_LINK = re.compile(r"<[a-z]+:[^<>|]*\|([^<>]*)>")
_SLACK_ENTITY = re.compile(r"&(?:amp|lt|gt|nbsp);")
# The tilde stays, so that struck-through text matches no word.
_MARKUP = re.compile(r"""^\s*>+|[*_`"'“”‘’]""")
_HYPHENS = re.compile(r"[\u2010\u2011\u2012\u2212]")
_INVISIBLE = ("Mn", "Cf")  # accents, once decomposed, and zero-width characters
_PLURALS = (("oes", "ao"), ("ais", "al"), ("ies", "y"), ("ches", "ch"), ("ses", ""), ("s", ""))
_LIKENESS_OF_A_TYPO = 0.7


@dataclass(frozen=True, slots=True)
class TypedCommand:
    """A command's name, and the folded text that followed it."""

    name: str
    argument: str = ""


@dataclass(frozen=True, slots=True)
class Unknown:
    """Text that is no command. `nearest` is a phrase to suggest, never one to run."""

    nearest: str | None = None


def fold(text: str) -> str:
    """Lower-case text with no accents, invisible characters, Slack markup or stray spaces."""
    text = _SLACK_LINK.sub(r"\1", text)
    text = _SLACK_ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
    text = unicodedata.normalize("NFKD", text).casefold()
    if not text.isascii():
        text = "".join(char for char in text if unicodedata.category(char) not in _INVISIBLE)
    text = _HYPHENS.sub("-", _MARKUP.sub(" ", text))
    return " ".join(text.split())


def read_command(text: str, vocabulary: Mapping[str, Sequence[str]]) -> TypedCommand | Unknown:
    """The command whose longest phrase opens the text; the phrase "" stands for no text at all.

    Whatever follows the phrase is the argument, so "bater amanhã" is "bater" with "amanha":
    a command that takes no argument must refuse one.
    """
    words = fold(text).rstrip("!. ").split()
    spellings = [(name, phrase) for name, phrases in vocabulary.items() for phrase in phrases]
    matches = [(name, phrase) for name, phrase in spellings if _opens(words, fold(phrase).split())]
    if not matches:
        return Unknown(_nearest(words, [phrase for _, phrase in spellings]))
    name, phrase = max(matches, key=lambda match: _fit(words, fold(match[1]).split()))
    argument = " ".join(words[len(fold(phrase).split()) :])
    is_question = "?" in "".join(words) and "?" not in phrase
    if is_question and not argument.strip("?! "):
        return Unknown(phrase)
    return TypedCommand(name, argument)


def _opens(words: list[str], phrase: list[str]) -> bool:
    if not phrase:
        return not words
    return [singular(word) for word in words[: len(phrase)]] == [singular(word) for word in phrase]


def _fit(words: list[str], phrase: list[str]) -> tuple[int, bool]:
    """Rank a match: longer is better, and then the form (singular or plural) that was typed."""
    return len(phrase), words[: len(phrase)] == phrase


def singular(word: str) -> str:
    """Or at least what a word's singular and plural have in common."""
    word = word.rstrip(",:;?!") or word[0]
    for plural, singular in _PLURALS:
        if word.endswith(plural) and len(word) > len(plural):
            return word.removesuffix(plural) + singular
    return word


def _nearest(words: list[str], phrases: list[str]) -> str | None:
    def likeness(phrase: str) -> float:
        folded = fold(phrase)
        openings = (" ".join(words[:count]) for count in range(1, len(folded.split()) + 2))
        return max(difflib.SequenceMatcher(None, typed, folded).ratio() for typed in openings)

    best = max(phrases, key=likeness, default=None)
    return best if best and likeness(best) >= _LIKENESS_OF_A_TYPO else None


@lru_cache(maxsize=1024)  # asked of every column in every day that Calcular gives
def place_key(name: str | None) -> str:
    """A CNPJ or a department's name, without punctuation, accents or case."""
    return re.sub(r"[\W_]", "", fold(name or ""))
