"""A closing, as whoever closes it sees it and as each person sees their own part."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby

from handlers.kit.answers import Message, say
from handlers.kit.blocks import Block, actions, button, clip, note, section, sections
from handlers.kit.text import Text, Translator, bold, join, mention, some_names
from handlers.punches.notices import OPEN_CORRECTION
from ponto.rules.periods import Period
from ponto.team.closing import Closing, PersonToClose
from ponto.team.mailing import ListsMailed, MailingFailed, OwnList
from ponto.team.obstacles import Obstacle, ObstacleKind

MAIL = "closing.mail"
_MOST_PEOPLE = 30
_MOST_DAYS_IN_A_LINE = 5
_MOST_DAYS_WITH_BUTTONS = 40
_LONGEST_NAME = 100


def kind_label(t: Translator, kind: ObstacleKind) -> Text:
    return {
        ObstacleKind.ODD_PUNCHES: t("odd number of punches"),
        ObstacleKind.NO_PUNCHES: t("workday with no punches"),
        ObstacleKind.FAILED_PUNCH: t("rejected or unconfirmed punch"),
        ObstacleKind.WAITING_REQUEST: t("request still waiting"),
    }[kind]


def detail(t: Translator, obstacle: Obstacle) -> Text:
    if obstacle.last_day:
        return t.period(Period(obstacle.day, obstacle.last_day))
    return join(", ", map(t.time, obstacle.punches))


def all_clear(t: Translator, closing: Closing) -> Message:
    if closing.unchecked:
        none = t("Nothing stands in the way on the days that I could check.")
        return say(_title(t, closing.period), none, _unchecked(t, closing.unchecked))
    clear = t.plural(
        ":white_check_mark: Nothing stands in the way: I checked {n} person.",
        ":white_check_mark: Nothing stands in the way: I checked {n} people.",
        closing.checked,
    )
    return say(_title(t, closing.period), clear)


def report(t: Translator, closing: Closing, today: date, *, has_file: bool) -> Message:
    period, people = closing.period, closing.people
    counts = Counter(it.kind for person in people for it in person.obstacles)
    summary = section(
        _title(t, period),
        t(
            "People with something to settle: *{n}* of {total}",
            n=len(people),
            total=closing.checked,
        ),
        *(
            join("", ["• ", kind_label(t, kind), f": {counts[kind]}"])
            for kind in ObstacleKind
            if counts[kind]
        ),
        _unchecked(t, closing.unchecked) if closing.unchecked else None,
    )
    blocks = [summary, *sections(_person_line(t, it) for it in people[:_MOST_PEOPLE])]
    blocks.append(note(*_footnotes(t, people, has_file=has_file)))
    if any(it.is_reachable for it in people):
        value = f"{period.first} {period.last} {today}"
        blocks.append(
            actions(button(t("Send each person their list"), MAIL, value, style="primary"))
        )
    return Message(_title(t, period), blocks)


def _unchecked(t: Translator, names: Sequence[str], total: int = 0) -> Text:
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
    notes.append(t("Today and shifts still under way are left out."))
    return notes


def _person_line(t: Translator, person: PersonToClose) -> Text:
    parts = [
        join(": ", [kind_label(t, kind), _days(t, days)])
        for kind in ObstacleKind
        if (days := sorted({it.day for it in person.obstacles if it.kind == kind}))
    ]
    return join(" · ", [bold(clip(person.colleague.employee.name, _LONGEST_NAME)), *parts])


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
        correct = None if is_asked else button(t("Correct"), OPEN_CORRECTION, day.isoformat())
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
