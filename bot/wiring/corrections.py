"""Corrections of the time card."""

from bot.wiring.core import Core


def wire_corrections(core: Core) -> None:
    pass
