"""A closing, as whoever closes it sees it and as each person sees their own part."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby

from handlers.days.findings import fault_name
from handlers.kit.answers import Message, say
from handlers.kit.blocks import Block, actions, button, clip, note, section, sections
from handlers.kit.mending import mend_button
from handlers.kit.text import Text, Translator, Words, bold, join, mention, some_names
from handlers.people.others import PersonLinks
from handlers.team.period_views import (
    last_leaves,
    scope_value,
    scope_words,
    standing_buttons,
    standing_section,
)
from handlers.totals.official import how_soon
from ponto.rules.day import Fault, Finding
from ponto.rules.durations import format_duration
from ponto.rules.periods import Period
from ponto.team.board import MOST_PEOPLE, BoardLine, ClosingBoard, ClosingTally, UncheckedLine
from ponto.team.boards import FOLLOWED_FOR
from ponto.team.closing import MOST_ASKED_ABOUT
from ponto.team.mailing import ListsMailed, Mail, MailingFailed, OwnList
from ponto.team.obstacles import Obstacle, ObstacleKind

MAIL, REFRESH = "closing.mail", "closing.refresh"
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


def board_message(t: Translator, board: ClosingBoard, *remarks: Text | None) -> Message:
    """With `remarks`, it is the reply to whoever asked. Without, the DM that stays current."""
    title, tally, counts = _title(t, board.period, board.unit), board.tally, board.counts
    unchecked = [_with_unknown_days(t, it) for it in board.people_unchecked]
    summary = section(
        title,
        _headline(t, board),
        *(
            join("", ["• ", kind_label(t, kind), f": {counts[kind]}"])
            for kind in ObstacleKind
            if counts.get(kind)
        ),
        _progress(t, board.earlier, tally) if board.earlier else None,
        _unchecked(t, unchecked, board.unchecked) if unchecked else None,
    )
    people = board.people_to_settle
    links = PersonLinks(t, [(it.employee_id, it.name) for it in people], board.period)
    lines = links.lines((it.employee_id, _person_line(t, it)) for it in people)
    blocks = [summary, *lines, *links.menu()]
    blocks.append(note(*_footnotes(t, board), *(remarks or [_as_of(t, tally)])))
    scope, buttons = scope_value(board.period, board.unit), []
    if tally.people > board.unreachable:
        value = f"{board.first} {board.last} {tally.at.date()} {board.unit}".strip()
        buttons.append(button(t("Send each person their list"), MAIL, value, style="primary"))
    buttons.append(button(t("Check again"), REFRESH, scope))
    if board.standing:
        blocks.append(standing_section(t, board.standing, is_for_hr=board.is_for_hr))
        buttons += standing_buttons(t, board.standing, scope) if board.is_for_hr else []
    return Message(title, [*blocks, actions(*buttons)])


def _headline(t: Translator, board: ClosingBoard) -> Text:
    if people := board.tally.people:
        return t("People with something to settle: *{n}* of {total}", n=people, total=board.checked)
    if board.unchecked:
        return t("Nothing stands in the way on the days that I could check.")
    return t.plural(
        ":white_check_mark: Nothing stands in the way: I checked {n} person.",
        ":white_check_mark: Nothing stands in the way: I checked {n} people.",
        board.checked,
    )


def _progress(t: Translator, before: ClosingTally, now: ClosingTally) -> Text:
    since = {"date": f"{before.at:%d/%m}", "time": t.time(before.at)}
    if (before.people, before.obstacles) == (now.people, now.obstacles):
        return t("As many as on {date} at {time}.", **since)
    return t(
        "Since {date} at {time}: {people} people, {items} things to settle.",
        people=f"{before.people} → {now.people}",
        items=f"{before.obstacles} → {now.obstacles}",
        **since,
    )


def _as_of(t: Translator, tally: ClosingTally) -> Text:
    return t(
        "Cards read on {date} at {time}. I keep this current for {n} days after you last ask.",
        date=f"{tally.at:%d/%m}",
        time=t.time(tally.at),
        n=FOLLOWED_FOR.days,
    )


def _with_unknown_days(t: Translator, person: UncheckedLine) -> Text:
    return join("", [clip(person.name, _LONGEST_NAME), " (", _days(t, person.days), ")"])


def _unchecked(t: Translator, names: Sequence[Words], total: int = 0) -> Text:
    return t(
        ":grey_question: *Not fully checked, as I could not read some days in Secullum:* {names}",
        names=some_names(t, names, total),
    )


def _title(t: Translator, period: Period, unit: str = "") -> Text:
    return t("*Closing: {period}*", period=scope_words(t, period, unit))


def _footnotes(t: Translator, board: ClosingBoard) -> list[Text]:
    notes = []
    if board.tally.people > MOST_PEOPLE:
        notes.append(t("These are the {n} people with the most to settle.", n=MOST_PEOPLE))
    if board.unreachable:
        notes.append(t("People whom I cannot reach in Slack: {n}.", n=board.unreachable))
    if board.may_be_excused:
        notes.append(
            t(
                "Secullum may have excused some of this time. Each run checks {n} more people.",
                n=MOST_ASKED_ABOUT,
            )
        )
    if board.standing is None:
        notes.append(t("Today and shifts still under way are left out."))
        if board.is_for_hr:
            notes.append(t("Statements and closing come with a whole pay period that is over."))
    return notes


def _person_line(t: Translator, person: BoardLine) -> Text:
    parts = [
        join(": ", [kind_label(t, kind), _days(t, days)]) for kind, days in person.days.items()
    ]
    if person.short_by:
        parts.append(t("{duration} missing in all", duration=format_duration(person.short_by)))
    name = bold(clip(person.name, _LONGEST_NAME))
    if person.ended_on:
        name = join(" ", [name, t("(record ended on {day})", day=f"{person.ended_on:%d/%m}")])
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
    sent, had_it = outcome.sent, t("Already had theirs today: {n}.", n=outcome.had_it)
    if outcome.mail is Mail.STATEMENTS:
        had_it = t("Already had theirs: {n}.", n=outcome.had_it)
        soon = last_leaves(t, how_soon(t, outcome.wait))
        lines = [t("Statements on their way: {n}.", n=sent), *([soon] if sent else [])]
    elif outcome.mail is Mail.REMINDERS:
        lines = [t("Reminders sent: {n}.", n=sent)]
    else:
        lines = [t("Lists sent: {n}.", n=sent)]
    if outcome.had_it:
        lines.append(had_it)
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
        t(":warning: I could not read the time cards, so no list was sent. Please try again.")
        if failure.mail is Mail.LISTS
        else t(":warning: I could not finish sending. Try again: nobody gets anything twice."),
    )
