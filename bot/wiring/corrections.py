"""Corrections of the time card: employees' requests, and HR's own acts."""

from bot.wiring.core import Core
from handlers.corrections import messages
from handlers.corrections.hr_routes import CardActRoutes
from handlers.corrections.routes import CorrectionRoutes
from ponto.corrections.hr_acts import CardActs
from ponto.corrections.reading import CardReader
from ponto.corrections.requests import CorrectionRequests


def wire_corrections(core: Core) -> None:
    context, views = core.context, core.request_views
    cards = CardReader(context)
    corrections = CorrectionRequests(context, cards, core.requests)
    messages.register(views)
    CorrectionRoutes(corrections, cards, views, context.clock).register(core.routes)
    acts = CardActs(context, cards, core.jobs, core.card_updates)
    CardActRoutes(acts, cards, context.clock).register(core.routes, core.courier)
