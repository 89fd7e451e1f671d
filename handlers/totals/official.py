"""Secullum's own figures. No summary holds one, since a lock screen shows it."""

import re
from datetime import timedelta
from math import ceil

from handlers.kit.answers import Message
from handlers.kit.blocks import note, section, sections
from handlers.kit.text import Text, Translator, Words, bold, join
from ponto.people.viewing import Whose
from ponto.rules.durations import format_duration
from ponto.totals.figures import Figures
from ponto.totals.follow_ups import OfficialFigures
from ponto.totals.queries import Coverage, Unfinished

_HOURS_TOLD_AS_DAYS = 48


def totals(t: Translator, figures: Figures, coverage: Coverage) -> Message:
    title = titled(t("*Totals for {period}*", period=t.period(figures.period)), coverage.whose)
    lines = main_lines(t, figures)
    blocks = sections([*opening(t, coverage), title, *lines, _bank(t, figures, coverage.whose)])
    return Message(title, [*blocks, note(other_columns(t, figures), _source(t, figures, coverage))])


def balance(t: Translator, figures: Figures, coverage: Coverage) -> Message:
    whose, day = coverage.whose, t.date(figures.last)
    lines = [_bank(t, figures, whose), _meaning(t, figures.bank, whose)]
    if whose:
        title = titled(t("Hour bank at the end of {date}", date=day), whose)
    else:
        title = t("Your hour bank on {date}", date=day)
    return Message(title, [section(_name(whose), *lines), note(_source(t, figures, coverage))])


def follow_up(t: Translator, notice: OfficialFigures) -> Message:
    view = balance if notice.bank_only else totals
    message = view(t, notice.figures, Coverage(notice.figures.period, whose=notice.whose))
    news = t("The official figures that you asked for have arrived.")
    return Message(news, [section(news), *message.blocks])


def titled(title: Text, whose: Whose | None) -> Text:
    return join(" · ", [_name(whose), title])


def _name(whose: Whose | None) -> Text | None:
    return bold(whose.name) if whose else None


def figure(label: Words, time: timedelta, *, is_estimate: bool = False) -> Text:
    return join(": ≈ " if is_estimate else ": ", [label, bold(format_duration(time))])


def main_lines(t: Translator, figures: Figures) -> list[Text]:
    main = [
        (t("Normal hours"), figures.normal),
        (t("Absences"), figures.absences),
        *((band_name(t, name), time) for name, time in figures.overtime),
    ]
    return [figure(label, time) for label, time in main if time is not None]


def how_soon(t: Translator, wait: timedelta) -> Text:
    """When background totals should be in, rounded up: "in about 3 hours"."""
    hours = ceil(wait / timedelta(hours=1))
    if not hours:
        return t("in a few minutes")
    if hours == 1:
        return t("within an hour")
    if hours < _HOURS_TOLD_AS_DAYS:
        return t("in about {n} hours", n=hours)
    return t("in about {n} days", n=ceil(hours / 24))


def opening(t: Translator, coverage: Coverage) -> list[Text]:
    if not coverage.is_substitute:
        return []
    return [t("No day of that period is over yet, so here are the latest days that are.")]


def left_out(t: Translator, coverage: Coverage) -> Text | None:
    if coverage.left_out and coverage.whose:
        return t("Only days that are over count.")
    if coverage.left_out is Unfinished.LAST_NIGHT:
        return t("Yesterday's shift is not over yet, so it is left out: see `/ponto today`.")
    if coverage.left_out is Unfinished.TODAY:
        return t("Today counts only from tomorrow on: see `/ponto today`.")
    return None


def band_name(t: Translator, column: str) -> Text:
    if rate := re.fullmatch(r"Ex ?(\d+%)", column):
        return t("Overtime at {rate}", rate=rate[1])
    if column == "Extras":
        return t("Overtime hours")
    return t("Overtime ({column})", column=column)


def _bank(t: Translator, figures: Figures, whose: Whose | None) -> Text:
    if figures.bank is None and whose:
        return t("No hour bank in Secullum for this period.")
    if figures.bank is None:
        return t("You have no hour bank in Secullum for this period.")
    return figure(t("Hour bank at the end of {date}", date=t.date(figures.last)), figures.bank)


def _meaning(t: Translator, bank: timedelta | None, whose: Whose | None) -> Text | None:
    if not bank:
        return None
    if whose:
        return (
            t("These hours are in their favour.")
            if bank > timedelta(0)
            else t("They owe these hours.")
        )
    return (
        t("These hours are in your favour.") if bank > timedelta(0) else t("You owe these hours.")
    )


def other_columns(t: Translator, figures: Figures) -> Text | None:
    names = {
        "Not.": t("Night hours"),
        "Atras.": t("Late arrivals"),
        "BCred.": t("Credited to the bank"),
        "BDeb.": t("Debited from the bank"),
    }
    columns = [(names.get(name, name), time) for name, time in figures.others]
    if figures.expected is not None:
        columns.insert(0, (t("Scheduled hours"), figures.expected))
    return join(" · ", (join(": ", [name, format_duration(time)]) for name, time in columns))


def _source(t: Translator, figures: Figures, coverage: Coverage) -> Text:
    return join(" ", [calculated_at(t, figures), left_out(t, coverage)])


def calculated_at(t: Translator, figures: Figures) -> Text:
    at = figures.calculated_at
    return t(
        "Official figures, calculated by Secullum at {time} on {date}.",
        time=t.time(at),
        date=at.strftime("%d/%m"),
    )
