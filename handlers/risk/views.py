"""Events, queries and Risk Manager's refusals as messages."""

from collections.abc import Sequence
from datetime import datetime, time
from typing import Any
from zoneinfo import ZoneInfo

from handlers.kit.answers import Message, say
from handlers.kit.blocks import Element, actions, button, clip, menu, note, section
from handlers.kit.text import Text, Translator, Words, bold, join
from ponto.risk.event_updates import Refusal, refusal_of
from ponto.risk.events import MOST_LISTED, QueryResult
from ponto.risk.watch import EventNews, MoreNews
from ponto.rules.documents import redact
from riskmanager import Event, RefusedError, RiskManagerError, SavedQuery

OPEN_EVENT, RUN_QUERY = "risk.open", "risk.query"

_MOST_SHOWN = 20
_MOST_QUERIES = 100
_MOST_COLUMNS = 8


def when(t: Translator, zone: ZoneInfo, moment: datetime | None) -> str:
    """Format a date or a time. A bare date arrives as midnight, perhaps at another UTC offset."""
    if moment is None:
        return ""
    if moment.time() == time() or not 1 < moment.year < 9999:
        return t.date(moment)
    local = moment.astimezone(zone)
    return t.date(local) if local.time() == time() else f"{t.date(local)} {t.time(local)}"


def one_line(text: str, limit: int = 150) -> str:
    return clip(" ".join(text.split()), limit)


def open_button(t: Translator, code: str) -> Element:
    return button(t("Open"), OPEN_EVENT, code)


def event_list(t: Translator, zone: ZoneInfo, events: Sequence[Event]) -> Message:
    if not events:
        return say(t("You have no open events in Risk Manager."))
    title = t("*Your open events in Risk Manager*")
    blocks = [section(title)]
    for event in events[:_MOST_SHOWN]:
        details = [
            event.code,
            f"{event.progress}%",
            _due(t, zone, event.deadline),
            event.responsible,
        ]
        lines = bold(one_line(event.title) or event.code), join(" · ", details)
        blocks.append(section(*lines, accessory=open_button(t, event.code)))
    if len(events) > _MOST_SHOWN:
        total = f"{MOST_LISTED}+" if len(events) == MOST_LISTED else len(events)
        more = t(
            "Showing {shown} of {total}. `/risco event CODE` opens any other.",
            shown=_MOST_SHOWN,
            total=total,
        )
        blocks.append(note(more))
    return Message(title, blocks)


def event_news(zone: ZoneInfo, t: Translator, news: EventNews) -> Message:
    return say(
        t(":alarm_clock: The deadline of event {code} is near.", code=news.code)
        if news.is_deadline
        else t("Event {code} was assigned to you in Risk Manager.", code=news.code),
        join(" · ", [bold(one_line(news.title) or news.code), _due(t, zone, news.deadline)]),
        buttons=[open_button(t, news.code)],
    )


def more_news(t: Translator, news: MoreNews) -> Message:
    return say(
        t.plural(
            "There is {n} more notice of a new event or a near deadline. See `/risco`.",
            "There are {n} more notices of new events or near deadlines. See `/risco`.",
            news.count,
        )
    )


def query_list(t: Translator, queries: Sequence[SavedQuery], title: Words) -> Message:
    if not queries:
        return say(t("You have no saved workflow queries in Risk Manager."))
    choices = [(query.id, query.name) for query in queries[:_MOST_QUERIES]]
    picker = menu(choices) | {"action_id": RUN_QUERY}
    by_name = t("Or by its name: `/risco query NAME`.")
    return Message(title, [section(title), actions(picker), note(by_name)])


def query_result(t: Translator, zone: ZoneInfo, result: QueryResult) -> Message:
    title = t("Query *{name}*", name=one_line(result.name))
    if not result.rows:
        return say(title, t("It gave no rows."))
    blocks = [section(title), *(section(_row(t, zone, row)) for row in result.rows)]
    if result.has_more or any(len(row) > _MOST_COLUMNS for row in result.rows):
        cut = t(
            "I show up to {rows} rows and {columns} columns. The rest is in Risk Manager.",
            rows=len(result.rows),
            columns=_MOST_COLUMNS,
        )
        blocks.append(note(cut))
    return Message(title, blocks)


def _due(t: Translator, zone: ZoneInfo, deadline: datetime | None) -> Text | None:
    return None if deadline is None else t("due {when}", when=when(t, zone, deadline))


def _row(t: Translator, zone: ZoneInfo, row: dict[str, Any]) -> Text:
    cells = [
        join(" ", [bold(f"{one_line(name, 40)}:"), one_line(_cell(t, zone, value), 100)])
        for name, value in list(row.items())[:_MOST_COLUMNS]
        if value not in (None, "")
    ]
    return join(" · ", cells)


def _cell(t: Translator, zone: ZoneInfo, value: object) -> str:
    if isinstance(value, list):
        return ", ".join(_cell(t, zone, item) for item in value)
    if isinstance(value, dict):  # a formula or a relationship
        return _cell(t, zone, value.get("Value", value.get("Caption", "")))
    return when(t, zone, value) if isinstance(value, datetime) else str(value)


def explain(t: Translator, error: RiskManagerError) -> Message:
    if isinstance(error, RefusedError):
        return say(refused(t, refusal_of(error), error.reason))
    return say(t("Risk Manager is not answering right now. Try again in a few minutes."))


def refused(t: Translator, refusal: Refusal, reason: str) -> Text:
    match refusal:
        case Refusal.NOT_FOUND:
            return t("Risk Manager did not find that event or query.")
        case Refusal.FORBIDDEN:
            return t("Your Risk Manager account is not allowed to do that.")
        case Refusal.NOT_OPEN:
            return t("The event is no longer open.")
        case Refusal.NOT_APPLIED:
            return t("Risk Manager did not apply the change, and gave no reason.")
        case Refusal.CREDENTIALS:
            return t("Risk Manager is refusing this app's access. Please tell whoever runs it.")
    return t("Risk Manager refused it: {reason}", reason=clip(redact(reason), 500))
