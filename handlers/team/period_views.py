"""HR's end of a pay period: its statements' answers, and whether it is closed."""

from collections.abc import Sequence
from itertools import groupby

from handlers.kit.answers import Message, Modal
from handlers.kit.blocks import Block, Element, actions, button, clip, note, section, sections
from handlers.kit.paging import ListPage
from handlers.kit.text import Text, Translator, Words, bold, join
from handlers.totals.official import how_soon
from ponto.rules.periods import Period
from ponto.team.period_end import Outlook, PeriodStanding, Reply

SEND, REMIND, REPLIES = "closing.statements", "closing.remind", "closing.replies"
CLOSE, REOPEN = "closing.close", "closing.reopen"
_PAGE, _LONGEST_NAME = 60, 80


def scope_value(period: Period, unit: str) -> str:
    return f"{period.first} {period.last} {unit}".strip()


def scope_words(t: Translator, period: Period, unit: str) -> Text:
    return join(" · ", [t.period(period), clip(unit, _LONGEST_NAME)])


def standing_section(t: Translator, standing: PeriodStanding, *, is_for_hr: bool) -> Block:
    statements = _statement_lines(t, standing) if is_for_hr else []
    return section(_open_or_closed(t, standing), *statements)


def _open_or_closed(t: Translator, standing: PeriodStanding) -> Text:
    if standing.open_until is None:
        return t(":lock: *The period is closed.* Only HR decides its corrections.")
    is_open = t(
        ":unlock: *The period is open* until {date}, unless HR closes it first. "
        "Managers still decide its corrections.",
        date=t.date(standing.open_until),
    )
    closed = standing.closed_for
    return join(" ", [is_open, t("People already closed: {n}.", n=closed) if closed else None])


def reply_label(t: Translator, reply: Reply) -> Text:
    return {
        Reply.CONFIRMED: t("Confirmed"),
        Reply.CONTESTED: t("Contested"),
        Reply.LAPSED: t("Confirmed, but the card has changed"),
        Reply.UNANSWERED: t("No answer yet"),
        Reply.QUEUED: t("Waiting for Secullum's totals"),
        Reply.FAILED: t("No figures from Secullum"),
        Reply.NOT_SENT: t("Not sent"),
        Reply.UNREACHABLE: t("Not reachable in Slack"),
    }[reply]


def _statement_lines(t: Translator, standing: PeriodStanding) -> list[Words]:
    if not standing.has_statements:
        return [t("No statement has been sent.")]
    lines: list[Words] = [t("*Statements*")]
    for reply in Reply:
        if count := standing.count(reply):
            soon = f" ({how_soon(t, standing.wait).plain})" if reply is Reply.QUEUED else ""
            lines.append(join("", ["• ", reply_label(t, reply), f": {count}", soon]))
    return lines


def standing_buttons(t: Translator, standing: PeriodStanding, scope: str) -> list[Element]:
    is_open = standing.open_until is not None
    offered = [
        (standing.to_send, t("Send the statements"), SEND, scope),
        (standing.has_statements, t("Who has answered"), REPLIES, f"0 {scope}"),
        (standing.count(Reply.UNANSWERED, Reply.LAPSED), t("Remind the rest"), REMIND, scope),
        (is_open, t("Close the period"), CLOSE, scope),
        (standing.closed_for or not is_open, t("Reopen the period"), REOPEN, scope),
    ]
    return [button(label, action, value) for applies, label, action, value in offered if applies]


def ask_to_send(t: Translator, outlook: Outlook, period: Period, unit: str) -> Modal:
    question = t.plural(
        "I will DM *{n} person* their statement to check.",
        "I will DM *{n} people* their statements to check.",
        outlook.standing.to_send,
    )
    blocks = [
        section(bold(scope_words(t, period, unit)), question, _waiting(t, outlook)),
        note(last_leaves(t, how_soon(t, outlook.time_to_send))),
    ]
    state = scope_value(period, unit)
    return Modal(t("Send the statements"), blocks, t("Cancel"), SEND, t("Send"), state)


def last_leaves(t: Translator, soon: Text) -> Text:
    return t("Each leaves once Secullum gives its totals: the last one {soon}.", soon=soon)


def ask_to_close(t: Translator, outlook: Outlook, period: Period, unit: str) -> Modal:
    blocks = [
        section(
            bold(scope_words(t, period, unit)),
            t("From now on only HR decides its corrections. You can reopen it."),
            _waiting(t, outlook),
        ),
        section(*_statement_lines(t, outlook.standing)),
        note(t("This closes nothing in Secullum.")),
    ]
    state = scope_value(period, unit)
    return Modal(t("Close the period"), blocks, t("Cancel"), CLOSE, t("Close the period"), state)


def _waiting(t: Translator, outlook: Outlook) -> Text | None:
    count = outlook.waiting_requests
    return t(":warning: Requests still waiting: {n}.", n=count) if count else None


def closure(t: Translator, standing: PeriodStanding, period: Period, unit: str) -> Message:
    status = _open_or_closed(t, standing)
    lines = [bold(scope_words(t, period, unit)), status, *_statement_lines(t, standing)]
    return Message(status, [section(*lines)])


def replies(
    t: Translator, people: Sequence[tuple[Reply, str]], period: Period, unit: str, number: int
) -> Message:
    """Page 0 is the first, as a new message."""
    page = ListPage.nearest(number, len(people), _PAGE)
    title = t("*Statements: {period}*", period=scope_words(t, period, unit))
    blocks = [section(title)]
    for reply, group in groupby(page.cut(people), key=lambda it: it[0]):
        total = sum(it is reply for it, _ in people)
        heading = bold(join("", [reply_label(t, reply), f" ({total})"]))
        blocks += sections([heading, *(clip(name, _LONGEST_NAME) for _, name in group)])
    if place := page.place(t):
        turns = page.buttons(t, REPLIES, f" {scope_value(period, unit)}")
        blocks += [note(place), actions(*turns)]
    return Message(title, blocks, replaces=number > 0)
