"""The day, the hours and the export."""

from bot.wiring.core import Core
from handlers.days import routes, unread
from handlers.kit import periods
from ponto.days.overview import Overviews
from ponto.days.recent import RecentCards


def wire_days(core: Core) -> RecentCards:
    context = core.context
    recent = RecentCards(context)
    core.cleanup.push_async_callback(recent.close)
    periods.register(core.routes)
    unread.register(core.courier)
    routes.register(core.routes, core.courier, context, Overviews(context, recent))
    return recent
