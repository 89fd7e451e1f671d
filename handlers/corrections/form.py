"""The correction form."""

from dataclasses import dataclass
from datetime import date, time

from handlers.corrections.cards import card_lines, column_name
from handlers.corrections.messages import change_text, replacement_remark
from handlers.kit.answers import Modal
from handlers.kit.blocks import (
    Block,
    checkboxes,
    date_picker,
    field,
    menu,
    note,
    radio_buttons,
    section,
    text_input,
    time_picker,
)
from handlers.kit.call import Form
from handlers.kit.text import Text, Translator, bold, join
from handlers.leaves.fields import justification_menu
from ponto.corrections.model import LONGEST_REASON
from ponto.corrections.plans import free_periods
from ponto.corrections.requests import CorrectionDraft
from ponto.rules.workday import Span
from secullum import COLUMNS

FORM = "correction"
REDRAW = "correction.redraw"
DAY, MODE, TIME, KIND, REASON = "day", "mode", "time", "kind", "reason"
BY_TIME = "by_time"  # a column that is chosen once the card can be read
_PUNCH, _JUSTIFY = "punch", "justify"


@dataclass(frozen=True)
class Typed:
    """What is kept when the form is drawn again."""

    justifying: bool = False
    at: time | None = None
    code: str | None = None
    reason: str | None = None

    @classmethod
    def of(cls, form: Form) -> "Typed":
        justifying = form.choice(MODE) == _JUSTIFY
        return cls(justifying, form.time(TIME), form.choice(KIND), form.text(REASON))


def place_field(draft: CorrectionDraft, *, justifying: bool) -> str:
    """Slack keeps a field's value while its name lasts, so each card shown has its own."""
    return f"{'periods' if justifying else 'column'}:{draft.shown.token[:8]}"


def correction_form(
    t: Translator, draft: CorrectionDraft, typed: Typed, alert: Text | None = None
) -> Modal:
    card, is_unread = draft.shown.card, draft.shown.is_unread
    can_justify = bool(not is_unread and draft.justifications and free_periods(card.workday))
    unread = t("I could not read your card just now. I will look again when you send this.")
    justifying = typed.justifying and can_justify
    blocks = [
        *alert_blocks(alert),
        day_field(t, card.day, REDRAW),
        section(bold(t.day(card.day)), unread if is_unread else card_lines(t, card.cells)),
        *_remarks(t, draft, has_nothing_to_justify=typed.justifying and not can_justify),
        *([_mode_field(t, justifying)] if can_justify else []),
        *(_justification_fields if justifying else _punch_fields)(t, draft, typed),
        field(
            REASON,
            t("Reason"),
            text_input(LONGEST_REASON, initial=typed.reason),
            hint=t("Do not write a diagnosis or other health details."),
        ),
    ]
    title, token = t("Ask for a correction"), draft.shown.token
    return Modal(title, blocks, close=t("Cancel"), form=FORM, submit=t("Send"), state=token)


def alert_blocks(alert: Text | None) -> list[Block]:
    return [section(join(" ", [":warning:", alert]))] if alert else []


def day_field(t: Translator, day: date, on_change: str) -> Block:
    return field(DAY, t("Day"), date_picker(day), on_change=on_change)


def _remarks(t: Translator, draft: CorrectionDraft, *, has_nothing_to_justify: bool) -> list[Block]:
    card = draft.shown.card
    schedule = join(", ", [_hours(t, period) for period in card.workday.expected])
    late = draft.mend.replaces if draft.mend else None
    remarks = [
        replacement_remark(t, late),
        t("Schedule: {hours}", hours=schedule) if schedule else None,
        *(t("Already asked for: {it}", it=change_text(t, card.day, it)) for it in draft.waiting),
        t("This day's pay period is closed, so HR decides.") if draft.in_closed_period else None,
        t("There is nothing to justify on this day.") if has_nothing_to_justify else None,
    ]
    return [note(*remarks)] if any(remarks) else []


def _mode_field(t: Translator, justifying: bool) -> Block:
    modes = [(_PUNCH, t("Add a missing punch")), (_JUSTIFY, t("Justify a period with no punches"))]
    chosen = _JUSTIFY if justifying else _PUNCH
    return field(MODE, t("What to do"), radio_buttons(modes, chosen), on_change=REDRAW)


def _punch_fields(t: Translator, draft: CorrectionDraft, typed: Typed) -> list[Block]:
    columns, chosen = [(column, column_name(t, column)) for column in COLUMNS], draft.column
    if draft.shown.is_unread:
        columns, chosen = [(BY_TIME, t("Where the time fits")), *columns], BY_TIME
    return [
        field(
            place_field(draft, justifying=False),
            t("Column"),
            menu(columns, chosen),
            hint=t("If a later punch sits there, it moves along. No time is altered."),
        ),
        field(TIME, t("Time"), time_picker(typed.at)),
    ]


def _justification_fields(t: Translator, draft: CorrectionDraft, typed: Typed) -> list[Block]:
    periods = [
        (str(group), _hours(t, period) if period else t("The whole day"))
        for group, period in free_periods(draft.shown.card.workday).items()
    ]
    return [
        field(
            place_field(draft, justifying=True),
            t("Periods"),
            checkboxes(periods, [group for group, _ in periods]),
        ),
        field(KIND, t("Justification"), justification_menu(t, draft.justifications)),
        note(t("If the kind needs a medical note, hand it to HR. Do not send it in Slack.")),
    ]


def _hours(t: Translator, period: Span) -> str:
    return f"{t.time(period.start)}-{t.time(period.end)}"
