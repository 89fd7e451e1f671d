"""Everything is built here, once, and passed in: the core, then each feature on top of it."""

from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack
from datetime import datetime

from bot.riskmanager_settings import RiskManagerSettings
from bot.settings import load
from bot.wiring.core import Core, build_core
from bot.wiring.corrections import wire_corrections
from bot.wiring.diagnosis import wire_diagnosis
from bot.wiring.hours import wire_hours
from bot.wiring.hr import wire_hr
from bot.wiring.punches import wire_punches
from bot.wiring.reminders import wire_reminders
from bot.wiring.requests import wire_requests
from bot.wiring.team import wire_team
from bot.wiring.totals import wire_totals
from handlers.kit import errors
from handlers.kit import help as help_command


def wire(
    variables: Mapping[str, str], now: Callable[[], datetime], cleanup: AsyncExitStack
) -> Core:
    """`/ponto ajuda` lists the commands in the order in which they are wired."""
    core = build_core(variables, now, cleanup)
    errors.register(core.routes)
    help_command.register(core.routes)
    wire_punches(core)
    home = wire_hours(core)
    wire_totals(core)
    wire_corrections(core)
    wire_requests(core)
    reminding = wire_reminders(core)
    wire_team(core, home, reminding.options)
    wire_hr(core)
    wire_diagnosis(core)
    if load(RiskManagerSettings, variables).riskmanager_url:
        from bot.wiring.risk import wire_risk  # only here, so that it costs the others nothing

        wire_risk(core, reminding.breaches)
    return core
