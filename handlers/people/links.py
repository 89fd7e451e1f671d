"""Linking and unlinking by hand."""

from handlers.kit.answers import Answer, FormErrors, Message, Modal, say
from handlers.kit.blocks import field, note, section
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, bold, mention
from handlers.people.picker import Picker, Tool, describe
from ponto.people.manual_links import CannotLinkError, HrLinks, Linked, LinkProblem, LinkRemoved
from ponto.people.privacy import MessageErased
from ponto.people.search import Among

LINK, UNLINK = "hr.link", "hr.unlink"
_ACCOUNT = "account"


def register(routes: Routes, courier: Courier, picker: Picker, links: HrLinks) -> None:
    courier.renders(Linked, _linked)
    courier.renders(LinkRemoved, _removed)
    courier.renders(
        MessageErased, lambda t, _: say(t("This message held personal data, which was erased."))
    )

    async def link_form(call: Call, employee_id: int) -> Answer:
        t = call.t
        employee, _ = await links.look_up(employee_id)
        blocks = [
            section(bold(describe(t, employee))),
            field(_ACCOUNT, t("Slack account"), {"type": "users_select"}),
            note(t("This account will punch for this person and see their hours.")),
        ]
        return Modal(t("Link someone"), blocks, t("Cancel"), LINK, t("Link"), str(employee_id))

    async def unlink_form(call: Call, employee_id: int) -> Answer:
        t = call.t
        employee, link = await links.look_up(employee_id)
        if link is None:
            return _already_ended(t)
        question = section(
            bold(describe(t, employee)),
            t("{person} will no longer punch in Slack.", person=mention(link.slack_user)),
            t("The link will not come back by itself: only HR can make it again."),
        )
        return Modal(
            t("Unlink someone"), [question], t("Cancel"), UNLINK, t("Unlink"), str(link.id)
        )

    picker.add(LINK, Tool(lambda t: t("Link someone"), Among.UNLINKED, link_form))
    picker.add(UNLINK, Tool(lambda t: t("Unlink someone"), Among.LINKED, unlink_form))

    @routes.form(LINK, Access.HR)
    async def link(call: Call) -> Answer:
        t, user = call.t, call.form.user(_ACCOUNT)
        if user is None:
            return FormErrors({_ACCOUNT: _problem(t, LinkProblem.UNUSABLE_ACCOUNT)})
        try:
            employee = await links.link(call.actor, call.id, user)
        except CannotLinkError as error:
            return FormErrors({_ACCOUNT: _problem(t, error.problem)})
        return say(
            t(
                ":link: {person} is now linked to *{name}*, and I will tell them.",
                person=mention(user),
                name=employee.name,
            )
        )

    @routes.form(UNLINK, Access.HR)
    async def unlink(call: Call) -> Answer:
        t = call.t
        employee = await links.unlink(call.actor, call.id)
        if employee is None:
            return _already_ended(t)
        return say(t("*{name}* is no longer linked, and I will tell them.", name=employee.name))


def _already_ended(t: Translator) -> Message:
    return say(t("That link had already ended."))


def _problem(t: Translator, problem: LinkProblem) -> Text:
    return {
        LinkProblem.UNUSABLE_ACCOUNT: t("Pick an active account of a person in this workspace."),
        LinkProblem.ERASED: t(
            "This account's data was erased. `pontobot person readmit` lets it back."
        ),
        LinkProblem.ACCOUNT_TAKEN: t("This account is linked to somebody else. Unlink it first."),
        LinkProblem.RECORD_TAKEN: t("This person is linked to another account. Unlink it first."),
        LinkProblem.NOT_EMPLOYED: t("This person is dismissed or no longer in Secullum."),
    }[problem]


def _linked(t: Translator, notice: Linked) -> Message:
    return say(
        t(
            ":link: {person} linked your account to the record of *{name}* in Secullum.",
            person=mention(notice.by),
            name=notice.name,
        ),
        t("If that is not you, talk to HR before you punch. `/ponto help` shows what I can do."),
    )


def _removed(t: Translator, _notice: LinkRemoved) -> Message:
    return say(
        t("HR removed the link between your account and Secullum, so you cannot punch here."),
        t("Your earlier punches are unchanged. Use another way to punch, or talk to HR."),
    )
