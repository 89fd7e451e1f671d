"""What the requester and the approver read about a correction."""

from datetime import date, time

from handlers.corrections.cards import (
    before_and_after,
    closed_period_warning,
    column_name,
)
from handlers.kit.blocks import Block, fields, free_text, note, section
from handlers.kit.text import Text, Translator, join
from handlers.requests.setbacks import failure_text
from handlers.requests.views import KindView, RequestViews
from ponto.corrections.model import Change, CorrectionDetails, Excuse
from ponto.corrections.writing import DAY_CHANGED
from ponto.requests.model import Request


def register(views: RequestViews) -> None:
    views.add_kind(KindView(CorrectionDetails, _title, _for_approver, _when_filed, _when_failed))


def change_text(t: Translator, day: date, change: Change) -> Text:
    if isinstance(change, Excuse):
        return t("justification “{name}”", name=change.justification.name)
    column, at = column_name(t, change.column), change.at
    if at.date() == day:
        return t("{column} at {time}", column=column, time=t.time(at))
    return t("{column} at {time} on {day}", column=column, time=t.time(at), day=t.day(at.date()))


def replacement_remark(t: Translator, late: time | None) -> Text | None:
    if late is None:
        return None
    return t("The time of the click takes the place of the {time} punch.", time=t.time(late))


def medical_note(t: Translator, details: CorrectionDetails) -> Text | None:
    if isinstance(details.change, Excuse) and details.change.justification.needs_medical_note:
        return t("This kind needs a medical note, which goes to HR outside Slack.")
    return None


def _title(t: Translator, details: CorrectionDetails) -> Text:
    if isinstance(details.change, Excuse):
        return t("justification for {date}", date=t.date(details.day))
    column = column_name(t, details.change.column)
    return t("correction of {date}, {column}", date=t.date(details.day), column=column)


def _for_approver(t: Translator, request: Request, details: CorrectionDetails) -> list[Block]:
    asked = change_text(t, details.day, details.change)
    erased = _erased_codes(details)
    warnings = [
        closed_period_warning(t) if request.is_for_hr or details.in_closed_period else None,
        t(":warning: This erases the justification {codes}.", codes=erased) if erased else None,
    ]
    late = None if isinstance(details.change, Excuse) else details.change.replaces
    remarks = [
        replacement_remark(t, late),
        t("Later punches only change column. No time is altered.") if _moves(details) else None,
        t("Punches made after this request are kept, and move along if need be.")
        if details.asked_at.date() == details.day
        else None,
        medical_note(t, details),
    ]
    return [
        *fields([(t("Employee"), request.employee_name or "-"), (t("Asks for"), asked)]),
        *before_and_after(t, details.before, details.after),
        free_text(t("Reason: {reason}", reason=details.reason)),
        *([section(*warnings)] if any(warnings) else []),
        *([note(*remarks)] if any(remarks) else []),
    ]


def _erased_codes(details: CorrectionDetails) -> Text:
    pairs = zip(details.before, details.after, strict=True)
    return join(", ", dict.fromkeys(old.code for old, new in pairs if old.code != new.code))


def _moves(details: CorrectionDetails) -> bool:
    pairs = zip(details.before, details.after, strict=True)
    return any(old.at is not None and old != new and old in details.after for old, new in pairs)


def _when_filed(t: Translator, details: CorrectionDetails) -> Text:
    change = change_text(t, details.day, details.change)
    written = t("It is now on your card in Secullum: {change}.", change=change)
    return join("\n", [written, medical_note(t, details)])


def _when_failed(t: Translator, _details: CorrectionDetails, failure: str) -> Text:
    if failure == DAY_CHANGED:
        advice = t("If something is still missing, ask again with `/ponto correct`.")
    else:
        advice = t("Talk to HR.")
    return join(" ", [failure_text(t, failure), advice])
