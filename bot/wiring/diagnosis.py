"""The running bot's part in finding out how Secullum behaves."""

from bot.habit_metrics import show_habits
from bot.wiring.core import Core
from handlers.punches.pilot import ask_for_a_punch
from ponto.punches.pilot import PilotAsked


def wire_diagnosis(core: Core) -> None:
    show_habits(core.metrics)
    core.courier.renders(PilotAsked, ask_for_a_punch)
