"""Which of a company's justifications a typed kind of leave stands for."""

from collections.abc import Mapping

from ponto.rules.phrases.sentence import Sentence
from ponto.rules.phrases.tokens import tokens_of
from ponto.rules.phrases.vocabulary import CONCEPTS, KIND


def codes_meant(leave_kind: str, names: Mapping[str, str]) -> list[str]:
    """The codes whose names fit best. A name is read as a phrase is: "Gala" fits "casamento"."""
    ranked: dict[int, list[str]] = {}
    for code, name in names.items():
        words = Sentence(tokens_of(name)).free
        means_it = any(KIND + leave_kind in term.labels for term in CONCEPTS.find(words))
        says_it = set(leave_kind.split()) <= set(words)
        if means_it or says_it:
            is_only_it = says_it and len(words) == len(leave_kind.split())
            ranked.setdefault(means_it + says_it + is_only_it, []).append(code)
    return ranked[max(ranked)] if leave_kind and ranked else []
