"""The words for what is wrong with a day, the same wherever it is shown."""

from collections.abc import Iterable

from handlers.kit.blocks import Block, Element, note, section
from handlers.kit.mending import mend_button
from handlers.kit.phrase_buttons import phrase_button
from handlers.kit.text import Text, Translator, join
from ponto.people.viewing import Whose
from ponto.rules.day import Day, Fault, Finding
from ponto.rules.durations import format_duration
from ponto.rules.periods import Period
from ponto.rules.phrases import Intent, Phrase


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


def to_mend(
    t: Translator, days: Iterable[Day], most: int, whose: Whose | None = None
) -> list[Block]:
    """Each finding, with the button for its mend: HR's, if the days are somebody else's.

    An earlier record's days can be mended only in Secullum.
    """

    def way_to_mend(day: Day, finding: Finding) -> Element:
        if whose is None:
            return mend_button(t, day.date, finding)
        card = Phrase(Intent.CARD, period=Period(day.date, day.date), record=whose.employee_id)
        return phrase_button(t, card, label=t("Correct"))

    found = [(day, it) for day in days if day.earlier_record is None for it in day.findings]
    blocks = [
        section(
            t(":warning: *{day}* · {what}", day=t.day(day.date), what=finding_words(t, finding)),
            accessory=way_to_mend(day, finding),
        )
        for day, finding in found[:most]
    ]
    if more := len(found) - len(blocks):
        own = t("And {n} more. `/ponto correct` and a date opens any day.", n=more)
        blocks.append(note(t("And {n} more, marked above.", n=more) if whose else own))
    return blocks
