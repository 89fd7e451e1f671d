"""The first step of an HR tool: choosing an employee from Secullum's staff, in Slack or not."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from handlers.kit.answers import Answer, FormErrors, Modal, say
from handlers.kit.blocks import field, menu, text_input
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, join
from ponto.core.errors import NotAllowedError
from ponto.people.search import MOST_MATCHES, Among, OwnRecordError, TooManyMatchesError, search
from store.core.database import Database
from store.people.employees import Employee

_SEARCH, _PICK = "hr.search", "hr.pick"
_NAME, _PERSON = "name", "person"
_LONGEST_SEARCH = 100


@dataclass(frozen=True)
class Tool:
    title: Callable[[Translator], Text]
    among: Among
    open: Callable[[Call, int], Awaitable[Answer]]  # its own form, for an employee's id


class Picker:
    def __init__(self, routes: Routes, db: Database) -> None:
        self._routes = routes
        self._db = db
        self._tools: dict[str, Tool] = {}
        routes.form(_SEARCH, Access.HR)(self._search)
        routes.form(_PICK, Access.HR)(self._pick)
        routes.explain(
            OwnRecordError,
            lambda t, _: say(t("This is about you, so somebody else in HR has to do it.")),
        )

    def add(self, action: str, tool: Tool) -> None:
        self._tools[action] = tool

        @self._routes.action(action, Access.HR, opens_form=True)
        async def ask_for_a_name(call: Call) -> Answer:
            t = call.t
            name = field(
                _NAME,
                t("Name or payroll number"),
                text_input(_LONGEST_SEARCH),
                hint=t("Part of the name will do."),
            )
            return Modal(tool.title(t), [name], t("Cancel"), _SEARCH, t("Search"), action)

    async def _search(self, call: Call) -> Answer:
        t, tool = call.t, self._tool(call)
        typed = (call.form.text(_NAME) or "")[:_LONGEST_SEARCH]
        try:
            found = await self._db.read(lambda tx: search(tx, typed, tool.among))
        except TooManyMatchesError:
            problem = t("Over {limit} people match. Type more of the name.", limit=MOST_MATCHES)
            return FormErrors({_NAME: problem})
        if not found:
            return FormErrors({_NAME: _nobody(t, tool.among)})
        if len(found) == 1:
            return await tool.open(call, found[0].id)
        person = field(_PERSON, t("Person"), menu([(str(it.id), describe(t, it)) for it in found]))
        return Modal(tool.title(t), [person], t("Cancel"), _PICK, t("Continue"), call.value)

    async def _pick(self, call: Call) -> Answer:
        picked = call.form.choice(_PERSON) or ""
        if not (picked.isascii() and picked.isdigit()):
            raise NotAllowedError
        return await self._tool(call).open(call, int(picked))

    def _tool(self, call: Call) -> Tool:
        if call.value not in self._tools:
            raise NotAllowedError
        return self._tools[call.value]


def describe(t: Translator, employee: Employee) -> Text:
    """A label that tells namesakes apart, and one person's old record from their new one."""
    number, last_day = employee.payroll_number, employee.dismissed_on
    return join(
        " · ",
        [
            employee.name,
            number and t("no. {number}", number=number),
            t("employed until {date}", date=t.date(last_day)) if last_day else None,
            employee.department,
        ],
    )


def _nobody(t: Translator, among: Among) -> Text:
    return {
        Among.EVERYONE: t("I found nobody by that name or number."),
        Among.LINKED: t("I found no linked person by that name or number."),
        Among.UNLINKED: t("I found nobody without a link by that name or number."),
    }[among]
