"""Cautions about a vacation. They never stop a request: collective agreements vary the rules."""

from collections.abc import Sequence

from handlers.kit.text import Text, Translator, join
from ponto.rules import labour


def vacation_cautions(t: Translator, warnings: Sequence[labour.LabourWarning]) -> list[Text]:
    return [join(" ", [":warning:", _words(t, it), f"({it.source})"]) for it in warnings]


def _words(t: Translator, warning: labour.LabourWarning) -> Text | None:
    match warning:
        case labour.TooManyVacationParts(parts=parts):
            return t("This makes {parts} parts of vacation in a year; the limit is 3.", parts=parts)
        case labour.ShortVacationPart(days=days):
            return t.plural(
                "This part has {n} day; the minimum is 5.",
                "This part has {n} days; the minimum is 5.",
                days,
            )
        case labour.NoLongVacationPart():
            return t("One part of the vacation should have at least 14 days.")
        case labour.VacationBeforeRest(rest_day=day, holiday=holiday):
            return t(
                "A vacation should not start in the two days before a holiday or day off: {day}.",
                day=join(", ", [t.day(day), holiday]),
            )
        case labour.VacationOnRest(day=day, holiday=holiday):
            return t(
                "It starts on a holiday or day off: {day}.", day=join(", ", [t.day(day), holiday])
            )
        case labour.UnknownRestDays():
            return t(
                "I cannot tell the days off of this schedule. A vacation should not start in the "
                "two days before one."
            )
        case labour.LongVacation(days=days):
            return t("That is {days} days; a year's vacation is 30.", days=days)
        case labour.ShortVacationNotice(days=days):
            return t.plural(
                "That is {n} day of notice; the rule is 30.",
                "That is {n} days of notice; the rule is 30.",
                days,
            )
    return None
