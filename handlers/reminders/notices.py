"""Reminders, warnings and the weekly summary, in words."""

from collections.abc import Sequence
from datetime import date, timedelta

from handlers.days.findings import fault_name
from handlers.kit.answers import Message, Rewrite
from handlers.kit.blocks import Element, actions, note, section
from handlers.kit.courier import Courier
from handlers.kit.mending import mend_button
from handlers.kit.text import Text, Translator, join
from handlers.punches.views import punch_button
from handlers.reminders.preferences import Option, preferences_button
from ponto.reminders.notices import (
    LIMITS,
    REMINDERS,
    WARNINGS,
    WEEKLY_SUMMARY,
    DayInSummary,
    Occasion,
    Reminder,
    ReminderAnswered,
    WeeklySummary,
    WorkWarning,
)
from ponto.rules.day import Fault, Step
from ponto.rules.durations import format_duration
from ponto.rules.labour import MOST_OVERTIME, LongOvertime, ShortBreak, ShortRest
from ponto.rules.periods import Period

_STEPS = {
    Occasion.ENTRY: Step.ENTRY,
    Occasion.BREAK_END: Step.BREAK_END,
    Occasion.EXIT: Step.EXIT,
    Occasion.OVERTIME: Step.EXIT,
    Occasion.NO_BREAK: Step.BREAK_START,
}


def register(courier: Courier) -> None:
    courier.renders(Reminder, _reminder)
    courier.renders(ReminderAnswered, _answered)
    courier.renders(WorkWarning, _warning)
    courier.renders(WeeklySummary, _summary)


def options() -> list[Option]:
    labels = {
        REMINDERS[Occasion.ENTRY]: lambda t: t("I forget to clock in"),
        REMINDERS[Occasion.BREAK_END]: lambda t: t("I forget to clock back in from my break"),
        REMINDERS[Occasion.EXIT]: lambda t: t("I forget to clock out"),
        REMINDERS[Occasion.ODD_DAY]: lambda t: t("An earlier day needs a correction"),
        LIMITS: lambda t: t("I am near my overtime limit, or six hours with no break"),
    }
    return [
        *(Option(switch, label, is_reminder=True) for switch, label in labels.items()),
        Option(WARNINGS, lambda t: t("Warnings of a short break, long overtime or little rest")),
        Option(WEEKLY_SUMMARY, lambda t: t("A summary of my week, on Mondays")),
    ]


def _reminder(t: Translator, reminder: Reminder) -> Message:
    headline, advice = _headline_and_advice(t, reminder)
    times = " · ".join(map(t.time, reminder.punches))
    punches = t("Punches that I found: {times}", times=times) if times else None
    if step := _STEPS.get(reminder.lapse):
        solution = punch_button(t, step=step, day=reminder.day)
    else:
        solution = _correction_button(t, reminder.day)
    return Message(
        headline, [section(headline, punches, advice), actions(solution, preferences_button(t))]
    )


def _answered(t: Translator, answered: ReminderAnswered) -> Message:
    headline, _ = _headline_and_advice(t, answered.reminder)
    seen = t(":white_check_mark: You have punched since this reminder.")
    return Message(headline, [note(headline), note(seen)], rewrite=Rewrite.ONLY)


def _headline_and_advice(t: Translator, reminder: Reminder) -> tuple[Text, Text]:
    time = t.time(reminder.expected_at)
    earlier = t("The button punches now. For an earlier time, use `/ponto correct`.")
    left = t("Already left? Use `/ponto correct`.")
    match reminder.lapse:
        case Occasion.ENTRY:
            return (
                t(":alarm_clock: I have not seen your entry, expected at *{time}*.", time=time),
                earlier,
            )
        case Occasion.BREAK_END:
            headline = t(
                ":alarm_clock: I have not seen your return from the break, expected at *{time}*.",
                time=time,
            )
            return headline, earlier
        case Occasion.EXIT:
            return (
                t(":alarm_clock: I have not seen your exit, expected at *{time}*.", time=time),
                join(" ", [t("Still working? Punch when you leave."), left]),
            )
        case Occasion.OVERTIME:
            return t(":stopwatch: At *{time}* you reach your overtime limit.", time=time), left
        case Occasion.NO_BREAK:
            return (
                t(":coffee: At *{time}* you will have worked six hours with no break.", time=time),
                t("Took one and did not punch? Use `/ponto correct`."),
            )
        case Occasion.ODD_DAY:
            return _day_to_mend(t, reminder), t("Until it is corrected, its hours may be wrong.")


def _day_to_mend(t: Translator, reminder: Reminder) -> Text:
    day = t.day(reminder.day)
    if set(reminder.faults) <= {Fault.MISSING_PUNCH}:
        return t(":memo: A punch seems to be missing on *{day}*.", day=day)
    return t(":memo: Check *{day}*: {faults}.", day=day, faults=_names(t, reminder.faults))


def _names(t: Translator, faults: Sequence[Fault]) -> Text:
    return join("; ", (fault_name(t, fault) for fault in faults))


def _correction_button(t: Translator, day: date) -> Element:
    return mend_button(t, day, label=t("Correct {day}", day=t.day(day)), primary=True)


def _warning(t: Translator, notice: WorkWarning) -> Message:
    headline, rule = _finding_and_rule(t, notice)
    footer = t(
        "Your punches stand. A collective agreement may set other limits ({source}).",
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
        case LongOvertime(overtime=overtime, limit=limit):
            time = format_duration(overtime)
            return (
                t(
                    ":stopwatch: You worked *{time}* beyond your schedule on {day}.",
                    day=day,
                    time=time,
                ),
                _overtime_rule(t, limit),
            )
        case ShortRest(rested=rested):
            time = format_duration(rested)
            return (
                t(":zzz: You rested *{time}* before your work on {day}.", day=day, time=time),
                t("The minimum between two working days is eleven hours."),
            )
    raise ValueError(f"{notice.warning.kind} is not about working time")


def _overtime_rule(t: Translator, limit: timedelta) -> Text:
    if limit >= MOST_OVERTIME:
        return t("The limit is two hours of overtime a day.")
    return t(
        "A day may have ten hours in all, so your overtime limit is {time}.",
        time=format_duration(limit),
    )


def _summary(t: Translator, summary: WeeklySummary) -> Message:
    week = Period(summary.monday, summary.monday + timedelta(days=6))
    title = t(":calendar: *Your week, {period}*", period=t.period(week))
    total = t(
        "*Estimated total: {worked} of {expected} expected*",
        worked=format_duration(sum((day.worked for day in summary.days), timedelta(0))),
        expected=format_duration(sum((day.expected for day in summary.days), timedelta(0))),
    )
    corrections = [_correction_button(t, day.day) for day in summary.days if _faults(day)]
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
            t(":warning: {faults}", faults=_names(t, faults)) if (faults := _faults(day)) else None,
        ],
    )


def _faults(day: DayInSummary) -> Sequence[Fault]:
    """A summary stored by the first release has only `is_odd`."""
    return day.faults or ((Fault.MISSING_PUNCH,) if day.is_odd else ())
