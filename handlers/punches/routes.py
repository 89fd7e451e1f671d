"""`/ponto bater`, the punch button and the shortcut; confirming a punch that was held."""

from dataclasses import replace

from handlers.kit.answers import Answer, FormErrors
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.punches import views
from ponto.punches.evidence import EvidenceRequiredError
from ponto.punches.evidence_links import EvidenceLinks
from ponto.punches.recording import LONGEST_JUSTIFICATION, Recorder
from store.punches.punches import Punch, PunchState

_WORDS = [
    *("bater", "bater ponto", "bater o ponto", "bater meu ponto", "bater agora", "bater pontos"),
    *("bater entrada", "bater saída", "registrar", "registrar ponto", "registrar o ponto"),
    *("registrar entrada", "registrar saída", "marcar ponto", "marcar o ponto"),
    *("punch", "punch in", "punch out", "punch now", "clock in", "clock out"),
]


def register(
    routes: Routes,
    recorder: Recorder,
    links: EvidenceLinks,
) -> None:
    @routes.command(
        "punch",
        Access.EMPLOYEE,
        _WORDS,
        help=lambda t: t("`/ponto punch` records a punch now"),
        is_punch=True,
    )
    @routes.action(views.PUNCH, Access.EMPLOYEE, is_punch=True)
    @routes.shortcut(views.PUNCH, Access.EMPLOYEE, is_punch=True)
    async def punch(call: Call) -> Answer:
        try:
            made = await recorder.record(
                call.actor, call.key, call.received_at, call.seconds_to_ack
            )
        except EvidenceRequiredError as error:
            return views.evidence_reply(
                call.t, error.demands, await links.offer(call.actor, error.demands)
            )
        reply = views.punch_reply(call.t, made, can_dm=call.can_dm)
        if made.state == PunchState.HELD_FOR_JUSTIFICATION:
            return replace(reply, opens=views.justification_form(call.t, made))
        return reply

    @routes.action(views.OPEN_PAGE, Access.ANYONE)
    async def open_page(_call: Call) -> None:
        """Slack reports a click on a link button too, and wants an ack for it."""

    @routes.action(views.CONFIRM, Access.EMPLOYEE, is_punch=True)
    async def confirm(call: Call) -> Answer:
        return _form_or_reply(call, await recorder.confirm(call.actor, call.id))

    @routes.action(views.DISCARD, Access.EMPLOYEE)
    async def discard(call: Call) -> Answer:
        return _form_or_reply(call, await recorder.discard(call.actor, call.id))

    @routes.action(views.JUSTIFY, Access.EMPLOYEE, opens_form=True)
    async def open_justification(call: Call) -> Answer:
        return _form_or_reply(call, await recorder.own(call.actor, call.id))

    @routes.form(views.JUSTIFY, Access.EMPLOYEE, is_punch=True)
    async def justify(call: Call) -> Answer:
        t = call.t
        text = call.form.text(views.JUSTIFICATION)
        if not text or len(text) > LONGEST_JUSTIFICATION:
            problem = t("Write between 1 and {limit} characters.", limit=LONGEST_JUSTIFICATION)
            return FormErrors({views.JUSTIFICATION: problem})
        released = await recorder.confirm(call.actor, call.id, text)
        return views.punch_reply(t, released, can_dm=call.can_dm)


def _form_or_reply(call: Call, punch: Punch) -> Answer:
    if punch.state == PunchState.HELD_FOR_JUSTIFICATION:
        return views.justification_form(call.t, punch)
    return replace(views.punch_reply(call.t, punch, can_dm=call.can_dm), replaces=True)
