"""`/ponto vínculos`: who is not linked, and why."""

from collections.abc import Sequence
from dataclasses import replace

from handlers.kit.answers import Message, say
from handlers.kit.blocks import actions, button, clip, note, section, sections
from handlers.kit.call import Call
from handlers.kit.paging import ListPage
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, bold, join
from handlers.people.links import LINK
from ponto.core.context import Context
from ponto.people.unlinked import Unlinked, Why, unlinked

SHOW_UNLINKED = "hr.unlinked"
_TURN_PAGE = "hr.unlinked_page"
_PAGE = 40
_LONGEST_NAME = 60


def register(routes: Routes, context: Context) -> None:
    async def show(call: Call, page: int) -> Message:
        people = await context.db.read(lambda tx: unlinked(tx, context))
        return _page(call.t, people, page)

    @routes.command("unlinked", Access.HR)
    @routes.action(SHOW_UNLINKED, Access.HR, is_query=True)
    async def first_page(call: Call) -> Message:
        return await show(call, 1)

    @routes.action(_TURN_PAGE, Access.HR, is_query=True)
    async def turn_page(call: Call) -> Message:
        return replace(await show(call, call.id), replaces=True)


def _page(t: Translator, people: Sequence[Unlinked], number: int) -> Message:
    if not people:
        return say(t(":white_check_mark: Every active employee is linked."))
    page = ListPage.nearest(number, len(people), _PAGE)
    headline = t.plural(
        "*{n} employee is not linked*", "*{n} employees are not linked*", len(people)
    )
    shown = page.cut(sorted(people, key=lambda it: it.why.value))
    blocks = [section(headline)]
    for why in dict.fromkeys(it.why for it in shown):
        blocks += sections(
            [bold(reason_for(t, why)), *(_line(it) for it in shown if it.why == why)]
        )
    buttons = [button(t("Link someone"), LINK), *page.buttons(t, _TURN_PAGE)]
    footer = note(
        page.place(t),
        t("Once the e-mail is the same in Secullum and in Slack, I link the person in minutes."),
    )
    return Message(headline, [*blocks, footer, actions(*buttons)])


def _line(person: Unlinked) -> Text:
    details = (person.employee.name, person.employee.department, person.employee.email)
    return join(" ", ["•", join(" · ", (clip(it, _LONGEST_NAME) for it in details if it))])


def reason_for(t: Translator, why: Why) -> Text:
    return {
        Why.REMOVED: t("HR removed the link, so only HR can make it again"),
        Why.NO_EMAIL: t("No e-mail in Secullum"),
        Why.SHARED_IN_SECULLUM: t("Several employees have this e-mail in Secullum"),
        Why.SHARED_IN_SLACK: t("Several Slack accounts have this e-mail"),
        Why.NOT_IN_SLACK: t("No active Slack account has this e-mail"),
        Why.UNCONFIRMED: t("The Slack account with this name has no confirmed e-mail"),
        Why.GUEST: t("A guest in Slack, whom only HR can link"),
        Why.OUTSIDER: t("The Slack account belongs to another workspace"),
        Why.DEACTIVATED: t("The Slack account is deactivated"),
        Why.ACCOUNT_TAKEN: t("The Slack account is linked to another record"),
        Why.ACCOUNT_WAS_ANOTHERS: t(
            "The Slack account was once somebody else's, so only HR can link it"
        ),
        Why.UNREADABLE_DISMISSAL: t("The date of dismissal in Secullum cannot be read"),
        Why.NOT_YET: t("Will be linked in a few minutes"),
    }[why]
