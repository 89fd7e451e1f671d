"""A closing, as whoever closes it sees it and as each person sees their own part."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import groupby

from handlers.days.findings import fault_name
from handlers.kit.answers import Message, say
from handlers.kit.blocks import Block, actions, button, clip, note, section, sections
from handlers.kit.mending import mend_button
from handlers.kit.text import Text, Translator, Words, bold, join, mention, some_names
from ponto.rules.day import Fault, Finding
from ponto.rules.durations import format_duration
from ponto.rules.periods import Period
from ponto.team.closing import MOST_ASKED_ABOUT, Closing, PersonToClose
from ponto.team.mailing import ListsMailed, MailingFailed, OwnList
from ponto.team.obstacles import Obstacle, ObstacleKind

MAIL = "closing.mail"
_MOST_PEOPLE = 30
_MOST_DAYS_IN_A_LINE = 5
_MOST_DAYS_WITH_BUTTONS = 40
_LONGEST_NAME = 100


def kind_label(t: Translator, kind: ObstacleKind) -> Text:
    if kind is ObstacleKind.WAITING_REQUEST:
        return t("request still waiting")
    return fault_name(t, Fault[kind.name])


def detail(t: Translator, obstacle: Obstacle) -> Text:
    if obstacle.last_day:
        return t.period(Period(obstacle.day, obstacle.last_day))
    if obstacle.short_by and obstacle.punches:
        return t(
            "{duration} (punches: {times})",
            duration=format_duration(obstacle.short_by),
            times=join(", ", map(t.time, obstacle.punches)),
        )
    return join(", ", map(t.time, obstacle.punches))


def all_clear(t: Translator, closing: Closing) -> Message:
    clear = t.plural(
        ":white_check_mark: Nothing stands in the way: I checked {n} person.",
        ":white_check_mark: Nothing stands in the way: I checked {n} people.",
        closing.checked,
    )
    return say(_title(t, closing.period), clear)


def report(t: Translator, closing: Closing, today: date, unit: str, *, has_file: bool) -> Message:
    period, people = closing.period, closing.people
    counts = Counter(it.kind for person in people for it in person.obstacles)
    total = t(
        "People with something to settle: *{n}* of {total}", n=len(people), total=closing.checked
    )
    unchecked = [_with_unknown_days(t, it) for it in closing.unchecked[:_MOST_PEOPLE]]
    summary = section(
        _title(t, period),
        total if people else t("Nothing stands in the way on the days that I could check."),
        *(
            join("", ["• ", kind_label(t, kind), f": {counts[kind]}"])
            for kind in ObstacleKind
            if counts[kind]
        ),
        _unchecked(t, unchecked, len(closing.unchecked)) if unchecked else None,
    )
    blocks = [summary, *sections(_person_line(t, it, today) for it in people[:_MOST_PEOPLE])]
    blocks.append(note(*_footnotes(t, people, has_file=has_file)))
    if any(it.is_reachable for it in people):
        value = f"{period.first} {period.last} {today} {unit}".strip()
        blocks.append(
            actions(button(t("Send each person their list"), MAIL, value, style="primary"))
        )
    return Message(_title(t, period), blocks)


def _with_unknown_days(t: Translator, person: PersonToClose) -> Text:
    name = clip(person.colleague.employee.name, _LONGEST_NAME)
    return join("", [name, " (", _days(t, person.unknown), ")"])


def _unchecked(t: Translator, names: Sequence[Words], total: int = 0) -> Text:
    return t(
        ":grey_question: *Not fully checked, as I could not read some days in Secullum:* {names}",
        names=some_names(t, names, total),
    )


def _title(t: Translator, period: Period) -> Text:
    return t("*Closing: {period}*", period=t.period(period))


def _footnotes(t: Translator, people: Sequence[PersonToClose], *, has_file: bool) -> list[Text]:
    notes = []
    if len(people) > _MOST_PEOPLE:
        notes.append(t("These are the {n} people with the most to settle.", n=_MOST_PEOPLE))
    notes.append(
        t("The whole list is in the CSV that I sent you by DM.")
        if has_file
        else t(":warning: Slack did not take the CSV. If that happens again, tell HR.")
    )
    if unreachable := sum(not it.is_reachable for it in people):
        notes.append(t("People whom I cannot reach in Slack: {n}.", n=unreachable))
    if sum(any(it.short_by for it in person.obstacles) for person in people) > MOST_ASKED_ABOUT:
        notes.append(
            t(
                "Secullum may have excused some of this time. Each run checks {n} more people.",
                n=MOST_ASKED_ABOUT,
            )
        )
    notes.append(t("Today and shifts still under way are left out."))
    return notes


def _person_line(t: Translator, person: PersonToClose, today: date) -> Text:
    parts = [
        join(": ", [kind_label(t, kind), _days(t, days)])
        for kind in ObstacleKind
        if (days := sorted({it.day for it in person.obstacles if it.kind == kind}))
    ]
    employee = person.colleague.employee
    if short := sum((it.short_by for it in person.obstacles if it.short_by), timedelta(0)):
        parts.append(t("{duration} missing in all", duration=format_duration(short)))
    name = bold(clip(employee.name, _LONGEST_NAME))
    if employee.dismissed_on and employee.is_dismissed(today):  # or transferred to a new record
        name = join(" ", [name, t("(record ended on {day})", day=f"{employee.dismissed_on:%d/%m}")])
    return join(" · ", [name, *parts])


def _days(t: Translator, days: Sequence[date]) -> Text:
    return some_names(t, [f"{day:%d/%m}" for day in days[:_MOST_DAYS_IN_A_LINE]], len(days))


def own_list(t: Translator, own: OwnList) -> Message:
    title = t(
        ":spiral_calendar_pad: *Your time card has something to settle: {period}*",
        period=t.period(Period(own.first, own.last)),
    )
    why = t("{person} is closing the period, and asked me to tell you.", person=mention(own.sender))
    waiting = [it for it in own.obstacles if it.kind == ObstacleKind.WAITING_REQUEST]
    days = [(day, list(its)) for day, its in groupby(own.obstacles, key=lambda it: it.day)]
    blocks: list[Block] = [section(title, why)]
    for day, obstacles in days[:_MOST_DAYS_WITH_BUTTONS]:
        is_asked = any(it.day <= day <= (it.last_day or it.day) for it in waiting)
        correct = None if is_asked else mend_button(t, day, Finding(Fault[obstacles[0].kind.name]))
        blocks.append(section(_day_line(t, day, obstacles), accessory=correct))
    blocks += sections(_day_line(t, *each) for each in days[_MOST_DAYS_WITH_BUTTONS:])
    advice = note(
        t("Use the button or `/ponto correct` to mend a day, and `/ponto leave` for days away."),
        t("A request that is waiting needs nothing more from you.") if waiting else None,
    )
    return Message(title, [*blocks, advice])


def _day_line(t: Translator, day: date, obstacles: Iterable[Obstacle]) -> Text:
    parts = (join(": ", [kind_label(t, it.kind), detail(t, it)]) for it in obstacles)
    return join(" · ", [bold(t.day(day)), *parts])


def mailed(t: Translator, outcome: ListsMailed) -> Message:
    lines = [t("Lists sent: {n}.", n=outcome.sent)]
    if outcome.had_it:
        lines.append(t("Already had theirs today: {n}.", n=outcome.had_it))
    if outcome.unreachable:
        lines.append(
            t(
                "Could not be reached, as they do not use the time clock in Slack: {n} ({names}).",
                n=outcome.unreachable,
                names=some_names(t, outcome.unreachable_names, outcome.unreachable),
            )
        )
    if outcome.unchecked:
        lines.append(_unchecked(t, outcome.unchecked_names, outcome.unchecked))
    return say(_title(t, Period(outcome.first, outcome.last)), *lines)


def not_mailed(t: Translator, failure: MailingFailed) -> Message:
    return say(
        _title(t, Period(failure.first, failure.last)),
        t(":warning: I could not read the time cards, so no list was sent. Please try again."),
    )
