"""The words for a correction that cannot be asked for."""

from handlers.corrections.form import REASON
from handlers.kit.answers import FormErrors
from handlers.kit.text import Text, Translator
from ponto.corrections.model import LONGEST_REASON
from ponto.corrections.problems import CorrectionError, Problem

DAY_PROBLEMS = (Problem.FUTURE_DAY, Problem.BEFORE_ADMISSION, Problem.TOO_OLD)


def problem_text(t: Translator, error: CorrectionError) -> Text:
    other = "" if error.other is None else t.time(error.other)
    return {
        Problem.FUTURE_DAY: t("That day has not come yet."),
        Problem.BEFORE_ADMISSION: t("That is before the first day of employment."),
        Problem.TOO_OLD: t("That is more than a year from today. Check the year."),
        Problem.FUTURE_TIME: t("That time has not come yet."),
        Problem.ALREADY_PUNCHED: t("This day already has a punch at {time}.", time=other),
        Problem.TOO_EARLY: t("In this column, the time must be after {time}.", time=other),
        Problem.TOO_LATE: t("In this column, the time must be before {time}.", time=other),
        Problem.COLUMN_TAKEN: t(
            "This column has the {time} punch, which cannot be altered. "
            "Pick the missing column, or talk to HR.",
            time=other,
        ),
        Problem.NO_ROOM: t("This day has no free column left. Talk to HR."),
        Problem.ALREADY_ASKED: t("You have already asked for this. See /ponto pending."),
        Problem.NO_FREE_PERIOD: t("Pick a period that has no punches."),
        Problem.ALREADY_JUSTIFIED: t("That period already has this justification."),
        Problem.UNKNOWN_JUSTIFICATION: t("That kind is no longer available. Pick another."),
        Problem.OWN_CARD: t("Somebody else in HR has to edit your own card."),
        Problem.NOT_LINKED: t("That person is not linked to a record in Secullum."),
        Problem.NO_PUNCH: t("Pick one of the options."),
        Problem.CHANGES_NOTHING: t("That would leave the card as it is."),
    }[error.problem]


def reason_error(t: Translator, reason: str | None) -> FormErrors | None:
    if reason and len(reason) <= LONGEST_REASON:
        return None
    return FormErrors({REASON: t("Write between 1 and {limit} characters.", limit=LONGEST_REASON)})


def unreadable_alert(t: Translator) -> Text:
    return t("I could not read that day from Secullum. Try again in a moment.")


def changed_alert(t: Translator) -> Text:
    return t("This day changed while the form was open. Check it and send again.")
