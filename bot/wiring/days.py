"""The day, the hours and the export."""

from bot.wiring.core import Core
from handlers.days import routes, unread
from handlers.kit import periods
from handlers.people import others
from ponto.days.overview import Overviews
from ponto.days.timesheets import Timesheets


def wire_days(core: Core) -> None:
    context = core.context
    periods.register(core.routes)
    others.register(core.routes)
    unread.register(core.courier)
    overviews = Overviews(context, core.recent)
    timesheets = Timesheets(
        context, core.days, lambda who, days: core.explanations.of_each({who: days}, most_calls=1)
    )
    routes.register(core.routes, core.courier, context, overviews, timesheets)
