"""Reminders, warnings and preferences."""

from bot.wiring.core import Core


def wire_reminders(core: Core) -> None:
    pass
