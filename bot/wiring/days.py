"""The day, the hours and the export."""

from bot.wiring.core import Core
from handlers.days import routes, unread
from handlers.kit import periods
from ponto.days.overview import Overviews
from ponto.days.timesheets import Timesheets


def wire_days(core: Core) -> None:
    context = core.context
    periods.register(core.routes)
    unread.register(core.courier)
    overviews, timesheets = Overviews(context, core.recent), Timesheets(context, core.days)
    routes.register(core.routes, core.courier, context, overviews, timesheets)
