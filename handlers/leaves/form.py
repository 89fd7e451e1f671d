"""`/ponto afastamento`."""

from collections.abc import Sequence
from datetime import date

from handlers.kit.answers import Answer, FormErrors, Modal, say
from handlers.kit.blocks import (
    Block,
    Element,
    date_picker,
    field,
    fields,
    free_text,
    menu,
    note,
    section,
    text_input,
)
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, join
from handlers.leaves.cautions import vacation_cautions
from handlers.requests.setbacks import failure_text
from handlers.requests.views import KindView, RequestViews
from ponto.core.context import Clock
from ponto.days.justifications import Justification, NoJustificationsError
from ponto.leaves.requests import (
    LONGEST_REASON,
    InvalidLeaveError,
    LeaveDetails,
    LeaveProblem,
    LeaveRequests,
)
from ponto.requests.model import Request, Setback

OPEN_LEAVE_FORM = "leave.open"
_FORM = "leave"
KIND, FIRST, LAST, REASON = "kind", "first_day", "last_day", "reason"
_WORDS = [
    *("afastamento", "afastar", "férias", "licença", "atestado", "ausência"),
    *("leave", "vacation", "time off"),
]


def register(routes: Routes, views: RequestViews, leaves: LeaveRequests, clock: Clock) -> None:
    views.add_kind(KindView(LeaveDetails, _title, _for_approver, _when_filed, _when_failed))
    routes.explain(
        NoJustificationsError,
        lambda t, _: say(t("I know of no type of leave that you can ask for. Please talk to HR.")),
    )

    @routes.command(
        "leave",
        Access.EMPLOYEE,
        _WORDS,
        help=lambda t: t("`/ponto leave` asks for vacation or another leave"),
        opens_form=True,
    )
    @routes.action(OPEN_LEAVE_FORM, Access.EMPLOYEE, opens_form=True)
    async def open_form(call: Call) -> Answer:
        t = call.t
        blocks = leave_fields(t, await leaves.kinds(), clock.of(call.actor.employee).today())
        return Modal(t("Ask for leave"), blocks, close=t("Cancel"), form=_FORM, submit=t("Send"))

    @routes.form(_FORM, Access.EMPLOYEE)
    async def ask(call: Call) -> Answer:
        t, typed = call.t, read_leave(call)
        if isinstance(typed, FormErrors):
            return typed
        try:
            request = await leaves.ask(call.actor, call.key, *typed)
        except InvalidLeaveError as error:
            return leave_errors(t, error)
        details = LeaveDetails.model_validate(request.details)
        return views.sent(
            t, request, _medical_note(t, details), *vacation_cautions(t, details.warnings)
        )


def justification_menu(t: Translator, kinds: Sequence[Justification]) -> Element:
    names = [kind.name for kind in kinds]

    def label(kind: Justification) -> Text:
        code = f"({kind.code})" if names.count(kind.name) > 1 else None
        return join(
            " ", [kind.name, code, t("(needs a note)") if kind.needs_medical_note else None]
        )

    return menu([(kind.code, label(kind)) for kind in kinds])


def leave_fields(t: Translator, kinds: Sequence[Justification], today: date) -> list[Block]:
    return [
        field(KIND, t("Type"), justification_menu(t, kinds)),
        field(FIRST, t("First day"), date_picker(today)),
        field(LAST, t("Last day"), date_picker(today)),
        field(
            REASON,
            t("Reason"),
            text_input(LONGEST_REASON),
            hint=t("Do not write a diagnosis or other health details."),
            optional=True,
        ),
        note(t("If the kind needs a medical note, hand it to HR. Do not send it in Slack.")),
    ]


def read_leave(call: Call) -> tuple[str, date, date, str | None] | FormErrors:
    """The code, the first and last days and the reason, out of `leave_fields`."""
    t, form = call.t, call.form
    first, last, reason = form.date(FIRST), form.date(LAST), form.text(REASON)
    if first is None or last is None:
        return FormErrors({LAST if first else FIRST: t("Pick a date.")})
    if reason and len(reason) > LONGEST_REASON:
        return FormErrors({REASON: t("Write at most {limit} characters.", limit=LONGEST_REASON)})
    return form.choice(KIND) or "", first, last, reason


def leave_errors(t: Translator, error: InvalidLeaveError) -> FormErrors:
    name, problem = {
        LeaveProblem.UNKNOWN_KIND: (KIND, t("That kind is no longer available. Pick another.")),
        LeaveProblem.BACKWARDS: (LAST, t("The last day cannot be before the first.")),
        LeaveProblem.TOO_LONG: (LAST, t("A leave asked for here lasts twelve months at most.")),
        LeaveProblem.TOO_FAR: (FIRST, t("That is more than a year from today. Check the year.")),
        LeaveProblem.BEFORE_ADMISSION: (FIRST, t("That is before the first day of employment.")),
        LeaveProblem.AFTER_DISMISSAL: (LAST, t("That is after the last day of employment.")),
        LeaveProblem.OVERLAP: (
            FIRST,
            t(
                "These days overlap another leave or request: {period}.",
                period=t.period(error.other) if error.other else "",
            ),
        ),
    }[error.problem]
    return FormErrors({name: problem})


def _medical_note(t: Translator, details: LeaveDetails) -> Text | None:
    if details.justification.needs_medical_note:
        return t("This type needs a medical note: hand it to HR, outside Slack.")
    return None


def _title(t: Translator, details: LeaveDetails) -> Text:
    return t("leave, {period}", period=t.period(details.period))


def _for_approver(t: Translator, request: Request, details: LeaveDetails) -> list[Block]:
    blocks = fields(
        [
            (t("Employee"), request.employee_name or "-"),
            (t("Type"), details.justification.name),
            (t("Length"), t.plural("{n} calendar day", "{n} calendar days", details.period.days)),
        ]
    )
    if details.reason:
        blocks.append(free_text(t("Reason: {reason}", reason=details.reason)))
    if details.warnings:
        blocks.append(section(*vacation_cautions(t, details.warnings)))
    if details.justification.needs_medical_note:
        blocks.append(note(t("This kind needs a medical note, which goes to HR outside Slack.")))
    return blocks


def _when_filed(t: Translator, details: LeaveDetails) -> Text:
    return join("\n", [t("It is now on record in Secullum."), _medical_note(t, details)])


def _when_failed(t: Translator, _details: LeaveDetails, failure: str) -> Text:
    if failure == Setback.OVERLAP:
        return t("Secullum has another leave on those days, so nothing was written. Talk to HR.")
    return join(" ", [failure_text(t, failure), t("Talk to HR.")])
