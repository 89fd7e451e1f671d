"""The day, the hours, Home and the export."""

from bot.wiring.core import Core


def wire_hours(core: Core) -> None:
    pass
