"""Leave: asked for, filed by HR, or typed into Secullum."""

from functools import partial

from bot.wiring.core import Core
from bot.wiring.home import Home
from bot.wiring.requests import RequestListener
from handlers.leaves import cancellations, form, notices, own
from handlers.leaves.hr_tools import LeaveTools
from handlers.people.picker import Picker
from ponto.leaves.cancellations import LeaveCancellations
from ponto.leaves.change_feed import LEAVES_ROUTE, ChangeFeed
from ponto.leaves.hr_acts import HrLeaves
from ponto.leaves.requests import LeaveRequests
from ponto.leaves.teammates import Absences, look_for_absences
from ponto.leaves.watch import LeaveWatch


def wire_leaves(core: Core, picker: Picker, home: Home, refresh_queues: RequestListener) -> None:
    context, routes, courier, cards = core.context, core.routes, core.courier, core.card_updates
    form.register(routes, core.request_views, LeaveRequests(context, core.requests), context.clock)
    cancellations.register(routes, core.request_views, LeaveCancellations(context, core.requests))
    own.register(routes, context, core.request_views)
    home.sections.append(partial(own.home_section, context))
    core.requests.listeners.append(look_for_absences)
    Absences(context, core.team_jobs).listeners.append(refresh_queues)
    hr_leaves = HrLeaves(context, core.hr_jobs, cards)
    LeaveTools(hr_leaves, context.clock).register(routes, courier, picker)

    notices.register(courier)
    watch = LeaveWatch(context, cards)
    if core.settings.ponto_change_feed:
        feed = ChangeFeed(context, core.directory, watch, core.copies)
        core.hr_jobs.every(context.policy.poll * 2, "change feed", feed.follow)
        core.copies.add(LEAVES_ROUTE, feed.compare_if_needed)
    else:
        core.copies.add(LEAVES_ROUTE, watch.compare)
