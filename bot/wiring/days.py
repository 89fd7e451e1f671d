"""The day, the hours and the export."""

from bot.wiring.core import Core
from handlers.days import routes, unread
from handlers.kit import periods
from ponto.days.overview import Overviews


def wire_days(core: Core) -> None:
    context = core.context
    periods.register(core.routes)
    unread.register(core.courier)
    routes.register(core.routes, core.courier, context, Overviews(context, core.recent))
