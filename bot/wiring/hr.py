"""HR's tools, and following the changes made in Secullum."""

from bot.wiring.core import Core
from handlers.home import hr_menu
from handlers.leaves import notices
from handlers.leaves.hr_tools import LeaveTools
from handlers.people import links, unlinked, welcome
from handlers.people.picker import Picker
from ponto.leaves.change_feed import LEAVES_ROUTE, ChangeFeed
from ponto.leaves.hr_acts import HrLeaves
from ponto.leaves.watch import LeaveWatch
from ponto.people.manual_links import HrLinks
from ponto.people.welcomes import Welcomes


def wire_hr(core: Core) -> None:
    context, routes, courier = core.context, core.routes, core.courier
    cards = core.card_updates
    jobs = core.new_jobs("hr")

    welcomes = Welcomes(context, core.directory, jobs)
    leaves = LeaveWatch(context, cards)
    core.copies.add("welcomes", welcomes.send_owed)
    if core.settings.ponto_change_feed:
        feed = ChangeFeed(context, core.directory, leaves, core.copies)
        jobs.every(context.policy.poll * 2, "change feed", feed.follow)
        core.copies.add(LEAVES_ROUTE, feed.compare_if_needed)
    else:
        core.copies.add(LEAVES_ROUTE, leaves.compare)
    notices.register(courier)

    picker = Picker(routes, context.db)
    hr_menu.register(routes)
    LeaveTools(HrLeaves(context, jobs, cards), context.clock).register(routes, courier, picker)
    links.register(routes, courier, picker, HrLinks(context, core.directory, core.workspace))
    unlinked.register(routes, context)
    welcome.register(routes, courier, welcomes)
