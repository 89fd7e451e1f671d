"""The messages for a period that cannot be used. Handlers let `PeriodError` propagate."""

from handlers.kit.answers import Message, say
from handlers.kit.routes import Routes
from handlers.kit.text import Translator
from ponto.rules.periods import PeriodError, PeriodProblem


def register(routes: Routes) -> None:
    routes.explain(PeriodError, _explain)


def _explain(t: Translator, error: PeriodError) -> Message:
    lines = {
        PeriodProblem.UNREADABLE: (
            t("I did not understand that date or period."),
            t("For example: `yesterday`, `15/11`, `week`, `last month` or `01/11 to 15/11`."),
        ),
        PeriodProblem.NO_SUCH_DATE: (
            t("That date does not exist."),
            t("The day comes before the month. For example: `15/11` or `01/11 to 15/11`."),
        ),
        PeriodProblem.BACKWARDS: (
            t("That period ends before it begins."),
            t("Put the first day first. For example: `01/11 to 15/11`."),
        ),
        PeriodProblem.OVER_TWELVE_MONTHS: (
            t("That period is too long: the limit is 12 months."),
            t("Ask for it in parts. For example: `last month` or `january to june`."),
        ),
        PeriodProblem.IN_THE_FUTURE: (
            t("That date is still in the future."),
            t("Ask for today or earlier. For example: `yesterday` or `15/11`."),
        ),
        PeriodProblem.NOT_A_SINGLE_DAY: (
            t("Here I need a single day, not a period."),
            t("For example: `yesterday` or `15/11`."),
        ),
    }
    return say(*lines[error.problem])
