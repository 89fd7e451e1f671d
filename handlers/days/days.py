"""A day in one line, and the sum of several. "≈" marks our estimates, and one note explains it."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta

from handlers.days.findings import findings_words
from handlers.kit.blocks import Block, clip, note, sections
from handlers.kit.text import Text, Translator, Words, bold, join
from ponto.people.viewing import Whose
from ponto.rules.day import Day, Duty, Sums, add_up
from ponto.rules.durations import format_difference, format_duration

_LONGEST_NAME = 40  # so that twelve months of leave fit in one message
# Characters and not Slack's `:names:`, which a table's cells show as typed.
_PENDING, WARNING = "⏳", "⚠️"


CodeNames = Mapping[str, str] | None  # None hides the kind of leave


def day_line(t: Translator, day: Day, code_names: CodeNames, *, dated: bool = True) -> Text:
    """An ordinary day fits the width of a phone. What else there is to say goes last."""
    return join(
        " · ",
        [
            bold(t.day(day.date) if dated else t.weekday(day.date)),
            times_of(t, day),
            _figure(t, day),
            *notes_on(t, day, code_names),
        ],
    )


def day_lines(
    t: Translator, days: Iterable[Day], code_names: CodeNames, *, dated: bool = True
) -> list[Block]:
    return sections(day_line(t, day, code_names, dated=dated) for day in days)


def times_of(t: Translator, day: Day) -> str:
    return " ".join(t.time(it.at) + ("" if it.on_card else f" {_PENDING}") for it in day.marks)


def difference_of(day: Day) -> str | None:
    """`+00:25`. None for a day of rest, and wherever it is too soon or too unsure to say."""
    if day.difference is None or not (day.made or day.expected):
        return None
    return format_difference(day.difference)


def notes_on(t: Translator, day: Day, code_names: CodeNames) -> list[Words]:
    """Never empty for a day with no punches."""
    notes = remarks(t, day, code_names)
    if day.is_open or day.current_break:
        notes.append(t("under way"))
    if day.findings:
        notes.append(join(" ", [WARNING, findings_words(t, day)]))
    if notes or day.marks:
        return notes
    return [t("no punches") if day.is_over else t("no punches yet")]


def remarks(t: Translator, day: Day, code_names: CodeNames) -> list[Words]:
    """Why the day is not an ordinary working day, or differs from the card."""
    if code_names is None:
        found: list[Words] = [away] if (away := _without_its_kind(t, day)) else []
    else:
        found = [clip(code_names.get(it, it), _LONGEST_NAME) for it in day.codes]
    if holiday := day.expectation.holiday:
        found.append(t("holiday: {name}", name=clip(holiday, _LONGEST_NAME)))
    if not found and (kind := _kind_of(t, day)):
        found.append(kind)
    if day.earlier_record is not None:
        found.append(t("before the transfer"))
    if stamps := " ".join(t.time(mark.stamp) for mark in day.marks if mark.stamp):
        found.append(t("in Secullum's time zone: {times}", times=stamps))
    return found


def sum_of(t: Translator, days: Sequence[Day]) -> Text | None:
    """Of the days that are over. None if there is nothing to add up."""
    sums = add_up(day for day in days if day.is_over)
    if not (sums.worked or sums.expected):
        return None
    worked, expected = format_duration(sums.worked), format_duration(sums.expected)
    difference = format_difference(sums.over - sums.under)
    if sums.expected:
        return t(
            "≈ *{worked}* of {expected} · difference *{difference}*",
            worked=worked,
            expected=expected,
            difference=difference,
        )
    return t("≈ *{worked}* worked", worked=worked)


def left_out_of_sum(t: Translator, days: Sequence[Day]) -> Text | None:
    sums = add_up(days)
    is_running = any(day.made or day.expected for day in days if not day.is_over)
    today = t("Today is not in the sum yet.") if is_running and sum_of(t, days) else None
    return join(" ", [today, days_left_out(t, sums)])


def days_left_out(t: Translator, sums: Sums) -> Text | None:
    incomplete, unknown = sums.incomplete_days, sums.unknown_days
    parts = [
        t.plural("{n} day with a punch missing", "{n} days with a punch missing", incomplete)
        if incomplete
        else None,
        t.plural("{n} day I cannot tell of", "{n} days I cannot tell of", unknown)
        if unknown
        else None,
    ]
    return t("Not in the difference: {days}.", days=join(", ", parts)) if any(parts) else None


def footnote(
    t: Translator, days: Iterable[Day] = (), *more: Words | None, whose: Whose | None = None
) -> Block:
    is_pending = any(not mark.on_card for day in days for mark in day.marks)
    return note(
        t("{mark} Not on the card yet.", mark=_PENDING) if is_pending else None,
        t("≈ Estimated from the punches. Official figures: the Totals button.")
        if whose
        else t("≈ Estimated from the punches. Official figures: `/ponto totals`."),
        *more,
    )


def _figure(t: Translator, day: Day) -> Text | None:
    if difference := difference_of(day):
        return bold(difference)
    if not day.made:
        return None
    worked, expected = format_duration(day.worked), format_duration(day.expected)
    if not day.expected:
        return t("{worked} worked", worked=worked)
    return t("{worked} of {expected}", worked=worked, expected=expected)


def _without_its_kind(t: Translator, day: Day) -> Text | None:
    if day.duty is Duty.EXCUSED:
        return t("away")
    if day.expectation.excused_columns:
        return t("away for part of the day")
    return t("counted as work") if day.expectation.is_marked_at_work else None


def _kind_of(t: Translator, day: Day) -> Text | None:
    excused = min(day.expectation.excused_time, day.expectation.load)
    match day.duty:
        case Duty.OFF:
            return t("day off")
        case Duty.NEUTRAL:
            return t("neutral day")
        case Duty.EXEMPT:
            return t("keeps no hours")
        case Duty.NOT_EMPLOYED:
            return t("not employed then")
        case Duty.EXCUSED:
            return t("excused") if excused else t("on leave")
        case Duty.UNKNOWN if day.is_read:
            return t("I do not know what was expected")
    if excused > timedelta(0):
        return t("{duration} excused", duration=format_duration(excused))
    return None
