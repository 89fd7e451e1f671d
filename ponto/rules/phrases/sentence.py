"""A text while it is being read: each reader takes the words that it understands."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ponto.rules.phrases.tokens import Tokens
from ponto.rules.phrases.typos import respelled

TAKEN = "|"


@dataclass(slots=True)
class Word:
    text: str  # folded, written out and respelled
    typed: str
    use: str | None = None  # who took it: "when", "times", "concept"…
    concepts: frozenset[str] = frozenset()


class Sentence:
    def __init__(self, text: Tokens) -> None:
        self.words: list[Word] = []
        for token in text.tokens:
            self.words += [Word(piece, token.typed) for piece in respelled(token.word).split()]

    @property
    def free(self) -> list[str]:
        """The words, with a mark in the place of each that is taken."""
        return [TAKEN if word.use else word.text for word in self.words]

    def before(self, at: int) -> str:
        return self.words[at - 1].text if at else ""

    def take(self, places: Iterable[int], use: str) -> None:
        for at in places:
            self.words[at].use = use

    def search(self, pattern: str) -> Iterator[tuple[re.Match[str], range]]:
        """Matches of whole free words, with their places."""
        text = " ".join(self.free)
        for match in re.finditer(rf"(?<!\S)(?:{pattern})(?!\S)", text):
            first = text.count(" ", 0, match.start())
            yield match, range(first, first + match[0].count(" ") + 1)
