"""The one form that mends a day, whoever's it is."""

from collections.abc import Iterator
from datetime import date

from handlers.corrections import fields as names
from handlers.corrections.cards import (
    card_lines,
    closed_period_warning,
    mending_text,
    moment_text,
    move_text,
)
from handlers.corrections.fields import Desk, for_this_card
from handlers.corrections.reasons import usual_reasons
from handlers.days.findings import findings_words
from handlers.kit.answers import Modal
from handlers.kit.blocks import (
    Block,
    actions,
    button,
    checkboxes,
    date_picker,
    field,
    note,
    radio_buttons,
    section,
    text_input,
    time_picker,
)
from handlers.kit.text import Text, Translator, bold, capitalised, join
from handlers.leaves.fields import justification_menu
from ponto.corrections.columns import as_it_stands
from ponto.corrections.drafts import Draft, Remedy, Wish
from ponto.corrections.model import LONGEST_REASON
from ponto.corrections.suggestions import lacking
from ponto.rules.day import Fault, Span
from secullum import COLUMNS

_MOST_BOXES = 10  # in one of Slack's lists


def day_form(
    t: Translator,
    desk: Desk,
    draft: Draft,
    wish: Wish,
    *,
    person: str | None = None,
    alert: Text | None = None,
) -> Modal:
    """HR's has a `person` to pick, unless it was opened on a record, which may have no account."""
    blocks = [
        *_pickers(t, desk, person, draft.date, alert, is_on_a_record=person is None),
        *_the_day(t, draft),
        *(_questions(t, desk, draft, wish) if draft.remedies else []),
    ]
    submit = t("Apply") if desk.is_hr else t("Send")
    return Modal(_title(t, desk), blocks, t("Cancel"), desk.form, submit, draft.token)


def empty_form(
    t: Translator, desk: Desk, person: str | None, day: date, alert: Text | None
) -> Modal:
    """While there is no day to show."""
    blocks = _pickers(t, desk, person, day, alert)
    return Modal(_title(t, desk), blocks, t("Cancel"), desk.form, t("Show the day"))


def _title(t: Translator, desk: Desk) -> Text:
    return t("Edit a time card") if desk.is_hr else t("Correct my day")


def _pickers(
    t: Translator,
    desk: Desk,
    person: str | None,
    day: date,
    alert: Text | None,
    *,
    is_on_a_record: bool = False,
) -> list[Block]:
    asks_who = desk.is_hr and not is_on_a_record
    who = {"type": "users_select"} | ({"initial_user": person} if person else {})
    return [
        *([section(join(" ", [":warning:", alert]))] if alert else []),
        *([field(names.PERSON, t("Person"), who, on_change=desk.redraw)] if asks_who else []),
        field(names.DAY, t("Day"), date_picker(day), on_change=desk.redraw),
    ]


def _the_day(t: Translator, draft: Draft) -> list[Block]:
    row, day = draft.row, draft.row.day
    heading = bold(join(", ", [draft.employee.name if draft.by_hr else None, t.day(draft.date)]))
    if not draft.is_read:
        unread = t("I could not read your card just now. I will look again when you send this.")
        return [section(heading, unread)]
    awaited = join(", ", [t.time(at) for at in row.awaited])
    schedule = join(", ", [_hours(t, it) for it in day.expectation.periods])
    is_closed = draft.date in draft.closed_days
    closed = closed_period_warning(t)
    if not draft.by_hr:
        closed = t("This day's pay period is closed, so HR decides.")
    remarks = [
        t("{times}: punched, and on its way to the card.", times=awaited) if awaited else None,
        t("Schedule: {hours}", hours=schedule) if schedule else None,
        *(t("Already asked for: {it}", it=mending_text(t, draft.date, it)) for it in draft.waiting),
        closed if is_closed else None,
        t("This day is on an earlier record, so HR enters the change in Secullum.")
        if day.earlier_record
        else None,
        None if draft.remedies else t("There is nothing to correct or justify on this day."),
    ]
    is_just_empty = [it.fault for it in day.findings] == [Fault.NO_PUNCHES]  # the card says so
    wrong = capitalised(findings_words(t, day)) if day.findings and not is_just_empty else None
    card = card_lines(t, as_it_stands(row), known=draft.justifications)
    return [
        section(heading, card, wrong and join(" ", [":warning:", wrong])),
        *([note(*remarks)] if any(remarks) else []),
    ]


