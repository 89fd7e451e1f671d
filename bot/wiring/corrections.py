"""Corrections of the time card: employees' requests, and HR's own acts."""

from bot.wiring.core import Core
from bot.wiring.requests import open_queues
from handlers.corrections import amending, messages, routes
from ponto.corrections.amendments import Amendments
from ponto.corrections.hr_acts import CardActs
from ponto.corrections.hr_tasks import EntryTasks
from ponto.corrections.reading import Drafts
from ponto.corrections.requests import CorrectionRequests


def wire_corrections(core: Core) -> None:
    context, views = core.context, core.request_views
    drafts = Drafts(context, core.days, core.explanations.in_passing)
    tasks = EntryTasks(context, core.jobs, core.card_updates)
    requests = CorrectionRequests(context, drafts, core.requests)
    acts = CardActs(context, drafts, core.jobs, core.card_updates)
    core.requests.listeners.append(tasks.hand_over)
    messages.register(views, core.courier)
    routes.register_own(core.routes, drafts, requests, views, context.clock)
    amending.register(
        core.routes, views, Amendments(context, drafts, core.requests), open_queues(core)
    )
    routes.register_hr(core.routes, drafts, acts, tasks, context.clock)
