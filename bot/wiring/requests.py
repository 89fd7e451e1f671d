"""Deciding requests of any kind, and asking to be linked."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Self

from pydantic import Field, model_validator

from bot.settings import SettingsGroup, load
from bot.wiring.core import Core
from bot.wiring.home import Home
from handlers.requests import decisions, deputies, link, pending, queue, setbacks
from handlers.requests.open_queues import OpenQueues
from ponto.people.hr import hr_users
from ponto.requests.link import LinkRequests
from ponto.requests.waiting import WaitingRequests, WaitLimits
from store.core.transaction import Tx
from store.requests.requests import RequestRow

RequestListener = Callable[[Tx, RequestRow], None]
_LONGEST_WAIT_HOURS = 24 * 90


class ApprovalSettings(SettingsGroup):
    ponto_approval_reminder_hours: float = Field(24, gt=0, le=_LONGEST_WAIT_HOURS)
    ponto_approval_escalation_hours: float = Field(48, gt=0, le=_LONGEST_WAIT_HOURS)

    @model_validator(mode="after")
    def _reminder_comes_first(self) -> Self:
        if self.ponto_approval_escalation_hours <= self.ponto_approval_reminder_hours:
            raise ValueError(
                "PONTO_APPROVAL_ESCALATION_HOURS must be more than PONTO_APPROVAL_REMINDER_HOURS"
            )
        return self

    def limits(self) -> WaitLimits:
        return WaitLimits(
            timedelta(hours=self.ponto_approval_reminder_hours),
            timedelta(hours=self.ponto_approval_escalation_hours),
        )


def queue_refresh(core: Core, home: Home) -> RequestListener:
    def refresh(tx: Tx, request: RequestRow) -> None:
        for user in dict.fromkeys([*request.approvers, *hr_users(tx, core.context)]):
            home.refresh(tx, user)

    return refresh


def open_queues(core: Core) -> OpenQueues:
    page = partial(queue.redrawn, core.context, core.request_views)
    return OpenQueues(core.dispatcher.open_replies, page)


def wire_requests(core: Core, home: Home, on_forwarded: RequestListener) -> None:
    context, routes, views = core.context, core.routes, core.request_views
    decisions.register(routes, core.courier, core.requests, views, open_queues(core))
    queue.register(routes, core.courier, context, core.requests, views)
    deputies.register(routes, core.courier, context, home.refresh)
    setbacks.register(routes, core.courier, views)
    pending.register(routes, context, views)
    link.register(routes, views, LinkRequests(context, core.requests))
    limits = load(ApprovalSettings, core.variables).limits()
    waiting = WaitingRequests(context, core.requests, core.team_jobs, limits)
    waiting.listeners.append(on_forwarded)
    for source in (core.requests, waiting):
        source.listeners.append(queue_refresh(core, home))
    home.to_act_on.append(partial(queue.home_section, context, views))
    home.sections.append(partial(deputies.home_section, context))
