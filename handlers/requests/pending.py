"""`/ponto pendencias`: recent punches and requests, with their state."""

from handlers.kit.answers import Message
from handlers.kit.blocks import Block, divider, section, sections
from handlers.kit.call import Call
from handlers.kit.routes import Access, Routes
from handlers.kit.text import Text, Translator, join
from handlers.punches.views import answer_button, state_label
from handlers.requests.queue import count_section
from handlers.requests.views import RequestViews
from ponto.core.context import Context
from ponto.requests.pending import PUNCH_DAYS, Recent, recent_activity
from store.punches.punches import HELD, Punch


def register(routes: Routes, context: Context, views: RequestViews) -> None:
    @routes.command(
        "pending",
        Access.ANYONE,
        help=lambda t: t("`/ponto pending` lists your recent punches and requests"),
    )
    async def show_pending(call: Call) -> Message:
        return _view(call.t, await recent_activity(context, call.actor), views)


def _view(t: Translator, recent: Recent, views: RequestViews) -> Message:
    none = t("You have made none.") if recent.to_decide.total else t("No requests.")
    blocks: list[Block] = [
        *count_section(t, recent.to_decide),
        section(t("*Punches made in Slack, last {days} days*", days=PUNCH_DAYS)),
        *(
            section(_line(t, punch), accessory=answer_button(t, punch.id, punch.state))
            for punch in recent.punches
            if punch.state in HELD
        ),
        *sections(_line(t, punch) for punch in recent.punches if punch.state not in HELD),
        *([] if recent.punches else [section(t("No punches."))]),
        divider(),
        section(t("*Your requests*") if recent.to_decide.total else t("*Requests*")),
        *([views.line(t, request) for request in recent.requests] or [section(none)]),
    ]
    return Message(t("Your recent punches and requests"), blocks)


def _line(t: Translator, punch: Punch) -> Text:
    when = f"{t.day(punch.stamp)} {punch.stamp:%H:%M:%S}"
    return join(" · ", [when, state_label(t, punch.state), punch.reason])
