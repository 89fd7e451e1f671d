"""`/ponto vincular`."""

from handlers.kit.answers import Answer, FormErrors, Modal, say
from handlers.kit.blocks import Block, field, fields, note, radio_buttons, section, text_input
from handlers.kit.call import Call
from handlers.kit.errors import OPEN_LINK_FORM
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, mention
from handlers.requests.views import KindView, RequestViews
from ponto.people.numbers import NumberKind
from ponto.requests.link import (
    AlreadyLinkedError,
    LinkDetails,
    LinkPendingError,
    LinkRequests,
)
from ponto.requests.model import Request
from ponto.rules.documents import DocumentError, DocumentProblem, read_cpf, read_pis

_FORM = "link"
_DOCUMENT, _NUMBER = "document", "number"


def register(routes: Routes, views: RequestViews, links: LinkRequests) -> None:
    views.add_kind(KindView(LinkDetails, _title, _for_approver, _when_filed, _when_failed))
    routes.explain(
        AlreadyLinkedError,
        lambda t, _: say(t("Your account is already linked. If the link is wrong, talk to HR.")),
    )
    routes.explain(
        LinkPendingError,
        lambda t, _: say(
            t("Your link request is waiting for HR. You can cancel it in `/ponto pending`.")
        ),
    )

    @routes.command(
        "link",
        Access.ANYONE,
        help=lambda t: t("`/ponto link` links your account, if I do not recognise you"),
        opens_form=True,
    )
    @routes.action(OPEN_LINK_FORM, Access.ANYONE, opens_form=True)
    async def open_form(call: Call) -> Answer:
        await links.check_may_ask(call.actor)
        return _form(call.t)

    @routes.form(_FORM, Access.ANYONE)
    async def ask(call: Call) -> Answer:
        document: NumberKind = "pis" if call.form.choice(_DOCUMENT) == "pis" else "cpf"
        try:
            number = (read_pis if document == "pis" else read_cpf)(call.form.text(_NUMBER) or "")
        except DocumentError as error:
            return FormErrors({_NUMBER: _problem(call.t, document.upper(), error.problem)})
        return views.sent(call.t, await links.ask(call.actor, call.key, document, number))


def _form(t: Translator) -> Modal:
    return Modal(
        t("Link my account"),
        [
            section(t("Tell me your CPF or your PIS. HR will check it and confirm the link.")),
            field(_DOCUMENT, t("Document"), radio_buttons([("cpf", "CPF"), ("pis", "PIS")], "cpf")),
            field(
                _NUMBER,
                t("CPF or PIS number"),
                text_input(40),
                hint=t("With or without dots and dashes."),
            ),
            note(t("The number is used only to find your record, and is shown to nobody.")),
        ],
        close=t("Cancel"),
        form=_FORM,
        submit=t("Send to HR"),
    )


def _problem(t: Translator, document: str, problem: DocumentProblem) -> Text:
    if problem in (DocumentProblem.WRONG_CHECK_DIGITS, DocumentProblem.REPEATED_DIGITS):
        return t(
            "That is not a valid {document}. Check the digits, and the document chosen above.",
            document=document,
        )
    return t("A {document} has 11 digits, counting any zeros in front.", document=document)


def _title(t: Translator, _details: LinkDetails) -> Text:
    return t("link with Secullum")


def _for_approver(t: Translator, request: Request, details: LinkDetails) -> list[Block]:
    document = details.document.upper()
    if request.employee_name is None:
        unmatched = t(
            ":warning: The {document} given belongs to no active employee, so no link can be made.",
            document=document,
        )
        return [section(unmatched)]
    record = fields(
        [
            (t("The {document} belongs to", document=document), request.employee_name),
            (t("Department"), details.department or "-"),
            (t("Payroll number"), details.payroll_number or "-"),
            (t("E-mail in Secullum"), details.employee_email or "-"),
            (t("E-mail in Slack"), details.requester_email or "-"),
        ]
    )
    cautions = section(
        t("Knowing a number proves nothing: approve only if this is the same person."),
        t(":warning: This Slack account is a guest.") if details.requester_is_guest else None,
        details.linked_to
        and t(
            ":warning: That record is linked to {person}. Remove that link first.",
            person=mention(details.linked_to),
        ),
    )
    return [*record, cautions]


def _when_filed(t: Translator, _details: LinkDetails) -> Text:
    return t("You can now punch with `/ponto punch`.")


def _when_failed(t: Translator, _details: LinkDetails, _failure: str) -> Text:
    return t("Please talk to HR.")
