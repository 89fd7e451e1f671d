"""From a message as Slack sends it to plain words."""

import re
import unicodedata
from dataclasses import dataclass

from ponto.rules.phrases.vocabulary import ABBREVIATIONS, DOUBTFUL_EMOJI, PUNCH_WORDS
from ponto.rules.words import fold

_MENTION = r"<@([A-Z0-9]+)(?:\|[^<>]*)?>"
_EMOJI_NAME = r"(?<!\d):([a-z][\w+'-]*|[+-]1|100):"
_SMILEY = r"(?<!\S)(?:[:;=]-?[)(DP]+|&lt;3|\\o/|o/|\^\^)(?!\S)"
_CONTRACTION = r"(?<=\w)['’](?:(ll|d|re|s)\b|(?=[tmvTMV]))"  # "I'm" is listed as "im"
_CONTRACTED = {"ll": " will", "d": " would", "re": " are", "s": " is"}
# A word, a date or a time with what is inside it, or one mark.
_TOKEN = r"@?\w+(?:(?:[-/:.\\]|(?<=\d)[–—])\w+)*|\.{2,}|->|\S"
PAUSES = frozenset(",.!;:-–—()") | {"..", "..."}


@dataclass(frozen=True, slots=True)
class Token:
    word: str  # folded, and written out if it was abbreviated
    typed: str


@dataclass(frozen=True, slots=True)
class Tokens:
    tokens: tuple[Token, ...]
    mentions: tuple[str, ...]  # Slack ids
    has_doubtful_emoji: bool

    @property
    def words(self) -> list[str]:
        return [token.word for token in self.tokens]


def tokens_of(text: str) -> Tokens:
    mentions = tuple(re.findall(_MENTION, text))
    text, emoji = _without_emoji(re.sub(_MENTION, " ", text))
    text = re.sub(_CONTRACTION, lambda found: _CONTRACTED.get(found[1], ""), text)
    as_typed = {fold(word): word for word in re.findall(r"\w+", text) if not word.islower()}
    as_typed |= {fold(word): word for word in re.findall(r"\w+", text) if not word.isascii()}
    tokens = [
        Token(word, as_typed.get(piece, piece))
        for piece in re.findall(_TOKEN, _unglued(fold(text)))
        for word in _written_out(piece)
    ]
    return Tokens(tuple(tokens), mentions, not DOUBTFUL_EMOJI.isdisjoint(emoji))


def _without_emoji(text: str) -> tuple[str, list[str]]:
    """The text, and the words in its emoji's names. Slack sends them by name or as they are."""
    names = re.findall(_EMOJI_NAME, text)
    text = re.sub(_SMILEY, " ", re.sub(_EMOJI_NAME, " ", text))
    if not text.isascii():
        pictures = {char for char in text if unicodedata.category(char) in ("So", "Sk", "Me")}
        for picture in pictures - set("`°"):
            names.append(unicodedata.name(picture, "").lower())
            text = text.replace(picture, " ")
    return text, [word for name in names for word in (name, *re.findall("[a-z]+", name))]


def _unglued(text: str) -> str:
    text = re.sub(r"\b([pc])/", r"\1 ", text)  # "p/ almoço"
    text = re.sub(r"(?<=\dh)-(?=\d)|(?<=\d[:h]\d\d)[-/](?=\d)", " - ", text)  # "14h-16h"
    return re.sub(r"(?<=[a-z]{2})[-/:.](?=[a-z]{2})", " ", text)  # "day-off", "entrada/saída"


def _written_out(piece: str) -> list[str]:
    if piece in ABBREVIATIONS:
        return ABBREVIATIONS[piece].split()
    if re.fullmatch("k{3,}|(?:rs|ha|he){2,}", piece):
        return ["haha"]
    if re.fullmatch(r"[a-z]{4,}([aeio])\1", piece) and piece[:-1] in PUNCH_WORDS.words:
        return [piece[:-1]]  # "saindoo" is drawn out, not mistyped
    return [re.sub(r"([a-z])\1{2,}", r"\1", piece)]  # "volteiii"
