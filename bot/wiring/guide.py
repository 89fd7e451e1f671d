"""Help, and the answers that belong to no other subject."""

from bot.wiring.core import Core
from handlers.guide import calendar, people
from handlers.guide import help as help_command


def wire_guide(core: Core) -> None:
    help_command.register(core.routes)
    people.register(core.routes, core.context)
    calendar.register(core.routes, core.context)
