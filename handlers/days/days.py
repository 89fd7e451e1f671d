"""A line for each day."""

from collections.abc import Sequence

from handlers.days.chart import chart
from handlers.kit.answers import Message
from handlers.kit.blocks import Block, clip, note, section, sections
from handlers.kit.text import Text, Translator, Words, bold, join
from ponto.days.days import Day, Trouble, expected_in, worked_in
from ponto.rules.durations import format_duration
from ponto.rules.periods import Period
from ponto.rules.workday import Mark

_LONGEST_NAME = 40  # so that twelve months of leave fit in one message
_PENDING = ":hourglass_flowing_sand:"


def hours_message(t: Translator, days: Sequence[Day], closing_day: int | None) -> Message:
    title = t("*Your hours, {period}*", period=t.period(Period(days[0].date, days[-1].date)))
    head = section(title, estimate(t, days))
    rest = [*day_lines(t, days), estimate_note(t)]
    if len(days) == 1 or not (worked_in(days) or expected_in(days)):
        return Message(title, [head, *rest])
    return Message(title, [head, chart(t, days, closing_day), *rest], fallback=[head, *rest])


def estimate(t: Translator, days: Sequence[Day]) -> Text:
    worked, expected = format_duration(worked_in(days)), expected_in(days)
    if not expected:
        return t("Estimate: *{worked}* worked", worked=worked)
    return t(
        "Estimate: *{worked}* worked of {expected} expected",
        worked=worked,
        expected=format_duration(expected),
    )


def estimate_note(t: Translator) -> Block:
    return note(
        t("Hours here are estimates from your punches. The official ones are in `/ponto totals`.")
    )


def day_lines(t: Translator, days: Sequence[Day]) -> list[Block]:
    blocks = sections(day_line(t, day) for day in days)
    if any(not punch.on_card for day in days for punch in day.workday.punches):
        blocks.append(note(t("{mark} Made in Slack, and not on your card yet.", mark=_PENDING)))
    return blocks


def day_line(t: Translator, day: Day) -> Text:
    trouble = trouble_of(t, day)
    parts = [
        " ".join(_time(t, punch) for punch in day.workday.punches),
        _hours(t, day),
        *remarks(t, day),
        t("under way") if day.is_open else None,
        trouble and join(" ", [":warning:", trouble]),
    ]
    return join(" · ", [bold(t.day(day.date)), join(" · ", parts) or t("no punches")])


def remarks(t: Translator, day: Day) -> list[Words]:
    """Why the day is not an ordinary working day, or differs from the card."""
    found: list[Words] = [clip(name, _LONGEST_NAME) for name in day.justifications]
    if day.holiday:
        found.append(t("holiday: {name}", name=clip(day.holiday, _LONGEST_NAME)))
    elif day.workday.day_off and not found:
        found.append(t("day off"))
    elif day.workday.neutral and not found:
        found.append(t("neutral day"))
    if day.shifted_stamps:
        times = " ".join(map(t.time, day.shifted_stamps))
        found.append(t("in Secullum's time zone: {times}", times=times))
    return found


def trouble_of(t: Translator, day: Day) -> Text | None:
    match day.trouble:
        case Trouble.ODD_COUNT:
            return t("odd number of punches")
        case Trouble.EMPTY_COLUMN:
            return t("punches are missing")
        case Trouble.NO_PUNCHES:
            return t("no punches")
        case None:
            return None


def _time(t: Translator, punch: Mark) -> str:
    return t.time(punch.at) if punch.on_card else f"{t.time(punch.at)} {_PENDING}"


def _hours(t: Translator, day: Day) -> Text | None:
    worked = format_duration(day.worked)
    if day.expected:
        return t("*{worked}* of {expected}", worked=worked, expected=format_duration(day.expected))
    return bold(worked) if day.workday.made else None
