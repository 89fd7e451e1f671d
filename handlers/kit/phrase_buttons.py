"""A button that stands for a phrase: a click does what typing it after `/ponto` would.

A message in the DM cannot open a form, so it is answered with one of these. The button holds what
was understood, and never the text.
"""

from dataclasses import replace

from pydantic import TypeAdapter, ValidationError

from handlers.kit.answers import Message, say
from handlers.kit.blocks import Element, button
from handlers.kit.text import Text, Translator, join
from ponto.rules.periods import PeriodError
from ponto.rules.phrases import Intent, Phrase

PHRASE_BUTTON = "phrase"
_TIME_OFF = ("", "ferias", "folga")
_STORED = TypeAdapter(Phrase)


def phrase_button(
    t: Translator, phrase: Phrase, *, is_primary: bool = False, label: Text | None = None
) -> Element:
    understood = replace(phrase, when="", left_out=(), also_mentioned=())
    return button(
        label or label_of(t, phrase.intent),
        f"{PHRASE_BUTTON}:{phrase.intent}",
        _STORED.dump_json(understood, exclude_defaults=True).decode(),
        style="primary" if is_primary else None,
    )


def phrase_in(value: str) -> Phrase:
    """A value that cannot be read is a phrase that is not understood. None punches."""
    try:
        phrase = _STORED.validate_json(value)
    except (ValidationError, PeriodError):
        return Phrase()
    return Phrase(Intent.PERHAPS_PUNCH) if phrase.intent is Intent.PUNCH else phrase


def offer_form(t: Translator, phrase: Phrase) -> Message:
    details = [
        t.period(phrase.period) if phrase.period else None,
        t("until {date}", date=t.date(phrase.until)) if phrase.until else None,
        *map(t.time, phrase.times),
    ]
    is_no_holiday = phrase.intent is Intent.LEAVE and phrase.leave_kind not in _TIME_OFF
    label = t("Report an absence") if is_no_holiday else None
    return say(
        t("Open the form to check it and send it. Nothing has been sent yet."),
        join(" · ", details),
        buttons=[phrase_button(t, phrase, is_primary=True, label=label)],
    )


def label_of(t: Translator, intent: Intent) -> Text:
    labels = {
        Intent.TODAY: t("My day"),
        Intent.HOURS: t("My hours"),
        Intent.TIMESHEET: t("My hours"),
        Intent.EXPORT: t("My spreadsheet"),
        Intent.TOTALS: t("My totals"),
        Intent.BALANCE: t("My hour bank"),
        Intent.CORRECT: t("Correct my day"),
        Intent.UNDO: t("Undo a punch"),
        Intent.EXCUSE: t("Justify a period"),
        Intent.LEAVE: t("Ask for time off"),
        Intent.MY_LEAVES: t("My time off"),
        Intent.CANCEL_LEAVE: t("Cancel time off"),
        Intent.PENDING: t("My requests"),
        Intent.SCHEDULE: t("My schedule"),
        Intent.PREFERENCES: t("My preferences"),
        Intent.LINK: t("Link my account"),
        Intent.HELP: t("Help"),
        Intent.APPROVALS: t("Approvals"),
        Intent.DEPUTY: t("My deputy"),
        Intent.TEAM: t("My team"),
        Intent.CLOSING: t("Month's closing"),
        Intent.HR: t("HR's tools"),
    }
    return labels.get(intent, t("Open"))
