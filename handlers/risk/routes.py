"""`/risco`: one's own events and saved queries."""

import re
from functools import partial
from zoneinfo import ZoneInfo

from handlers.kit.answers import Answer, FormErrors, Message, say
from handlers.kit.blocks import note, section
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Translator
from handlers.risk import form, views
from handlers.risk.connection import RISCO
from ponto.risk.event_updates import ChangeOutcome, EventUpdates
from ponto.risk.events import Events, UnknownQueryError
from ponto.risk.watch import EventNews, MoreNews
from riskmanager import RiskManagerError

_OPENING_WORDS = (
    *("evento", "event", "abrir", "open", "comentar", "comment"),
    *("progresso", "progress", "fechar", "close"),
)


def register(
    routes: Routes, courier: Courier, events: Events, changes: EventUpdates, zone: ZoneInfo
) -> None:
    courier.renders(EventNews, partial(views.event_news, zone))
    courier.renders(MoreNews, views.more_news)
    courier.renders(ChangeOutcome, form.change_outcome)
    routes.explain(RiskManagerError, views.explain)
    routes.explain(UnknownQueryError, _unknown_query)

    @routes.command(
        "risk.events",
        Access.ANYONE,
        ["", "eventos", "events", "listar", "list"],
        slash=RISCO,
        help=lambda t: t("`/risco`: your open events, and those of your groups"),
    )
    async def list_events(call: Call) -> Message:
        return views.event_list(call.t, zone, await events.open_ones(call.actor.slack_user))

    @routes.action(views.OPEN_EVENT, Access.ANYONE, is_query=True, opens_form=True)
    @routes.command(
        views.OPEN_EVENT,
        Access.ANYONE,
        _OPENING_WORDS,
        slash=RISCO,
        help=lambda t: t("`/risco event CODE`: read an event, comment, set progress or close it"),
        opens_form=True,
    )
    async def open_event(call: Call) -> Answer:
        t = call.t
        if not call.value:
            return await list_events(call)
        if not re.fullmatch(r"[\w-]{1,60}", call.value):
            return say(t("Give only the event's code, as in `/risco event EVTD202603000042`."))
        detail = await events.detail(call.actor.slack_user, call.value.upper())
        return form.event_form(t, zone, detail)

    @routes.form(form.CHANGE_EVENT, Access.ANYONE)
    async def change_event(call: Call) -> Answer:
        change = form.read_change(call)
        if isinstance(change, FormErrors):
            return change
        await changes.submit(call.key, change)
        return form.on_its_way(call.t, change)

    @routes.action(views.RUN_QUERY, Access.ANYONE, is_query=True)
    @routes.command(
        views.RUN_QUERY,
        Access.ANYONE,
        ["consulta", "consultas", "query", "queries"],
        slash=RISCO,
        help=lambda t: t("`/risco query [name]`: run a saved query"),
    )
    async def run_query(call: Call) -> Message:
        t, user = call.t, call.actor.slack_user
        if call.value:
            return views.query_result(t, zone, await events.run_query(user, call.value))
        return views.query_list(t, await events.queries(user), t("Pick a saved query."))

    @routes.command("risk.help", Access.ANYONE, ["ajuda", "help", "?"], slash=RISCO)
    async def show_help(call: Call) -> Message:
        t = call.t
        title = t("*Risk Manager in Slack*")
        lines = [command.help(t) for command in routes.commands[RISCO].values() if command.help]
        footer = t("I act with your own account and its rights. Only you see my replies.")
        return Message(title, [section(title, *lines), note(footer)])


def _unknown_query(t: Translator, error: UnknownQueryError) -> Message:
    return views.query_list(t, error.available, t("No single query has that name. Pick one."))
