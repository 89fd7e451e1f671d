"""Deciding one request. The flow checks who may decide."""

from handlers.kit.answers import Answer, FormErrors, Message, say
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Translator
from handlers.requests.open_queues import OpenQueues
from handlers.requests.views import APPROVE, REASON, REFUSE, WITHDRAW, RequestViews, state_label
from ponto.requests.flow import LONGEST_REFUSAL, Requests
from ponto.requests.model import (
    AlreadyDecidedError,
    NoLongerApproverError,
    OwnRequestError,
    RequestChangedError,
    RequestOutcome,
    RequestPassedOn,
    RequestReminder,
    RequestToDecide,
)


def register(
    routes: Routes, courier: Courier, flow: Requests, views: RequestViews, queues: OpenQueues
) -> None:
    courier.renders(RequestToDecide, lambda t, notice: views.to_decide(t, notice.request))
    courier.renders(RequestOutcome, lambda t, notice: views.outcome(t, notice.request))
    courier.renders(RequestReminder, lambda t, notice: views.reminder(t, notice.request))
    courier.renders(RequestPassedOn, lambda t, notice: views.passed_on(t, notice.request))
    routes.explain(
        NoLongerApproverError,
        lambda t, _: say(
            t("You are no longer allowed to decide this request: somebody else will.")
        ),
    )
    routes.explain(AlreadyDecidedError, _already_decided)
    routes.explain(
        RequestChangedError,
        lambda t, _: say(t("This request has changed since you saw it. Look at it again.")),
    )
    routes.explain(
        OwnRequestError, lambda t, _: say(t("Somebody else has to decide your own request."))
    )

    @routes.action(APPROVE, Access.ANYONE)
    async def approve(call: Call) -> None:
        await flow.approve(call.actor, call.id)  # every approver's message is then rewritten

    @routes.action(REFUSE, Access.ANYONE, opens_form=True)
    async def open_refusal(call: Call) -> Answer:
        queues.keep(call)
        return views.refusal_form(call.t, await flow.to_decide(call.actor, call.id))

    @routes.form(REFUSE, Access.ANYONE)
    async def refuse(call: Call) -> Answer:
        t = call.t
        reason = call.form.text(REASON)
        if not reason or len(reason) > LONGEST_REFUSAL:
            problem = t("Write between 1 and {limit} characters.", limit=LONGEST_REFUSAL)
            return FormErrors({REASON: problem})
        await flow.refuse(call.actor, call.id, reason)
        await queues.redraw(call)
        return None

    @routes.action(WITHDRAW, Access.ANYONE)
    async def withdraw(call: Call) -> Answer:
        t = call.t
        request = await flow.withdraw(call.actor, call.id)
        return say(t("Request cancelled: *{title}*.", title=views.title(t, request)))


def _already_decided(t: Translator, error: AlreadyDecidedError) -> Message:
    return say(
        t("This request is no longer pending: {state}.", state=state_label(t, error.request))
    )
