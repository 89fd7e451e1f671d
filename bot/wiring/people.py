"""HR's tools for people: links, exemptions and the welcome."""

from functools import partial
from typing import Any

from bot.wiring.core import Core
from handlers.days import hr_tools, schedule_review
from handlers.people import links, unlinked, welcome
from handlers.people.picker import Picker
from ponto.days.schedule_advice import ADVICE_INTERVAL, advise_on_schedules
from ponto.people.manual_links import HrLinks
from ponto.people.owners import catch_up, follow_links
from ponto.people.welcomes import Welcomes


def wire_people(core: Core, picker: Picker) -> None:
    context, routes, courier = core.context, core.routes, core.courier
    welcomes = Welcomes(context, core.directory, core.hr_jobs)
    core.copies.add("welcomes", welcomes.send_owed)
    welcome.register(routes, courier, welcomes)
    links.register(routes, courier, picker, HrLinks(context, core.directory, core.workspace))
    hr_tools.register(routes, courier, picker, context)
    schedule_review.register(routes, context)
    core.hr_jobs.every(ADVICE_INTERVAL, "schedule advice", partial(advise_on_schedules, context))
    unlinked.register(routes, context)
    core.dispatcher.on_member_event.append(partial(_follow_member, core))
    core.directory.on_link_changed.append(lambda tx, _change: follow_links(tx))
    core.jobs.every(context.policy.poll, "links.follow", partial(catch_up, context))


async def _follow_member(core: Core, user: dict[str, Any]) -> None:
    # Events can come out of order, so the directory asks Slack how the account stands now.
    if await core.workspace.is_news(user):
        await core.directory.meet(user["id"])
