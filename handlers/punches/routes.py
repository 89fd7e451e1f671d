"""`/ponto bater`, the punch button and the shortcut; confirming a punch that was held."""

from dataclasses import replace

from handlers.kit.answers import Answer, FormErrors, Message
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.punches import views
from handlers.punches.intentions import intention_of
from ponto.punches.evidence import EvidenceRequiredError
from ponto.punches.evidence_links import EvidenceLinks
from ponto.punches.known_days import KnownDays
from ponto.punches.naming import Naming
from ponto.punches.notices import PunchHeld
from ponto.punches.recording import LONGEST_JUSTIFICATION, Recorder
from store.punches.punches import ON_ITS_WAY, Punch, PunchState


class PunchRoutes:
    def __init__(self, recorder: Recorder, links: EvidenceLinks, days: KnownDays) -> None:
        self._recorder = recorder
        self._links = links
        self._days = days

    def register(self, routes: Routes) -> None:
        routes.command(
            "punch",
            Access.EMPLOYEE,
            help=lambda t: t("`/ponto punch` records a punch now"),
            is_punch=True,
        )(self._punch)
        routes.action(views.PUNCH, Access.EMPLOYEE, is_punch=True)(self._punch)
        routes.shortcut(views.PUNCH, Access.EMPLOYEE, is_punch=True)(self._punch)
        routes.action(views.OPEN_PAGE, Access.ANYONE)(self._open_page)
        routes.action(views.CONFIRM, Access.EMPLOYEE, is_punch=True)(self._confirm)
        routes.action(views.DISCARD, Access.EMPLOYEE)(self._discard)
        routes.action(views.JUSTIFY, Access.EMPLOYEE, opens_form=True)(self._open_justification)
        routes.form(views.JUSTIFY, Access.EMPLOYEE, is_punch=True)(self._justify)

    async def _punch(self, call: Call) -> Answer:
        meant = intention_of(call)
        try:
            made, doubt = await self._recorder.record(
                call.actor, call.key, call.received_at, meant, call.seconds_to_ack
            )
        except EvidenceRequiredError as error:
            step = None if meant.button else meant.step  # a button's may be out of date
            url = await self._links.offer(call.actor, error.demands, step)
            return views.evidence_reply(call.t, error.demands, url)
        if doubt:
            return views.held_question(call.t, PunchHeld.of(made, doubt))
        reply = await self._reply(call, made)
        if made.state == PunchState.HELD_FOR_JUSTIFICATION:
            return replace(reply, opens=views.justification_form(call.t, made))
        # A private message gives way to the reply, and takes its used button with it.
        clicked = call.body.get("container") or {}
        return replace(reply, replaces=bool(clicked.get("is_ephemeral")))

    async def _open_page(self, _call: Call) -> None:
        """Slack reports a click on a link button too, and wants an ack for it."""

    async def _confirm(self, call: Call) -> Answer:
        return await self._form_or_reply(call, await self._recorder.confirm(call.actor, call.id))

    async def _discard(self, call: Call) -> Answer:
        return await self._form_or_reply(call, await self._recorder.discard(call.actor, call.id))

    async def _open_justification(self, call: Call) -> Answer:
        return await self._form_or_reply(call, await self._recorder.own(call.actor, call.id))

    async def _justify(self, call: Call) -> Answer:
        t = call.t
        text = call.form.text(views.JUSTIFICATION)
        if not text or len(text) > LONGEST_JUSTIFICATION:
            problem = t("Write between 1 and {limit} characters.", limit=LONGEST_JUSTIFICATION)
            return FormErrors({views.JUSTIFICATION: problem})
        return await self._reply(call, await self._recorder.confirm(call.actor, call.id, text))

    async def _form_or_reply(self, call: Call, punch: Punch) -> Answer:
        if punch.state == PunchState.HELD_FOR_JUSTIFICATION:
            return views.justification_form(call.t, punch)
        return replace(await self._reply(call, punch), replaces=True)

    async def _reply(self, call: Call, punch: Punch) -> Message:
        naming = Naming()
        if punch.state in ON_ITS_WAY:
            employee = call.actor.employee
            naming = await self._days.name_for_reply(employee, punch, call.seconds_to_ack)
        return views.punch_reply(call.t, punch, naming, can_dm=call.can_dm)
