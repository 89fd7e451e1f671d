"""The approver's form for changing a correction's times."""

from dataclasses import replace
from datetime import time

from handlers.corrections.cards import card_lines, mending_text
from handlers.corrections.fields import time_field
from handlers.corrections.problems import OF_A_TIME, problem_text
from handlers.kit.answers import Answer, FormErrors, Modal
from handlers.kit.blocks import (
    Element,
    button,
    field,
    fields,
    free_text,
    note,
    section,
    text_input,
    time_picker,
)
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, join, mention
from handlers.requests.open_queues import OpenQueues
from handlers.requests.views import RequestViews
from ponto.corrections.amendments import Amendable, Amendments, typed_times
from ponto.corrections.drafts import Draft
from ponto.corrections.model import LONGEST_REASON, CorrectionDetails
from ponto.corrections.problems import CorrectionError, Problem
from ponto.requests.model import Request

_AMEND = "correction.amend"
_NOTE = "note"


def register(
    routes: Routes, views: RequestViews, amendments: Amendments, queues: OpenQueues
) -> None:
    @routes.action(_AMEND, Access.ANYONE, opens_form=True, is_query=True)
    async def open_form(call: Call) -> Answer:
        queues.keep(call)
        asked = await amendments.find(call.actor, call.id)
        return _form(call.t, views, asked, await amendments.open(call.actor, asked))

    @routes.form(_AMEND, Access.ANYONE)
    async def submit(call: Call) -> Answer:
        t, (request_id, version, token, *_) = call.t, [*call.value.split(" "), "", ""]
        asked = await amendments.find(call.actor, replace(call, value=request_id).id)
        times = []
        for place in range(len(typed_times(asked.correction.mending))):
            if (clock := call.form.time(time_field(place))) is None:
                return FormErrors({time_field(place): t("Pick a time.")})
            times.append(time(clock.hour, clock.minute))
        remark = call.form.text(_NOTE)
        if remark and len(remark) > LONGEST_REASON:
            too_long = t("Write between 1 and {limit} characters.", limit=LONGEST_REASON)
            return FormErrors({_NOTE: too_long})
        try:
            request = await amendments.approve(
                call.actor, asked, version=version, token=token, times=times, note=remark
            )
        except CorrectionError as error:
            place = len(times) - 1 if error.problem is Problem.NO_HOURS else error.place
            return FormErrors({time_field(place): _problem(t, error)})
        await queues.redraw(call)
        return views.to_decide(t, request)


def amend_buttons(t: Translator, request: Request, correction: CorrectionDetails) -> list[Element]:
    return [button(t("Amend the time"), _AMEND, request.id)] if correction.can_be_amended else []


def amendment_text(t: Translator, correction: CorrectionDetails) -> Text | None:
    amendment = correction.amendment
    if amendment is None:
        return None
    changed = t(
        ":pencil2: {person} changed the request from “{asked}” to “{approved}”.",
        person=mention(amendment.by),
        asked=mending_text(t, correction.day, amendment.asked),
        approved=mending_text(t, correction.day, correction.mending),
    )
    return join("\n", [changed, amendment.note and t("Note: {note}", note=amendment.note)])


def _form(t: Translator, views: RequestViews, asked: Amendable, draft: Draft) -> Modal:
    request, correction = asked.request, asked.correction
    facts = [
        (t("Change"), mending_text(t, correction.day, correction.mending)),
        (t("Punches"), card_lines(t, draft.row.cells)),
    ]
    pickers = [
        field(time_field(place), t("Instead of {time}", time=t.time(clock)), time_picker(clock))
        for place, clock in enumerate(typed_times(correction.mending))
    ]
    return Modal(
        t("Amend the time"),
        [
            section(views.about(t, request)),
            *fields(facts),
            free_text(t("Reason: {reason}", reason=correction.reason)),
            *pickers,
            field(_NOTE, t("Note"), text_input(LONGEST_REASON), optional=True),
            note(t("They will be told what you changed.")),
        ],
        close=t("Cancel"),
        form=_AMEND,
        submit=t("Amend and approve"),
        state=f"{request.id} {request.version} {draft.token}",
    )


def _problem(t: Translator, error: CorrectionError) -> Text:
    if error.problem is Problem.CHANGES_NOTHING:
        return t("Change a time, or close this and use Approve.")
    if error.problem is Problem.ALREADY_ASKED:
        return t("Another request of theirs already asks for this.")
    if error.problem in (*OF_A_TIME, Problem.NO_HOURS, Problem.NO_FREE_PERIOD):
        return problem_text(t, error)
    return t("The day has changed, and this request no longer fits it.")
