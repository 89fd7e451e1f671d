"""The day, the hours, Home and the export."""

from bot.wiring.core import Core
from handlers import periods


def wire_hours(core: Core) -> None:
    periods.register(core.routes)
