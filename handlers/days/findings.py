"""The words for what is wrong with a day, the same wherever it is shown."""

from handlers.kit.blocks import Element, button
from handlers.kit.text import Text, Translator, join
from handlers.punches.notices import OPEN_CORRECTION
from ponto.rules.day import Day, Fault, Finding, Mend
from ponto.rules.durations import format_duration


def fault_name(t: Translator, fault: Fault) -> Text:
    """In lower case, and with no figures: for a count or a column."""
    return {
        Fault.REPEATED_PUNCH: t("repeated punch"),
        Fault.OUT_OF_ORDER: t("punches out of order"),
        Fault.ON_THE_NEXT_DAY: t("punch on the next day"),
        Fault.MISSING_PUNCH: t("a punch is missing"),
        Fault.FAILED_PUNCH: t("punch not recorded"),
        Fault.NO_PUNCHES: t("no punches"),
        Fault.BREAK_NOT_PUNCHED: t("break not punched"),
        Fault.HOURS_SHORT: t("hours short"),
    }[fault]


def finding_words(t: Translator, finding: Finding) -> Text:
    """In lower case, and fit to be said to the person or about them."""
    marked = ", ".join(t.time(mark.at) for mark in finding.marks)
    match finding.fault:
        case Fault.REPEATED_PUNCH:
            return t("repeated punch: {times}", times=marked)
        case Fault.ON_THE_NEXT_DAY:
            return t("{times} fell on the next day", times=marked)
        case Fault.MISSING_PUNCH if len(finding.times) > 1:
            return t("punches are missing")
        case Fault.FAILED_PUNCH:
            return t("the {time} punch was not recorded", time=t.time(finding.times[0]))
        case Fault.HOURS_SHORT:
            return t("{duration} short", duration=format_duration(finding.short_by))
        case fault:
            return fault_name(t, fault)


def findings_words(t: Translator, day: Day) -> Text:
    """All of them, on one line. Empty for a day with nothing wrong."""
    return join("; ", (finding_words(t, finding) for finding in day.findings))


def mend_button(t: Translator, day: Day) -> Element:
    """Named after the first finding's mend. One form mends all that is wrong with the day."""
    labels = {
        Mend.ADD_PUNCH: t("Add a punch"),
        Mend.DISREGARD: t("Disregard the punch"),
        Mend.REORDER: t("Put in order"),
        Mend.MOVE: t("Move the punch"),
        Mend.EXCUSE: t("Give a reason"),
    }
    label = labels[day.findings[0].mend] if day.findings else t("Correct")
    return button(label, OPEN_CORRECTION, day.date.isoformat())
