"""What each punch of a day is called."""

from handlers.kit.text import Text, Translator
from ponto.rules.day import Step


def step_name(t: Translator, step: Step) -> Text:
    """In lower case; `capitalised` opens a line with it."""
    return {
        Step.ENTRY: t("clock-in"),
        Step.BREAK_START: t("start of break"),
        Step.BREAK_END: t("end of break"),
        Step.EXIT: t("clock-out"),
    }[step]
