"""Reads what people type, in Portuguese and English, by a fixed grammar."""

from ponto.rules.phrases.phrase import DayPart, Direction, Intent, Phrase, TimeMissed

__all__ = ["DayPart", "Direction", "Intent", "Phrase", "TimeMissed"]
