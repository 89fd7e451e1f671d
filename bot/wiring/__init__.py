"""Everything is built here, once, and passed in: the core, then each subject on top of it."""

from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack
from datetime import datetime

from bot.riskmanager_settings import RiskManagerSettings
from bot.settings import load
from bot.wiring.core import Core, build_core
from bot.wiring.corrections import wire_corrections
from bot.wiring.days import wire_days
from bot.wiring.guide import wire_guide
from bot.wiring.home import wire_home
from bot.wiring.leaves import wire_leaves
from bot.wiring.people import wire_people
from bot.wiring.punches import wire_punches
from bot.wiring.reminders import wire_reminders
from bot.wiring.requests import queue_refresh, wire_requests
from bot.wiring.team import wire_team
from bot.wiring.totals import wire_totals
from handlers.home import hr_menu
from handlers.kit import errors
from handlers.people.picker import Picker
from ponto.leaves.teammates import look_for_absences


def wire(
    variables: Mapping[str, str], now: Callable[[], datetime], cleanup: AsyncExitStack
) -> Core:
    """`/ponto ajuda` lists the commands in the order in which they are wired."""
    core = build_core(variables, now, cleanup)
    errors.register(core.routes)
    wire_guide(core)
    wire_punches(core)
    wire_days(core)
    home = wire_home(core)
    wire_totals(core)
    wire_corrections(core)
    picker = Picker(core.routes, core.context.db)
    wire_leaves(core, picker, home, queue_refresh(core, home))
    wire_requests(core, home, on_forwarded=look_for_absences)
    reminding = wire_reminders(core)
    wire_team(core, reminding.options)
    hr_menu.register(core.routes)
    wire_people(core, picker)
    if load(RiskManagerSettings, variables).riskmanager_url:
        from bot.wiring.risk import wire_risk  # imported late, so that it costs nothing when unused

        wire_risk(core, reminding.breaches)
    return core
