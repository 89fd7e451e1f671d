"""The words for a correction that cannot be asked for, and the field that they go under."""

from handlers.corrections import fields as names
from handlers.kit.answers import FormErrors
from handlers.kit.call import Form
from handlers.kit.text import Text, Translator
from ponto.corrections.problems import CorrectionError, Problem
from secullum import SecullumError

OF_A_TIME = (
    *(Problem.NO_TIME, Problem.FUTURE_TIME, Problem.ALREADY_PUNCHED),
    *(Problem.ALREADY_ON_ITS_WAY, Problem.ON_ANOTHER_DAY),
)
_FIELDS = {
    **dict.fromkeys((Problem.FUTURE_DAY, Problem.BEFORE_ADMISSION), names.DAY),
    **dict.fromkeys((Problem.TOO_FAR, Problem.EARLIER_RECORD), names.DAY),
    **dict.fromkeys((Problem.OWN_CARD, Problem.NOT_LINKED), names.PERSON),
    **dict.fromkeys((Problem.NO_FREE_PERIOD, Problem.ALREADY_JUSTIFIED), names.PERIODS),
    Problem.NO_PUNCH: names.DISREGARD,
    Problem.NO_MOVE: names.MOVES,
    Problem.NO_HOURS: names.AWAY_UNTIL,
    Problem.UNKNOWN_JUSTIFICATION: names.KIND,
}


def problem_text(t: Translator, error: CorrectionError) -> Text:
    at = "" if error.at is None else t.time(error.at)
    return {
        Problem.FUTURE_DAY: t("That day has not come yet."),
        Problem.BEFORE_ADMISSION: t("That is before the first day of employment."),
        Problem.EARLIER_RECORD: t("That day is on an earlier record. Edit it in Secullum."),
        Problem.TOO_FAR: t("That is more than a year from today. Check the year."),
        Problem.NO_TIME: t("Pick a time."),
        Problem.FUTURE_TIME: t("That time has not come yet."),
        Problem.ALREADY_PUNCHED: t("This day already has a punch at {time}.", time=at),
        Problem.ALREADY_ON_ITS_WAY: t("The {time} punch is already on its way.", time=at),
        Problem.ON_ANOTHER_DAY: t("The {time} punch is on another day. Move it here.", time=at),
        Problem.NO_ROOM: t("This day has no room for more punches. Talk to HR."),
        Problem.ALREADY_ASKED: t("You have already asked for this. See /ponto pending."),
        Problem.NO_PUNCH: t("Pick a punch."),
        Problem.NO_MOVE: t("Pick each punch once, for one thing."),
        Problem.NO_FREE_PERIOD: t("Pick a period that has no punches."),
        Problem.ALREADY_JUSTIFIED: t("That period already has this justification."),
        Problem.UNKNOWN_JUSTIFICATION: t("That type is no longer available. Pick another."),
        Problem.NO_HOURS: t("Pick an end after the start, twelve hours later at most."),
        Problem.OWN_CARD: t("Somebody else in HR has to edit your own card."),
        Problem.NOT_LINKED: t("That person is not linked to a record in Secullum."),
        Problem.CHANGES_NOTHING: t("That would leave the card as it is."),
    }[error.problem]


def form_error(t: Translator, form: Form, error: CorrectionError) -> FormErrors:
    """Slack shows nothing of an error under a field that the form lacks."""
    name = _FIELDS.get(error.problem, names.REMEDIES)
    if error.problem in OF_A_TIME:
        name = names.time_field(error.place)
    return FormErrors({names.named(form, name) or names.DAY: problem_text(t, error)})


def unreadable_alert(t: Translator) -> Text:
    return t("I could not read that day from Secullum. Try again in a moment.")


def alert_for(t: Translator, error: CorrectionError | SecullumError) -> Text:
    return problem_text(t, error) if isinstance(error, CorrectionError) else unreadable_alert(t)
