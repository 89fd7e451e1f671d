"""Asking to cancel a leave, and how that request reads."""

from datetime import date

from handlers.kit.answers import Answer, Message, Modal, say
from handlers.kit.blocks import Block, Element, button, fields, free_text, section
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, bold, capitalised, join
from handlers.leaves.fields import REASON, calendar_days, reason_errors, reason_field
from handlers.requests.setbacks import failure_text
from handlers.requests.views import KindView, RequestViews
from ponto.core.errors import NotAllowedError
from ponto.leaves.cancellations import (
    CancellationDetails,
    CancelProblem,
    CannotCancelError,
    LeaveCancellations,
)
from ponto.requests.model import Request
from ponto.rules.periods import Period

_CANCEL = "leave.cancel"


def register(routes: Routes, views: RequestViews, cancellations: LeaveCancellations) -> None:
    views.add_kind(
        KindView(
            CancellationDetails,
            _title,
            _for_approver,
            _when_filed,
            _when_failed,
            in_a_list=_in_a_list,
        )
    )
    routes.explain(CannotCancelError, _cannot_cancel)

    @routes.action(_CANCEL, Access.EMPLOYEE, opens_form=True, is_query=True)
    async def open_form(call: Call) -> Answer:
        t, period = call.t, period_in(call.value)
        details = await cancellations.draft(call.actor, period)
        about = section(
            join(" · ", [bold(details.kind_name), t.period(period)]),
            t("It stands until the cancellation is approved."),
            _days_past(t) if details.has_begun else None,
        )
        blocks = [about, reason_field(t)]
        return Modal(t("Cancel a leave"), blocks, t("Close"), _CANCEL, t("Send"), call.value)

    @routes.form(_CANCEL, Access.EMPLOYEE)
    async def ask(call: Call) -> Answer:
        reason = call.form.text(REASON)
        if errors := reason_errors(call.t, reason):
            return errors
        request = await cancellations.ask(call.actor, call.key, period_in(call.value), reason)
        return views.sent(call.t, request)


def cancel_button(t: Translator, period: Period) -> Element:
    return button(t("Ask to cancel"), _CANCEL, f"{period.first}/{period.last}")


def period_in(value: str) -> Period:
    """Out of `first/last`, as a button or a form holds it."""
    try:
        first, last = value.split("/")
        return Period(date.fromisoformat(first), date.fromisoformat(last))
    except ValueError:
        raise NotAllowedError from None


def _days_past(t: Translator) -> Text:
    return t(":warning: It is deleted whole, so days already missed will count as absences.")


def _cannot_cancel(t: Translator, error: CannotCancelError) -> Message:
    texts = {
        CancelProblem.GONE: t("That leave is no longer in Secullum, or its dates have changed."),
        CancelProblem.ONLY_HR: t("Only HR can cancel that leave."),
        CancelProblem.ALREADY_ASKED: t("You have already asked to cancel that leave."),
    }
    return say(texts[error.problem])


def _title(t: Translator, details: CancellationDetails) -> Text:
    return t("cancelling a leave, {period}", period=t.period(details.leave.period))


def _for_approver(t: Translator, request: Request, details: CancellationDetails) -> list[Block]:
    blocks = fields(
        [
            (t("Employee"), request.employee_name or "-"),
            (t("Type"), details.kind_name),
            (t("Length"), calendar_days(t, details.leave.period.days)),
        ]
    )
    return [*blocks, *_remarks(t, details)]


def _in_a_list(t: Translator, _request: Request, details: CancellationDetails) -> list[Block]:
    what = join(" · ", [details.kind_name, calendar_days(t, details.leave.period.days)])
    return [section(bold(capitalised(_title(t, details))), what), *_remarks(t, details)]


def _remarks(t: Translator, details: CancellationDetails) -> list[Block]:
    blocks = []
    if details.reason:
        blocks.append(free_text(t("Reason: {reason}", reason=details.reason)))
    if details.has_begun:
        blocks.append(section(_days_past(t)))
    return blocks


def _when_filed(t: Translator, _details: CancellationDetails) -> Text:
    return t("The leave has been deleted from Secullum.")


def _when_failed(t: Translator, _details: CancellationDetails, failure: str) -> Text:
    return join(" ", [failure_text(t, failure), t("Talk to HR.")])
