"""One person's day at work. Every datetime here is naive, on Secullum's clock."""

from ponto.rules.workday.card import Mark, Span
from ponto.rules.workday.day import Workday
from ponto.rules.workday.gaps import MissingPunch, missing_punches
from ponto.rules.workday.progress import Presence, Step, load_met_at, next_step, presence
from ponto.rules.workday.series import current_workday, is_same_punch, with_own_punches

__all__ = [
    "Mark",
    "MissingPunch",
    "Presence",
    "Span",
    "Step",
    "Workday",
    "current_workday",
    "is_same_punch",
    "load_met_at",
    "missing_punches",
    "next_step",
    "presence",
    "with_own_punches",
]
