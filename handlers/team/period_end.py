"""HR's buttons on the closing of a pay period that is over."""

from dataclasses import replace

from handlers.kit.answers import Answer, say
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.team import period_views as views
from handlers.team.values import parts_of, scope_in
from ponto.team.mailing import Mail, Mailings
from ponto.team.period_end import PeriodEnds


def register(routes: Routes, ends: PeriodEnds, mailings: Mailings) -> None:
    @routes.action(views.SEND, Access.HR, opens_form=True, is_query=True)
    async def ask_to_send(call: Call) -> Answer:
        t, scope = call.t, scope_in(call.value)
        outlook = await ends.outlook(call.actor, *scope)
        if not outlook.standing.to_send:
            return say(t("Everyone whom I can reach already has a statement, or is about to."))
        return views.ask_to_send(t, outlook, *scope)

    @routes.form(views.SEND, Access.HR)
    async def send(call: Call) -> Answer:
        t = call.t
        await mailings.start(call.actor, Mail.STATEMENTS, *scope_in(call.value))
        return say(t(":outbox_tray: I am on it. The closing in our DM shows who has answered."))

    @routes.action(views.REMIND, Access.HR, is_query=True)
    async def remind(call: Call) -> Answer:
        t = call.t
        await mailings.start(call.actor, Mail.REMINDERS, *scope_in(call.value))
        return say(t(":outbox_tray: I am reminding those who have not answered."))

    @routes.action(views.REPLIES, Access.HR, is_query=True)
    async def show_replies(call: Call) -> Answer:
        number, rest = parts_of(call.value, 2)
        page, scope = replace(call, value=number).id, scope_in(rest)
        return views.replies(call.t, await ends.replies(call.actor, *scope), *scope, page)

    @routes.action(views.CLOSE, Access.HR, opens_form=True, is_query=True)
    async def ask_to_close(call: Call) -> Answer:
        scope = scope_in(call.value)
        return views.ask_to_close(call.t, await ends.outlook(call.actor, *scope), *scope)

    @routes.form(views.CLOSE, Access.HR, is_query=True)
    async def close(call: Call) -> Answer:
        scope = scope_in(call.value)
        return views.closure(call.t, await ends.close(call.actor, *scope), *scope)

    @routes.action(views.REOPEN, Access.HR, is_query=True)
    async def reopen(call: Call) -> Answer:
        scope = scope_in(call.value)
        return views.closure(call.t, await ends.reopen(call.actor, *scope), *scope)
