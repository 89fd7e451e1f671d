"""`/ponto aprovações`, the queue on Home, and the DM that several requests share."""

from collections.abc import Sequence
from functools import partial

from handlers.kit.answers import Answer, Message
from handlers.kit.blocks import Block, Element, actions, button, header, note, section, sections
from handlers.kit.call import Call
from handlers.kit.courier import Courier
from handlers.kit.phrase_buttons import phrase_button
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, bold, join
from handlers.requests.lists import APPROVE_SHOWN, Room, Selection, listed
from handlers.requests.setbacks import failure_text
from handlers.requests.views import RequestViews, requester, state_label
from ponto.core.context import Context
from ponto.core.errors import NotAllowedError
from ponto.people.actors import Actor
from ponto.requests.asking import MOST_AT_ONCE
from ponto.requests.flow import Requests
from ponto.requests.model import (
    AlreadyDecidedError,
    OwnRequestError,
    PeriodClosedError,
    Request,
    RequestChangedError,
    RequestsToDecide,
)
from ponto.requests.queue import ApprovalQueue, NotApproved, approve_each, queue_of
from ponto.rules.phrases import Intent, Phrase
from store.core.transaction import Tx
from store.requests.requests import RequestState

_PAGE = "queue.page"
# Slack takes 50 blocks in a message, and has refused about 13,000 characters.
_IN_A_MESSAGE = Room(blocks=44, characters=10_500)
_ON_HOME = Room(blocks=26, characters=20_000)


def register(
    routes: Routes, courier: Courier, context: Context, flow: Requests, views: RequestViews
) -> None:
    courier.renders(RequestsToDecide, partial(_shared_dm, views))

    @routes.command(
        Intent.APPROVALS,
        Access.ANYONE,  # a deputy need not be a manager; the queue holds only what is theirs
        help=lambda t: t("`/ponto approvals` lists the requests that await your decision"),
    )
    async def show_queue(call: Call) -> Message:
        queue = await context.db.read(lambda tx: queue_of(tx, context, call.actor))
        return Message(*_page(call.t, views, call.actor, queue))

    @routes.action(_PAGE, Access.ANYONE, is_query=True)
    async def turn_page(call: Call) -> Message:
        return await redrawn(context, views, call, call.id)

    @routes.action(APPROVE_SHOWN, Access.ANYONE)
    async def approve_shown(call: Call) -> Answer:
        t, selection = call.t, Selection.read(call.value)
        left = await approve_each(context, flow, call.actor, selection.versions)
        headline, report = _report(t, views, len(selection.versions), left)
        if selection.start is not None:
            return await redrawn(context, views, call, selection.start, report)
        return Message(headline, report) if left else None


async def redrawn(
    context: Context, views: RequestViews, call: Call, start: int, report: Sequence[Block] = ()
) -> Message:
    queue = await context.db.read(lambda tx: queue_of(tx, context, call.actor, start))
    headline, blocks = _page(call.t, views, call.actor, queue)
    return Message(headline, [*report, *blocks], replaces=True)


def home_section(
    context: Context, views: RequestViews, tx: Tx, t: Translator, actor: Actor
) -> list[Block]:
    queue = queue_of(tx, context, actor)
    blocks: list[Block] = []
    unseen = queue.total
    for title, part in ((_own_title, queue.own), (_managers_title, queue.with_managers)):
        if not part.total:
            continue
        room = Room(_ON_HOME.blocks - len(blocks), _ON_HOME.characters)
        shown, count = listed(t, views, part.requests, room)
        blocks.append(header(title(t, queue)))
        if room.holds(shown):
            blocks += shown
            unseen -= count
    return [*blocks, *_more(t, unseen)]


def count_section(t: Translator, queue: ApprovalQueue) -> list[Block]:
    """For `/ponto pendencias`, which is otherwise about one's own requests."""
    counts = [
        bold(_own_title(t, queue)) if queue.own.total else None,
        _managers_title(t, queue) if queue.with_managers.total else None,
    ]
    return [section(*counts, accessory=_queue_button(t))] if queue.total else []


