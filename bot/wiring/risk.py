"""Risk Manager. Import this only where RISKMANAGER_URL is set: without it, nothing is loaded."""

from datetime import timedelta
from functools import partial

from bot.riskmanager_settings import RiskFeatureSettings, RiskManagerSettings
from bot.settings import load
from bot.wiring.core import Core
from handlers.risk import bridge as bridge_words
from handlers.risk import connection, routes
from handlers.risk.pages import ConnectionPages
from ponto.core.jobs import Jobs
from ponto.people.hr import hr_users
from ponto.reminders.breaches import Breaches
from ponto.risk.accounts import Accounts
from ponto.risk.blocking import Blocking
from ponto.risk.compliance import Compliance, count_soon
from ponto.risk.connecting import Connecting
from ponto.risk.event_updates import EventUpdates
from ponto.risk.events import Events
from ponto.risk.offboarding import Offboardings, note_offboarding_is_off
from ponto.risk.watch import Watch
from ponto.risk.writing import CALL_TIMEOUT, Bridge
from riskmanager import RiskManager, RiskManagerError


def wire_risk(core: Core, breaches: Breaches) -> None:
    settings = load(RiskFeatureSettings, core.variables)
    client = load(RiskManagerSettings, core.variables).client(
        now=core.context.clock.now, timeout=CALL_TIMEOUT.total_seconds()
    )
    core.cleanup.push_async_callback(client.aclose)
    _wire_people(core, client, settings)
    _wire_bridge(core, Bridge(core.context, client.as_application()), settings, breaches)


def _runner(core: Core, name: str, slots: int) -> Jobs:
    """A job runner with its own slots, so that a slow Risk Manager holds up nothing else."""
    jobs = Jobs(name, core.context, hr_users, slots=slots, outages=(RiskManagerError,))
    core.job_runners.append(jobs)
    return jobs


def _wire_people(core: Core, client: RiskManager, settings: RiskFeatureSettings) -> None:
    context = core.context
    accounts = Accounts(context, client)
    connecting = Connecting(context, client, core.workspace)
    changes = EventUpdates(context, accounts, _runner(core, "risk_changes", slots=4))
    warning = timedelta(hours=settings.riskmanager_deadline_hours)
    Watch(context, accounts, _runner(core, "risk_watch", slots=2), warning)
    core.copies.add("risk accounts", accounts.drop_leavers)
    routes.register(core.routes, core.courier, Events(accounts), changes, context.policy.zone)
    connection.register(core.routes, core.courier, accounts, connecting)
    if context.policy.public_url:
        core.pages.extend(ConnectionPages(connecting, core.languages).routes())


def _wire_bridge(
    core: Core, bridge: Bridge, settings: RiskFeatureSettings, breaches: Breaches
) -> None:
    context, t = core.context, core.languages.portuguese
    jobs = _runner(core, "risk_bridge", slots=2)
    bridge_words.register_notices(core.courier)
    if settings.riskmanager_offboarding:
        leaving = Offboardings(context, bridge, jobs, partial(bridge_words.offboarding_event, t))
        core.copies.add("offboarding", leaving.follow_directory, needs_employees=True)
        bridge_words.register_decisions(core.routes, Blocking(context, bridge, jobs))
    else:
        core.copies.add("offboarding", partial(note_offboarding_is_off, context))
    if settings.riskmanager_compliance:
        threshold = settings.riskmanager_compliance_breaches
        Compliance(context, bridge, jobs, threshold, partial(bridge_words.compliance_event, t))
        breaches.listeners.append(count_soon)
