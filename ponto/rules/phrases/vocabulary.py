"""Loads `vocabulary.toml`, and finds its entries in a run of words."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

_LISTS = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))


def entries(listed: str) -> list[str]:
    """Every spelling in a list: "bat(o|e), hora(s)" has four."""
    found = []
    for pattern in listed.split(","):
        if re.search(r"\([^)]*\(", pattern):
            raise ValueError(f"Brackets cannot be nested: {pattern.strip()}")
        pieces = re.split(r"[()]", " ".join(pattern.split()))
        choices = [_choices(piece) if at % 2 else [piece] for at, piece in enumerate(pieces)]
        found += ["".join(choice) for choice in product(*choices)]
    return found


def _choices(group: str) -> list[str]:
    return group.split("|") if "|" in group else [group, ""]


JOINTS = frozenset(entries(_LISTS["joints"]))
POSSESSIVES = frozenset(entries(_LISTS["possessives"]))
ENGLISH = frozenset(entries(_LISTS["english"]))
NAMES = frozenset(entries(_LISTS["names"]))
DOUBTFUL_EMOJI = frozenset(entries(_LISTS["doubtful_emoji"]))
ABBREVIATIONS: dict[str, str] = {
    short: full for full, listed in _LISTS["abbreviations"].items() for short in entries(listed)
}


@dataclass(frozen=True, slots=True)
class Term:
    """An entry found in a text: the places of its words, and the lists that it is in."""

    places: tuple[int, ...]
    labels: frozenset[str]


@dataclass(slots=True)
class _Branch:
    labels: frozenset[str] = frozenset()
    following: dict[str, "_Branch"] = field(default_factory=dict)


class Lexicon:
    def __init__(self, lists: Mapping[str, str]) -> None:
        self._root = _Branch()
        self.labels = frozenset(lists)
        self.words: set[str] = set()
        for label, listed in lists.items():
            for entry in entries(listed):
                branch = self._root
                for word in entry.split():
                    branch = branch.following.setdefault(word, _Branch())
                    self.words.add(word)
                branch.labels |= {label}

    def labels_of(self, word: str) -> frozenset[str]:
        return self._root.following.get(word, self._root).labels

    def find(self, words: Sequence[str]) -> Iterator[Term]:
        """From left to right, the longest entry at each place."""
        start = 0
        while start < len(words):
            first = self._root.following.get(words[start])
            found = self._from(first, words, (start,)) if first else ()
            entry = max(found, key=lambda entry: len(entry.places), default=None)
            if entry:
                yield entry
            start = (entry.places[-1] if entry else start) + 1

    def _from(
        self, branch: _Branch, words: Sequence[str], places: tuple[int, ...]
    ) -> Iterator[Term]:
        if branch.labels:
            yield Term(places, branch.labels)
        for at in range(places[-1] + 1, len(words)):
            if following := branch.following.get(words[at]):
                yield from self._from(following, words, (*places, at))
            if words[at] not in JOINTS:
                break


KIND = "kind:"  # what a kind of leave's label starts with
PUNCH_WORDS = Lexicon(_LISTS["punch"])
CONCEPTS = Lexicon(
    _LISTS["concepts"] | {KIND + kind: listed for kind, listed in _LISTS["leave_kinds"].items()}
)
