"""Reads what people type, in Portuguese and English, by a fixed grammar.

`punching` says whether a text is a clear punch. For any other, `reading` takes its times, days and
concepts (`vocabulary.toml`), `rules` gives its intent, and `leftovers` accounts for the rest.
"""

from ponto.rules.phrases.dates import dated
from ponto.rules.phrases.leave_kinds import codes_meant
from ponto.rules.phrases.phrase import DayPart, Direction, Intent, Phrase, TimeMissed
from ponto.rules.phrases.reading import LONGEST_TEXT, read_phrase

__all__ = [
    "LONGEST_TEXT",
    "DayPart",
    "Direction",
    "Intent",
    "Phrase",
    "TimeMissed",
    "codes_meant",
    "dated",
    "read_phrase",
]