def _questions(t: Translator, desk: Desk, draft: Draft, wish: Wish) -> Iterator[Block]:
    labels = {
        Remedy.ADD: t("Add punches"),
        Remedy.DISREGARD: t("Disregard a punch"),
        Remedy.MOVE: t("Move a punch to another day"),
        Remedy.REORDER: t("Put in order"),
        Remedy.EXCUSE: t("Justify a period"),
        Remedy.EXPLAIN: t("Explain lateness or some hours away"),
    }
    chosen = wish.remedies.intersection(draft.remedies)
    yield field(
        for_this_card(names.REMEDIES, draft),
        t("What to do"),
        checkboxes([(it, labels[it]) for it in draft.remedies], chosen),
        on_change=desk.redraw,
    )
    if Remedy.ADD in chosen:
        yield from _times(t, desk, draft, wish)
    if Remedy.DISREGARD in chosen:
        yield _which_punch(t, draft, wish)
    if Remedy.MOVE in chosen:
        moves = [(names.move_value(it), move_text(t, it)) for it in draft.moves[:_MOST_BOXES]]
        ticked = map(names.move_value, wish.moves)
        yield field(for_this_card(names.MOVES, draft), t("Move"), checkboxes(moves, ticked))
    if Remedy.EXCUSE in chosen:
        yield _periods(t, draft, wish)
    if Remedy.EXPLAIN in chosen:
        hint = t("Once it is approved, HR enters it in Secullum.")
        yield field(names.AWAY_FROM, t("Away from"), time_picker(wish.away[0]))
        yield field(names.AWAY_UNTIL, t("Away until"), time_picker(wish.away[1]), hint=hint)
    if chosen & {Remedy.EXCUSE, Remedy.EXPLAIN} and draft.justifications:
        yield field(
            names.KIND,
            t("Justification"),
            justification_menu(t, draft.justifications, wish.code),
            hint=t("If the type needs a medical note, hand it to HR. Do not send it in Slack."),
            optional=Remedy.EXCUSE not in chosen,
        )
    yield from _reasons(t, draft, wish)


def _times(t: Translator, desk: Desk, draft: Draft, wish: Wish) -> Iterator[Block]:
    """A blank field says when the punch that it stands for was expected."""
    times = wish.times or (None,)
    expected = iter(lacking(draft, wish))
    for place, clock in enumerate(times):
        due = next(expected, None) if clock is None else None
        yield field(
            names.time_field(place),
            t("Time {number}", number=place + 1) if place else t("Time"),
            time_picker(clock),
            hint=t("Expected at {time}", time=t.time(due)) if due else None,
            optional=True,
        )
    if len(times) < len(COLUMNS):
        yield actions(button(t("Add another time"), desk.one_more))


def _which_punch(t: Translator, draft: Draft, wish: Wish) -> Block:
    moments = draft.moments

    def label(place: int) -> Text:
        is_repeat = moments[place] in moments[:place]
        at = moment_text(t, draft.date, moments[place])
        return t("{time} (repeated)", time=at) if is_repeat else at

    punches = [(str(place), label(place)) for place in range(len(moments))][-_MOST_BOXES:]
    name = for_this_card(names.DISREGARD, draft)
    return field(name, t("Disregard which punch?"), checkboxes(punches, map(str, wish.disregard)))


def _periods(t: Translator, draft: Draft, wish: Wish) -> Block:
    periods = [
        (str(group), _hours(t, period) if period else t("The whole day"))
        for group, period in draft.free_periods.items()
    ]
    name = for_this_card(names.PERIODS, draft)
    return field(name, t("Periods"), checkboxes(periods, map(str, wish.groups)))


def _reasons(t: Translator, draft: Draft, wish: Wish) -> Iterator[Block]:
    """HR's are its own words, which the person reads."""
    usual = {} if draft.by_hr else usual_reasons(t, wish)
    if usual:
        name = ":".join([for_this_card(names.USUAL, draft), *sorted(wish.remedies)])
        choices = radio_buttons(list(usual.items()), wish.usual_reason)
        yield field(name, t("What happened?"), choices, optional=True)
    hint = t("Only if you have more to say. Do not write a diagnosis or other health details.")
    yield field(
        names.REASON,
        t("Reason"),
        text_input(LONGEST_REASON, initial=wish.reason),
        hint=t("The person will read this.") if draft.by_hr else hint if usual else None,
        optional=not draft.by_hr,
    )


def _hours(t: Translator, period: Span) -> str:
    return f"{t.time(period.start)}-{t.time(period.end)}"
