"""The fields of a leave's form, which an employee and HR share, and what they come to."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

from handlers.kit.answers import FormErrors
from handlers.kit.blocks import Block, Element, date_picker, field, menu, note, section, text_input
from handlers.kit.call import Call, Form
from handlers.kit.text import Text, Translator, bold, join
from handlers.leaves.cautions import vacation_cautions
from ponto.days.justifications import Justification
from ponto.leaves.preview import LeavePreview
from ponto.leaves.requests import LONGEST_REASON, InvalidLeaveError, LeaveProblem, Leaves
from ponto.rules.phrases import codes_meant
from store.people.employees import Employee

KIND, FIRST, LAST, REASON = "kind", "first_day", "last_day", "reason"


@dataclass(frozen=True)
class LeaveEntry:
    """What the form holds so far."""

    code: str | None
    first: date | None
    last: date | None
    reason: str | None = None
    lacks_kind: bool = False  # the company has none like the one that was typed

    @classmethod
    def of(cls, form: Form) -> Self:
        return cls(form.choice(KIND), form.date(FIRST), form.date(LAST), form.text(REASON))

    @classmethod
    def in_call(cls, call: Call, kinds: Sequence[Justification], today: date) -> Self:
        """From the open form, or else from what was typed. Among kinds that fit, they pick."""
        if FIRST in call.form.values:
            return cls.of(call.form)
        phrase = call.phrase
        codes = codes_meant(phrase.leave_kind, {kind.code: kind.name for kind in kinds})
        if phrase.leave_kind == "ferias" and not codes:
            codes = [kind.code for kind in kinds if kind.is_vacation]
        first, last = (phrase.period.first, phrase.period.last) if phrase.period else (today, today)
        lacks_kind = bool(phrase.leave_kind) and not codes
        return cls(codes[0] if len(codes) == 1 else None, first, last, lacks_kind=lacks_kind)


async def leave_fields(
    t: Translator,
    leaves: Leaves,
    employee: Employee,
    *,
    kinds: Sequence[Justification],
    entry: LeaveEntry,
    on_change: str,
) -> list[Block]:
    kind = next((it for it in kinds if it.code == entry.code), None)
    lines: list[Text | None] = [t("Pick the first and the last day.")]
    if entry.first and entry.last:
        try:
            lines = _summary(t, await leaves.preview(employee, kind, entry.first, entry.last))
        except InvalidLeaveError as error:
            lines = [join(" ", [":warning:", *leave_errors(t, error).errors.values()])]
    hint = t("I found no type like the one you typed.") if entry.lacks_kind else None
    kinds_menu = justification_menu(t, kinds, entry.code)
    return [
        field(KIND, t("Type"), kinds_menu, hint=hint, on_change=on_change),
        field(FIRST, t("First day"), date_picker(entry.first), on_change=on_change),
        field(LAST, t("Last day"), date_picker(entry.last), on_change=on_change),
        section(*lines),
        reason_field(t, entry.reason),
        *([note(medical_note(t))] if kind and kind.needs_medical_note else []),
    ]


def _summary(t: Translator, preview: LeavePreview) -> list[Text | None]:
    period, workdays = preview.period, preview.workdays
    counts = [bold(calendar_days(t, period.days))]
    if workdays and workdays != period.days:
        counts.append(t.plural("{n} workday", "{n} workdays", workdays))
    back = None
    if preview.back_on and workdays is None:
        back = t("Back on the first shift from *{day}*", day=t.day(preview.back_on))
    elif preview.back_on:
        back = t("Back on *{day}*", day=t.day(preview.back_on))
    return [
        join(" · ", counts),
        back,
        t(":warning: No work is scheduled on those days.") if workdays == 0 else None,
        *vacation_cautions(t, preview.warnings),
    ]


def calendar_days(t: Translator, days: int) -> Text:
    return t.plural("{n} calendar day", "{n} calendar days", days)


def medical_note(t: Translator) -> Text:
    return t("This type needs a medical note: hand it to HR, outside Slack.")


def justification_menu(
    t: Translator, kinds: Sequence[Justification], initial: str | None = None
) -> Element:
    names = [kind.name for kind in kinds]

    def label(kind: Justification) -> Text:
        code = f"({kind.code})" if names.count(kind.name) > 1 else None
        return join(
            " ", [kind.name, code, t("(needs a note)") if kind.needs_medical_note else None]
        )

    return menu([(kind.code, label(kind)) for kind in kinds], initial)


def reason_field(t: Translator, initial: str | None = None) -> Block:
    return field(
        REASON,
        t("Reason"),
        text_input(LONGEST_REASON, initial=initial and initial[:LONGEST_REASON]),
        hint=t("Do not write a diagnosis or other health details."),
        optional=True,
    )


def reason_errors(t: Translator, reason: str | None) -> FormErrors | None:
    if reason and len(reason) > LONGEST_REASON:
        return FormErrors({REASON: t("Write at most {limit} characters.", limit=LONGEST_REASON)})
    return None


def read_leave(call: Call) -> tuple[str, date, date, str | None] | FormErrors:
    """The code, the first and last days and the reason, out of `leave_fields`."""
    t, entry = call.t, LeaveEntry.of(call.form)
    if entry.first is None or entry.last is None:
        return FormErrors({LAST if entry.first else FIRST: t("Pick a date.")})
    errors = reason_errors(t, entry.reason)
    return errors or (entry.code or "", entry.first, entry.last, entry.reason)


def leave_errors(t: Translator, error: InvalidLeaveError) -> FormErrors:
    name, problem = {
        LeaveProblem.UNKNOWN_KIND: (KIND, t("That type is no longer available. Pick another.")),
        LeaveProblem.BACKWARDS: (LAST, t("The last day cannot be before the first.")),
        LeaveProblem.TOO_LONG: (LAST, t("A leave asked for here lasts twelve months at most.")),
        LeaveProblem.TOO_FAR: (FIRST, t("That is more than a year from today. Check the year.")),
        LeaveProblem.BEFORE_ADMISSION: (FIRST, t("That is before the first day of employment.")),
        LeaveProblem.AFTER_DISMISSAL: (LAST, t("That is after the last day of employment.")),
        LeaveProblem.OVERLAP: (
            FIRST,
            t(
                "These days overlap another leave or request: {period}.",
                period=t.period(error.other) if error.other else "",
            ),
        ),
    }[error.problem]
    return FormErrors({name: problem})
