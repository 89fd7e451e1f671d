"""Requests for links and leaves, and their approval."""

from functools import partial

from bot.wiring.core import Core
from handlers.leaves import form
from handlers.requests import decisions, link, pending, setbacks
from ponto.leaves.requests import LeaveRequests
from ponto.people.owners import catch_up, follow_links
from ponto.requests.link import LinkRequests


def wire_requests(core: Core) -> None:
    context, routes, views = core.context, core.routes, core.request_views
    decisions.register(routes, core.courier, core.requests, views)
    setbacks.register(routes, core.courier, views)
    form.register(routes, views, LeaveRequests(context, core.requests), context.clock)
    pending.register(routes, context, views)
    link.register(routes, views, LinkRequests(context, core.requests))
    core.directory.on_link_changed.append(lambda tx, _change: follow_links(tx))
    core.jobs.every(context.policy.poll, "links.follow", partial(catch_up, context))
