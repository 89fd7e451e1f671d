"""Official totals, within Secullum's quota."""

from bot.wiring.core import Core


def wire_totals(core: Core) -> None:
    pass
