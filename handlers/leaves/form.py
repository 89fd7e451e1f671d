"""`/ponto férias`: asking for a leave, and how that request reads."""

from handlers.kit.answers import Answer, FormErrors, Modal, say
from handlers.kit.blocks import Block, fields, free_text, note, section
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, bold, capitalised, join
from handlers.leaves.cautions import vacation_cautions
from handlers.leaves.fields import (
    LeaveEntry,
    calendar_days,
    leave_errors,
    leave_fields,
    medical_note,
    read_leave,
)
from handlers.requests.setbacks import failure_text
from handlers.requests.views import KindView, RequestViews, approver_names
from ponto.core.context import Clock
from ponto.days.justifications import NoJustificationsError
from ponto.leaves.requests import InvalidLeaveError, LeaveDetails, LeaveRequests
from ponto.requests.model import Request, Setback

OPEN_LEAVE_FORM = "leave.open"
_FORM, _REDRAW = "leave", "leave.redraw"


def register(routes: Routes, views: RequestViews, asking: LeaveRequests, clock: Clock) -> None:
    views.add_kind(
        KindView(
            LeaveDetails, _title, _for_approver, _when_filed, _when_failed, in_a_list=_in_a_list
        )
    )
    routes.explain(
        NoJustificationsError,
        lambda t, _: say(t("I know of no type of leave that you can ask for. Please talk to HR.")),
    )

    @routes.command(
        "leave",
        Access.EMPLOYEE,
        help=lambda t: t("`/ponto leave` asks for vacation or another leave"),
        opens_form=True,
    )
    @routes.action(OPEN_LEAVE_FORM, Access.EMPLOYEE, opens_form=True)
    @routes.action(_REDRAW, Access.EMPLOYEE, is_query=True)
    async def show_form(call: Call) -> Answer:
        t, employee, kinds = call.t, call.actor.employee, await asking.kinds()
        entry = LeaveEntry.in_call(call, kinds, clock.of(employee).today())
        blocks = await leave_fields(
            t, asking.leaves, employee, kinds=kinds, entry=entry, on_change=_REDRAW
        )
        names = approver_names(t, await asking.approvers(call.actor))
        blocks.append(section(t("Who approves: {names}", names=names)))
        return Modal(t("Ask for time off"), blocks, close=t("Cancel"), form=_FORM, submit=t("Send"))

    @routes.form(_FORM, Access.EMPLOYEE)
    async def ask(call: Call) -> Answer:
        t, typed = call.t, read_leave(call)
        if isinstance(typed, FormErrors):
            return typed
        try:
            request = await asking.ask(call.actor, call.key, *typed)
        except InvalidLeaveError as error:
            return leave_errors(t, error)
        details = LeaveDetails.model_validate(request.details)
        return views.sent(
            t, request, _medical_note(t, details), *vacation_cautions(t, details.warnings)
        )


def _medical_note(t: Translator, details: LeaveDetails) -> Text | None:
    return medical_note(t) if details.justification.needs_medical_note else None


def _title(t: Translator, details: LeaveDetails) -> Text:
    if details.justification.is_vacation:  # any other type may tell of health or family
        return t("vacation, {period}", period=t.period(details.period))
    return t("leave, {period}", period=t.period(details.period))


def _for_approver(t: Translator, request: Request, details: LeaveDetails) -> list[Block]:
    blocks = fields(
        [
            (t("Employee"), request.employee_name or "-"),
            (t("Type"), details.justification.name),
            (t("Length"), calendar_days(t, details.period.days)),
        ]
    )
    return [*blocks, *_remarks(t, details)]


def _in_a_list(t: Translator, _request: Request, details: LeaveDetails) -> list[Block]:
    what = join(" · ", [details.justification.name, calendar_days(t, details.period.days)])
    return [section(bold(capitalised(_title(t, details))), what), *_remarks(t, details)]


def _remarks(t: Translator, details: LeaveDetails) -> list[Block]:
    blocks = []
    if details.reason:
        blocks.append(free_text(t("Reason: {reason}", reason=details.reason)))
    if details.warnings:
        blocks.append(section(*vacation_cautions(t, details.warnings)))
    if details.justification.needs_medical_note:
        blocks.append(note(t("This type needs a medical note, which goes to HR outside Slack.")))
    return blocks


def _when_filed(t: Translator, details: LeaveDetails) -> Text:
    return join("\n", [t("It is now on record in Secullum."), _medical_note(t, details)])


def _when_failed(t: Translator, _details: LeaveDetails, failure: str) -> Text:
    if failure == Setback.OVERLAP:
        return t("Secullum has another leave on those days, so nothing was written. Talk to HR.")
    return join(" ", [failure_text(t, failure), t("Talk to HR.")])
