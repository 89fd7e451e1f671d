"""`/ponto minhas férias`, and the coming leaves on Home."""

from dataclasses import replace

from handlers.kit.answers import Message
from handlers.kit.blocks import Block, actions, button, header, note, section
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, bold, join, mention, some_names
from handlers.leaves.cancellations import cancel_button
from handlers.leaves.form import OPEN_LEAVE_FORM
from handlers.requests.views import RequestViews, state_label
from ponto.core.context import Context
from ponto.leaves.own import RECENT, OwnLeave, TimeOff, coming_leaves, time_off_of
from ponto.people.actors import Actor
from ponto.people.hr import hr_users
from ponto.rules.periods import Period
from store.core.transaction import Tx

_MOST_OF_EACH, _MOST_ON_HOME = 12, 3


def register(routes: Routes, context: Context, views: RequestViews) -> None:
    async def show(call: Call) -> Message:
        asked = call.phrase.period
        return _view(call.t, await time_off_of(context, call.actor.employee, asked), asked, views)

    routes.command(
        "my_leaves",
        Access.EMPLOYEE,
        help=lambda t: t("`/ponto my time off` lists your leaves, and asks to cancel one"),
    )(show)

    @routes.command("leave_balance", Access.EMPLOYEE)
    async def no_balance(call: Call) -> Message:
        t, hr = call.t, await context.db.read(lambda tx: hr_users(tx, context))
        names = some_names(t, [mention(user) for user in hr])
        answer = t("I do not have your vacation balance. HR has it: {names}.", names=names)
        listed = await show(call)
        return replace(listed, summary=answer, blocks=[section(answer), *listed.blocks])


def home_section(context: Context, tx: Tx, t: Translator, actor: Actor) -> list[Block]:
    if actor.linked is None or not actor.is_covered:
        return []
    lines = _lines(t, coming_leaves(tx, context, actor.linked), _MOST_ON_HOME)
    return [header(t("Coming time off")), *lines] if lines else []


def _view(t: Translator, found: TimeOff, asked: Period | None, views: RequestViews) -> Message:
    coming = [it for it in found.leaves if it.period.last >= found.today]
    past = [it for it in reversed(found.leaves) if it.period.last < found.today]
    groups = [
        (t("Coming time off"), _lines(t, coming, _MOST_OF_EACH)),
        (t("Asked for"), [views.line(t, request) for request in found.asked[:_MOST_OF_EACH]]),
        (t("Already taken"), _lines(t, past, _MOST_OF_EACH)),
    ]
    blocks = [it for title, lines in groups if lines for it in (section(bold(title)), *lines)]
    if not (found.leaves or found.asked):
        blocks.insert(0, section(_none(t, asked)))
    if found.is_from_copy:
        blocks.append(note(t("Secullum did not answer, so this is what I last read there.")))
    return Message(
        t("My time off"), [*blocks, actions(button(t("Ask for time off"), OPEN_LEAVE_FORM))]
    )


def _none(t: Translator, asked: Period | None) -> Text:
    if asked:
        return t("You have no leave on record in {period}.", period=t.period(asked))
    return t("You have no leave on record ahead, or in the last {n} days.", n=RECENT.days)


def _lines(t: Translator, leaves: list[OwnLeave], most: int) -> list[Block]:
    more = [note(t("And {n} more.", n=len(leaves) - most))] if len(leaves) > most else []
    return [*(_line(t, leave) for leave in leaves[:most]), *more]


def _line(t: Translator, leave: OwnLeave) -> Block:
    length = t.plural("{n} day", "{n} days", leave.period.days)
    asked = leave.cancellation
    return section(
        join(" · ", [leave.kind_name, t.period(leave.period), length]),
        t("Cancellation: {state}", state=state_label(t, asked)) if asked else None,
        accessory=None if asked or leave.is_hrs else cancel_button(t, leave.period),
    )
