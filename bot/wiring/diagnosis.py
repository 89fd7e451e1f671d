"""The running bot's part in finding out how Secullum behaves."""

from bot.habit_metrics import show_habits
from bot.wiring.core import Core


def wire_diagnosis(core: Core) -> None:
    show_habits(core.metrics)
