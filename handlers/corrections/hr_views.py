"""HR's form for a card, and the messages about what was done."""

from dataclasses import dataclass
from datetime import date

from handlers.corrections.cards import (
    before_and_after,
    card_lines,
    cell_text,
    closed_period_warning,
    column_name,
)
from handlers.corrections.form import REASON, alert_blocks, day_field
from handlers.kit.answers import Message, Modal, say
from handlers.kit.blocks import Block, field, free_text, menu, note, section, text_input
from handlers.kit.text import Text, Translator, bold, join, mention
from handlers.requests.setbacks import failure_text
from ponto.corrections.card import Cells, cell_in
from ponto.corrections.hr_acts import CardAct, CardActOutcome, Destination
from ponto.corrections.model import LONGEST_REASON
from ponto.corrections.reading import Shown
from secullum import COLUMNS

FORM = "card"
REDRAW = "card.redraw"
PERSON = "person"


@dataclass(frozen=True)
class Picked:
    """What HR has picked and typed so far."""

    person: str | None
    day: date
    reason: str | None = None


@dataclass(frozen=True)
class OpenCard:
    shown: Shown
    destinations: list[Destination]
    in_closed_period: bool


def act_fields(shown: Shown) -> tuple[str, str]:
    """Slack keeps a field's value while its name lasts, so each card shown has its own."""
    return f"punch:{shown.token[:8]}", f"destination:{shown.token[:8]}"


def card_form(
    t: Translator, picked: Picked, card: OpenCard | None, alert: Text | None = None
) -> Modal:
    person = {"type": "users_select"} | ({"initial_user": picked.person} if picked.person else {})
    blocks = [
        *alert_blocks(alert),
        field(PERSON, t("Person"), person, on_change=REDRAW),
        day_field(t, picked.day, REDRAW),
        *(_card_blocks(t, card, picked.reason) if card else []),
    ]
    has_punches = card is not None and bool(card.shown.card.workday.punches)
    return Modal(
        t("Edit a time card"),
        blocks,
        close=t("Cancel"),
        form=FORM,
        submit=t("Apply") if has_punches else t("Show the day"),
        state=card.shown.token if card else "",
    )


def _card_blocks(t: Translator, card: OpenCard, reason: str | None) -> list[Block]:
    shown, cells = card.shown, card.shown.card.cells
    heading = bold(join(", ", [shown.employee.name, t.day(shown.card.day)]))
    warning = closed_period_warning(t) if card.in_closed_period else None
    day = section(heading, card_lines(t, cells), warning)
    punches = [
        (column, join(": ", [column_name(t, column), cell_text(t, cell)]))
        for column, cell in zip(COLUMNS, cells, strict=True)
        if cell.at is not None
    ]
    if not punches:
        return [day]
    choices = [(str(it), _destination_label(t, cells, it)) for it in card.destinations]
    punch, destination = act_fields(shown)
    return [
        day,
        field(punch, t("Which punch"), menu(punches)),
        field(destination, t("What to do"), menu(choices)),
        field(
            REASON,
            t("Reason"),
            text_input(LONGEST_REASON, initial=reason),
            hint=t("The person will read this."),
        ),
    ]


def _destination_label(t: Translator, cells: Cells, to: Destination) -> Text:
    if to is None:
        return t("Disregard it")
    if isinstance(to, date):
        return t("Move it to {place}", place=t.day(to))
    if (other := cell_in(cells, to).at) is not None:
        return t("Swap it with {column} ({time})", column=column_name(t, to), time=t.time(other))
    return t("Move it to {place}", place=column_name(t, to))


def act_ordered(t: Translator, act: CardAct) -> Message:
    return say(
        t(":outbox_tray: I am writing this to Secullum: {act}.", act=_act_text(t, act)),
        t("I will DM the outcome to you and to the person."),
    )


def act_outcome(t: Translator, outcome: CardActOutcome) -> Message:
    act, headline = outcome.act, _headline(t, outcome)
    blocks = [
        section(headline, t("Change: {act}.", act=_act_text(t, act))),
        free_text(t("Reason: {reason}", reason=act.reason)),
    ]
    if outcome.failure:
        blocks.append(section(failure_text(t, outcome.failure)))
        if said := outcome.secullum_said:
            blocks.append(free_text(t("Secullum's reason: {reason}", reason=said)))
        return Message(headline, blocks)
    blocks += before_and_after(t, act.before, outcome.after)
    if act.to_day and outcome.other_day_after:
        other = t("*{day}* now has:", day=t.day(act.to_day))
        blocks.append(section(other, card_lines(t, outcome.other_day_after)))
    if outcome.is_for_owner:
        blocks.append(note(t("If this is not right, talk to HR.")))
    return Message(headline, blocks)


def _headline(t: Translator, outcome: CardActOutcome) -> Text:
    day, by, name = t.date(outcome.act.day), mention(outcome.act.by), outcome.employee_name
    if outcome.is_for_owner and outcome.failure:
        return t(":warning: {by} tried to edit your card of {day}, in vain.", by=by, day=day)
    if outcome.is_for_owner:
        return t(":pencil2: {by} edited your card of {day}.", by=by, day=day)
    if outcome.failure:
        return t(":warning: I could not edit {name}'s card of {day}.", name=name, day=day)
    return t(":white_check_mark: I edited {name}'s card of {day}.", name=name, day=day)


def _act_text(t: Translator, act: CardAct) -> Text:
    punch = t(
        "the {time} punch ({column})", time=t.time(act.punch), column=column_name(t, act.column)
    )
    if act.to_column:
        return t("move {punch} to {place}", punch=punch, place=column_name(t, act.to_column))
    if act.to_day:
        return t("move {punch} to {place}", punch=punch, place=t.day(act.to_day))
    return t("disregard {punch}", punch=punch)
