"""The known word that a mistyped one stands for."""

from collections.abc import Iterator
from string import ascii_lowercase

from ponto.rules.periods import CALENDAR_WORDS
from ponto.rules.phrases.vocabulary import ABBREVIATIONS, CONCEPTS, JOINTS, NAMES
from ponto.rules.words import singular

_KNOWN = CONCEPTS.words | JOINTS | CALENDAR_WORDS
_SHORTEST, _LONG, _LONGEST = 4, 6, 20
_SOUND_ALIKE = ("mn", "sz", "sc", "lu", "ei", "ou", "gj", "kc")


def respelled(word: str) -> str:
    """The word itself, if it is known or like nothing that is."""
    if word in _KNOWN or word in NAMES or not word.isalpha() or len(word) > _LONGEST:
        return word
    for plain in (singular(word), word.removesuffix("s"), word + "s"):
        if plain in CONCEPTS.words and len(plain) >= _SHORTEST:
            return plain
    squeezed = ABBREVIATIONS.get(word[:-1], word[:-1])
    if word[-1] == word[-2:-1] and squeezed in _KNOWN:  # "oii", "hjj"
        return squeezed
    if len(word) < _SHORTEST:
        return word
    near = (guess for guess in _one_slip_from(word) if len(guess) >= _SHORTEST and guess in _KNOWN)
    return next(near, None) or _unglued(word)


def _one_slip_from(word: str) -> Iterator[str]:
    """The likeliest first. A short word is like too many others for any letter to be changed."""
    cuts = [(word[:at], word[at:]) for at in range(len(word) + 1)]
    for head, tail in cuts[:-2]:
        yield head + tail[1] + tail[0] + tail[2:]
    for head, tail in cuts[:-1]:
        for pair in _SOUND_ALIKE:
            if tail[0] in pair:
                yield head + pair.replace(tail[0], "") + tail[1:]
    yield from (word.replace("ss", "c"), word.replace("x", "ch"), "h" + word)
    for head, tail in cuts[1:]:
        yield from (head + letter + tail for letter in ascii_lowercase)
    for head, tail in cuts[1:-1]:
        yield head + tail[1:]
    if len(word) >= _LONG:
        for head, tail in cuts[1:-1]:
            yield from (head + letter + tail[1:] for letter in ascii_lowercase)


def _unglued(word: str) -> str:
    """ "Baterponto" is two words."""
    for at in range(_SHORTEST, len(word) - _SHORTEST + 1):
        if word[:at] in _KNOWN and word[at:] in _KNOWN:
            return f"{word[:at]} {word[at:]}"
    return word
