"""Reminders, warnings and the weekly summary, in words."""

from datetime import date, timedelta

from handlers.kit.answers import Message
from handlers.kit.blocks import Element, actions, button, note, section
from handlers.kit.courier import Courier
from handlers.kit.text import Text, Translator, join
from handlers.punches.notices import OPEN_CORRECTION
from handlers.punches.views import punch_button
from handlers.reminders.preferences import Option, preferences_button
from ponto.reminders.notices import (
    REMINDERS,
    WARNINGS,
    WEEKLY_SUMMARY,
    DayInSummary,
    Lapse,
    Reminder,
    WeeklySummary,
    WorkWarning,
)
from ponto.rules.durations import format_duration
from ponto.rules.labour import LongOvertime, ShortBreak, ShortRest
from ponto.rules.periods import Period


def register(courier: Courier) -> None:
    courier.renders(Reminder, _reminder)
    courier.renders(WorkWarning, _warning)
    courier.renders(WeeklySummary, _summary)


def options() -> list[Option]:
    labels = {
        Lapse.ENTRY: lambda t: t("My entry is missing"),
        Lapse.BREAK_END: lambda t: t("My return from the break is missing"),
        Lapse.EXIT: lambda t: t("My exit is missing"),
        Lapse.ODD_DAY: lambda t: t("An earlier day was left a punch short"),
    }
    return [
        *(Option(REMINDERS[lapse], label, is_reminder=True) for lapse, label in labels.items()),
        Option(WARNINGS, lambda t: t("Warnings of a short break, long overtime or little rest")),
        Option(WEEKLY_SUMMARY, lambda t: t("A summary of my week, on Mondays")),
    ]


def _reminder(t: Translator, reminder: Reminder) -> Message:
    headline, advice, solution = _reminder_parts(t, reminder)
    times = " · ".join(map(t.time, reminder.punches))
    punches = t("Punches that I found: {times}", times=times) if times else None
    return Message(
        headline, [section(headline, punches, advice), actions(solution, preferences_button(t))]
    )


def _reminder_parts(t: Translator, reminder: Reminder) -> tuple[Text, Text, Element]:
    time = t.time(reminder.expected_at)
    earlier = t("The button punches now. For an earlier time, use `/ponto correct`.")
    if reminder.lapse is Lapse.ENTRY:
        headline = t(":alarm_clock: I have not seen your entry, expected at *{time}*.", time=time)
        return headline, earlier, punch_button(t, t("Punch in"))
    if reminder.lapse is Lapse.BREAK_END:
        headline = t(
            ":alarm_clock: I have not seen your return from the break, expected at *{time}*.",
            time=time,
        )
        return headline, earlier, punch_button(t, t("Punch back in from the break"))
    if reminder.lapse is Lapse.EXIT:
        headline = t(":alarm_clock: I have not seen your exit, expected at *{time}*.", time=time)
        advice = t("Still working? Punch when you leave. Already left? Use `/ponto correct`.")
        return headline, advice, punch_button(t, t("Punch out"))
    return (
        t(":memo: A punch seems to be missing on *{day}*.", day=t.day(reminder.day)),
        t("The day has an odd number of punches, so its hours may come out wrong."),
        _correction_button(t, reminder.day),
    )


def _correction_button(t: Translator, day: date) -> Element:
    label = t("Correct {day}", day=t.day(day))
    return button(label, f"{OPEN_CORRECTION}:{day}", day.isoformat(), style="primary")


def _warning(t: Translator, notice: WorkWarning) -> Message:
    headline, rule = _finding_and_rule(t, notice)
    footer = t(
        "Only a heads-up: your punches stand. It is my estimate, "
        "and a collective agreement may set other limits ({source}).",
        source=notice.warning.source,
    )
    return Message(
        headline, [section(headline, rule), note(footer), actions(preferences_button(t))]
    )


def _finding_and_rule(t: Translator, notice: WorkWarning) -> tuple[Text, Text]:
    day = t.day(notice.day)
    match notice.warning:
        case ShortBreak(taken=taken, minimum=minimum):
            rule = t("The minimum for such a day is {time}.", time=format_duration(minimum))
            if not taken:
                return t(":coffee: I found no break in your day on {day}.", day=day), rule
            time = format_duration(taken)
            return t(":coffee: Your break on {day} lasted *{time}*.", day=day, time=time), rule
        case LongOvertime(overtime=overtime):
            time = format_duration(overtime)
            return (
                t(
                    ":stopwatch: You worked *{time}* beyond your schedule on {day}.",
                    day=day,
                    time=time,
                ),
                t("The limit is two hours of overtime a day."),
            )
        case ShortRest(rested=rested):
            time = format_duration(rested)
            return (
                t(":zzz: You rested *{time}* before your work on {day}.", day=day, time=time),
                t("The minimum between two working days is eleven hours."),
            )
    raise ValueError(f"{notice.warning.kind} is not about working time")


def _summary(t: Translator, summary: WeeklySummary) -> Message:
    week = Period(summary.monday, summary.monday + timedelta(days=6))
    title = t(":calendar: *Your week, {period}*", period=t.period(week))
    total = t(
        "*Estimated total: {worked} of {expected} expected*",
        worked=format_duration(sum((day.worked for day in summary.days), timedelta(0))),
        expected=format_duration(sum((day.expected for day in summary.days), timedelta(0))),
    )
    corrections = [_correction_button(t, day.day) for day in summary.days if day.is_odd]
    days = ", ".join(map(t.day, summary.unread))
    unread = t("Left out, as I could not read the card: {days}", days=days) if days else None
    blocks = [
        section(title, *(_day_line(t, day) for day in summary.days), total, unread),
        note(t("Estimates from your punches. `/ponto totals` has Secullum's official figures.")),
        actions(*corrections, preferences_button(t)),
    ]
    return Message(title, blocks)


def _day_line(t: Translator, day: DayInSummary) -> Text:
    hours = t(
        "{worked} of {expected}",
        worked=format_duration(day.worked),
        expected=format_duration(day.expected),
    )
    return join(
        " · ",
        [
            t.day(day.day),
            hours if day.worked or day.expected else None,
            t("holiday or excused time") if day.is_excused else None,
            t(":warning: a punch is missing") if day.is_odd else None,
        ],
    )
