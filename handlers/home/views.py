"""What Home shows."""

from handlers.days.days import day_line, day_lines, estimate, estimate_note
from handlers.days.today import (
    card_read,
    needs_dating,
    next_punch_button,
    today_blocks,
    today_title,
)
from handlers.kit.blocks import Block, actions, button, divider, header, note, section
from handlers.kit.errors import OPEN_LINK_FORM, why_left_out
from handlers.kit.text import Translator, join
from handlers.leaves.form import OPEN_LEAVE_FORM
from handlers.punches.notices import OPEN_CORRECTION
from handlers.reminders.preferences import preferences_button
from handlers.requests.views import RequestViews
from ponto.days.days import Day
from ponto.days.overview import Overview
from ponto.home.homes import HomeContent
from ponto.rules.durations import format_duration
from store.totals.balances import Balance

REFRESH = "home.refresh"
_MOST_REQUESTS = 10
_MOST_DAYS = 5


def home_blocks(
    t: Translator, facts: HomeContent, views: RequestViews, added: list[Block]
) -> list[Block]:
    """`added` holds other features' sections."""
    overview = facts.overview
    requests = _requests(t, facts, views)
    if overview is None:
        parts = [_welcome(t, facts), requests, added]
    else:
        parts = [
            _today(t, overview),
            _to_mend(t, facts.days_to_mend),
            [*_week(t, overview), _bank(t, facts.balance)],
            requests,
            added,
            _footer(t, overview),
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


def _today(t: Translator, overview: Overview) -> list[Block]:
    return [
        header(today_title(t, overview.today)),
        actions(next_punch_button(t, overview), button(t("Refresh"), REFRESH)),
        *today_blocks(t, overview),
    ]


def _to_mend(t: Translator, days: list[Day]) -> list[Block]:
    lines = [
        section(day_line(t, day), accessory=button(t("Correct"), OPEN_CORRECTION, day.date))
        for day in days[:_MOST_DAYS]
    ]
    if len(days) > _MOST_DAYS:
        lines.append(note(t("There are more in `/ponto hours last 15 days`.")))
    return [header(t("Days that need attention")), *lines] if lines else []


def _week(t: Translator, overview: Overview) -> list[Block]:
    week = overview.week
    if not week:
        return []
    return [header(t("This week")), *day_lines(t, week), section(estimate(t, week))]


def _bank(t: Translator, balance: Balance | None) -> Block:
    if balance is None:
        return section(t("Hour bank: `/ponto balance` asks Secullum for it."))
    return section(
        t(
            "Hour bank: *{balance}* on {date}. `/ponto balance` updates it.",
            balance=format_duration(balance.balance),
            date=t.date(balance.as_of),
        )
    )


def _requests(t: Translator, facts: HomeContent, views: RequestViews) -> list[Block]:
    lines = [views.line(t, request) for request in facts.requests[:_MOST_REQUESTS]]
    if len(facts.requests) > _MOST_REQUESTS:
        lines.append(note(t("There are more in `/ponto pending`.")))
    return [header(t("Open requests")), *lines] if lines else []


def _footer(t: Translator, overview: Overview) -> list[Block]:
    buttons = actions(button(t("Ask for leave"), OPEN_LEAVE_FORM), preferences_button(t))
    shown_at = t("Shown at {time}.", time=t.time(overview.today.now))
    dated = note(join(" ", [shown_at, None if needs_dating(overview) else card_read(t, overview)]))
    return [buttons, dated, estimate_note(t)]
