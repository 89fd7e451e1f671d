"""What Home shows."""

from handlers.days.days import day_lines, footnote, left_out_of_sum, sum_of
from handlers.days.findings import to_mend
from handlers.days.today import (
    card_read,
    held_punches,
    needs_dating,
    next_punch_button,
    today_blocks,
    today_title,
)
from handlers.kit.blocks import Block, actions, button, divider, header, note, section
from handlers.kit.errors import OPEN_LINK_FORM, why_left_out
from handlers.kit.phrase_buttons import phrase_button
from handlers.kit.routes import Access
from handlers.kit.text import Translator, join
from handlers.requests.views import RequestViews
from ponto.days.overview import Overview
from ponto.home.homes import HomeContent
from ponto.people.actors import Actor
from ponto.rules.durations import format_difference
from ponto.rules.phrases import Intent, Phrase
from store.totals.balances import Balance

REFRESH = "home.refresh"
_MOST_REQUESTS = 10
_MOST_TO_MEND = 5
_USUAL = {
    Access.EMPLOYEE: (
        Intent.HOURS,
        Intent.BALANCE,
        Intent.CORRECT,
        Intent.LEAVE,
        Intent.PREFERENCES,
    ),
    Access.MANAGER: (Intent.TEAM, Intent.CLOSING),
    Access.HR: (Intent.HR,),
}


def home_blocks(
    t: Translator, facts: HomeContent, views: RequestViews, first: list[Block], added: list[Block]
) -> list[Block]:
    """What needs action comes first. `first` and `added` hold other features' sections."""
    overview = facts.overview
    requests, usual = _requests(t, facts, views), _usual(t, facts.actor)
    if overview is None:
        parts = [_welcome(t, facts), first, usual, requests, added]
    else:
        punch = actions(next_punch_button(t, overview), button(t("Refresh"), REFRESH))
        waiting = [*held_punches(t, overview), *to_mend(t, facts.days_to_mend, _MOST_TO_MEND)]
        if any(day.date in overview.unchecked for day in facts.days_to_mend):
            waiting.append(
                note(t("I could not check yet whether HR has excused the time missing."))
            )
        parts = [
            [punch],
            first,
            [header(t("To sort out")), *waiting] if waiting else [],
            [header(today_title(t, overview.today)), *today_blocks(t, overview)],
            usual,
            [*_week(t, overview), *_bank(t, facts.balance)],
            requests,
            added,
            [_footer(t, overview)],
        ]
    return [block for part in parts if part for block in (divider(), *part)][1:]


def _welcome(t: Translator, facts: HomeContent) -> list[Block]:
    title, actor = header(t("Time clock")), facts.actor
    if actor.left_out_by:
        text = why_left_out(t, actor.left_out_by)
    elif not actor.directory_loaded:
        text = t("I have not been able to load the staff list from Secullum yet.")
    elif facts.requests:
        text = t("HR has your request. Until you are linked, punch as usual.")
    else:
        invitation = section(
            t("Here you can punch, follow your hours and ask for leave."),
            t("I have not found your record in Secullum, so I do not know who you are yet."),
            t("Ask to be linked, and HR will confirm it. Until then, punch as usual."),
        )
        link = button(t("Link my account"), OPEN_LINK_FORM, style="primary")
        return [title, invitation, actions(link)]
    return [title, section(text)]


def _usual(t: Translator, actor: Actor) -> list[Block]:
    """A row of buttons for each of their roles."""
    is_served = actor.linked is not None and actor.is_covered
    return [
        actions(*(phrase_button(t, Phrase(intent)) for intent in intents))
        for role, intents in _USUAL.items()
        if (is_served if role is Access.EMPLOYEE else role.is_meant_for(actor))
    ]


def _week(t: Translator, overview: Overview) -> list[Block]:
    week = overview.week
    if not week:
        return []
    lines, total = day_lines(t, week, overview.code_names, dated=False), sum_of(t, week)
    return [header(t("This week")), *lines, *([section(total)] if total else [])]


def _bank(t: Translator, balance: Balance | None) -> list[Block]:
    if balance is None:
        return []
    hours, as_of = format_difference(balance.balance), t.date(balance.as_of)
    return [section(t("Hour bank: *{balance}* on {date}", balance=hours, date=as_of))]


def _requests(t: Translator, facts: HomeContent, views: RequestViews) -> list[Block]:
    lines = [views.line(t, request) for request in facts.requests[:_MOST_REQUESTS]]
    if len(facts.requests) > _MOST_REQUESTS:
        lines.append(note(t("There are more in `/ponto pending`.")))
    return [header(t("Open requests")), *lines] if lines else []


def _footer(t: Translator, overview: Overview) -> Block:
    today, week = overview.today, overview.week
    shown_at = t("Shown at {time}.", time=t.time(today.now))
    dated = join(" ", [shown_at, None if needs_dating(overview) else card_read(t, today)])
    return footnote(t, week, left_out_of_sum(t, week), dated)