def _page(
    t: Translator, views: RequestViews, actor: Actor, queue: ApprovalQueue
) -> tuple[Text, list[Block]]:
    """HR's own requests and the managers' never share a page, nor therefore a button."""
    deputy = [phrase_button(t, Phrase(Intent.DEPUTY))] if actor.is_manager else []
    if not queue.total:
        nothing = t("No request awaits your decision.")
        own_requests = phrase_button(t, Phrase(Intent.PENDING))
        return nothing, [section(nothing), actions(own_requests, *deputy)]
    is_own = bool(queue.own.requests)
    title = (_own_title if is_own else _managers_title)(t, queue)
    part, start = queue.own if is_own else queue.with_managers, queue.start
    shown, count = listed(t, views, part.requests, _IN_A_MESSAGE, start)
    place = t(
        "Requests {first} to {last} of {total}.",
        first=start + 1,
        last=start + count,
        total=queue.total,
    )
    turns = [button(t("Refresh"), _PAGE, start)]
    if start:
        turns.append(button(t("Previous"), f"{_PAGE}:previous", max(start - MOST_AT_ONCE, 0)))
    if start + count < queue.total:
        turns.append(button(t("Next"), f"{_PAGE}:next", start + count))
    return title, [
        section(bold(title), None if is_own else t("HR may decide these too.")),
        *shown,
        *([note(place)] if count < queue.total else []),
        actions(*turns, *deputy),
    ]


def _shared_dm(views: RequestViews, t: Translator, notice: RequestsToDecide) -> Message:
    if not notice.waiting:
        headline = t("None of these {n} requests awaits you any more.", n=notice.size)
    elif notice.is_reminder:
        headline = t.plural(
            ":bell: Reminder: *{n} request* awaits your decision",
            ":bell: Reminder: *{n} requests* await your decision",
            notice.waiting,
        )
    else:
        headline = t.plural(
            ":inbox_tray: *{n} request* awaits your decision",
            ":inbox_tray: *{n} requests* await your decision",
            notice.waiting,
        )
    shown, count = listed(t, views, notice.requests, _IN_A_MESSAGE)
    done = [_line(t, views, it, _how_it_ended(t, it)) for it in reversed(notice.done)]
    if earlier := notice.size - notice.waiting - len(notice.done):
        done.append(t("And {n} more.", n=earlier))
    blocks = [section(headline), *shown, *sections(done), *_more(t, notice.waiting - count)]
    return Message(headline, blocks)


def _how_it_ended(t: Translator, request: Request) -> Text:
    if request.state == RequestState.PENDING:
        return t("somebody else decides it now")
    return state_label(t, request)


def _report(
    t: Translator, views: RequestViews, tried: int, left: Sequence[NotApproved]
) -> tuple[Text, list[Block]]:
    if not left:
        headline = t.plural(
            ":white_check_mark: {n} request approved.",
            ":white_check_mark: {n} requests approved.",
            tried,
        )
        return headline, [section(headline, t("I will tell you if a write to Secullum fails."))]
    headline = t(
        ":warning: Approved: {done} of {tried}. Left out:", done=tried - len(left), tried=tried
    )
    lines = [_line(t, views, it.request, _why_not(t, it)) for it in left]
    return headline, sections([headline, *lines])


def _why_not(t: Translator, left: NotApproved) -> Text:
    match left.error:
        case None:
            return failure_text(t, left.request.failure if left.request else None)
        case AlreadyDecidedError(request=request):
            return t("This request is no longer pending: {state}.", state=state_label(t, request))
        case RequestChangedError():
            return t("This request has changed since you saw it. Look at it again.")
        case PeriodClosedError():
            return t("This day's pay period is closed, so HR decides.")
        case NotAllowedError() | OwnRequestError():
            return t("somebody else decides it now")
    return t("Something went wrong. If it is still in the queue, try again.")


def _line(t: Translator, views: RequestViews, request: Request | None, state: Text) -> Text:
    if request is None:
        return join(" · ", [t("a request that I cannot display"), state])
    return join(" · ", [requester(request), views.title(t, request), state])


def _more(t: Translator, unseen: int) -> list[Block]:
    more = t("{n} more will show here as these are decided.", n=unseen)
    return [section(more, accessory=_queue_button(t))] if unseen else []


def _queue_button(t: Translator) -> Element:
    return phrase_button(t, Phrase(Intent.APPROVALS))


def _own_title(t: Translator, queue: ApprovalQueue) -> Text:
    return t("Waiting for your decision ({n})", n=queue.own.total)


def _managers_title(t: Translator, queue: ApprovalQueue) -> Text:
    return t("Waiting for a manager ({n})", n=queue.with_managers.total)
