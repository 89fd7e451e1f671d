"""What the requester, the approver and HR read about a correction."""

from dataclasses import replace
from functools import partial

from handlers.corrections.amending import amend_buttons, amendment_text
from handlers.corrections.cards import (
    before_and_after,
    card_lines,
    change_in_a_line,
    closed_period_warning,
    mending_text,
    row_change,
    what_stands,
)
from handlers.kit.answers import Message, Rewrite, say
from handlers.kit.blocks import Block, actions, button, fields, free_text, note, section
from handlers.kit.courier import Courier
from handlers.kit.text import Text, Translator, bold, capitalised, join, mention
from handlers.requests.setbacks import failure_text
from handlers.requests.views import KindView, RequestViews, withdraw_button
from ponto.corrections.hr_acts import CardActOutcome
from ponto.corrections.hr_tasks import EntryMade, EntryOverdue, EntryTask
from ponto.corrections.model import CorrectionDetails, Mending
from ponto.corrections.problems import DAY_CHANGED
from ponto.corrections.requests import ExcuseWaits
from ponto.requests.model import Request

TASK_DONE = "correction.entered"


def register(views: RequestViews, courier: Courier) -> None:
    views.add_kind(
        KindView(
            CorrectionDetails,
            _title,
            _for_approver,
            _when_filed,
            _when_failed,
            what_stands,
            in_a_list=_in_a_list,
            more_buttons=amend_buttons,
        )
    )
    courier.renders(ExcuseWaits, partial(_waits, views))
    courier.renders(EntryTask, _task)
    courier.renders(EntryMade, partial(_task_done, views))
    courier.renders(EntryOverdue, partial(_task_overdue, views))
    courier.renders(CardActOutcome, _act_outcome)


def sent(t: Translator, views: RequestViews, request: Request) -> Message:
    """With the day as it will be, since the bot chose the columns."""
    correction = CorrectionDetails.model_validate(request.details)
    by_hr = t("Once it is approved, HR enters it in Secullum.") if correction.needs_hr else None
    message = views.sent(t, request, by_hr, _medical_note(t, correction))
    first, *rest = message.blocks
    return replace(message, blocks=[first, *before_and_after(t, correction), *rest])


def act_ordered(t: Translator, correction: CorrectionDetails) -> Message:
    headline = t(":outbox_tray: I am writing this to Secullum: {act}.", act=_asked(t, correction))
    promise = t("I will DM the outcome to you and to the person.")
    return Message(headline, [section(headline, promise), *before_and_after(t, correction)])


def _asked(t: Translator, correction: CorrectionDetails) -> Text:
    return mending_text(t, correction.day, correction.mending)


def _medical_note(t: Translator, correction: CorrectionDetails) -> Text | None:
    if any(it.needs_medical_note for it in correction.mending.justifications):
        return t("This type needs a medical note, which goes to HR outside Slack.")
    return None


def _title(t: Translator, correction: CorrectionDetails) -> Text:
    mending = correction.mending
    if mending != Mending() and replace(mending, excuse=None, away=None) == Mending():
        return t("justification for {date}", date=t.date(correction.day))
    return t("correction of {date}", date=t.date(correction.day))


def _for_approver(t: Translator, request: Request, correction: CorrectionDetails) -> list[Block]:
    return [*_summary(t, request, correction), *_cautions(t, request, correction)]


def _in_a_list(t: Translator, request: Request, correction: CorrectionDetails) -> list[Block]:
    is_dated = len(correction.days) > 1
    return [
        section(
            bold(capitalised(_title(t, correction))),
            t("Change: {act}.", act=_asked(t, correction)),
            *(change_in_a_line(t, row, is_dated=is_dated) for row in correction.rows),
        ),
        free_text(t("Reason: {reason}", reason=correction.reason)),
        *_cautions(t, request, correction),
    ]


def _cautions(t: Translator, request: Request, correction: CorrectionDetails) -> list[Block]:
    pairs = zip(correction.before, correction.after, strict=True)
    erased = join(", ", dict.fromkeys(old.code for old, new in pairs if old.code != new.code))
    clicked = join(", ", [t.time(at) for at in correction.clicked])
    is_closed = correction.in_closed_period if request.is_for_hr is None else request.is_for_hr
    warnings = [
        amendment_text(t, correction),
        closed_period_warning(t) if is_closed else None,
        t(":warning: This erases the justification {codes}.", codes=erased) if erased else None,
    ]
    is_running = correction.asked_at.date() <= correction.day and correction.is_written_by_bot
    remarks = [
        t("{times}: the person did punch in Slack then.", times=clicked) if clicked else None,
        t("Punches made after this request are kept.") if is_running else None,
        t("Once it is approved, HR enters it in Secullum.") if correction.needs_hr else None,
        _medical_note(t, correction),
    ]
    return [
        *([section(*warnings)] if any(warnings) else []),
        *([note(*remarks)] if any(remarks) else []),
    ]


def _summary(t: Translator, request: Request, correction: CorrectionDetails) -> list[Block]:
    who, what = request.employee_name or "-", _asked(t, correction)
    as_it_is = fields([(t("Punches"), card_lines(t, correction.before))])
    return [
        *fields([(t("Employee"), who), (t("Change"), what)]),
        *(before_and_after(t, correction) or as_it_is),
        free_text(t("Reason: {reason}", reason=correction.reason)),
    ]


def _when_filed(t: Translator, correction: CorrectionDetails) -> Text:
    day, written = correction.day, replace(correction.mending, away=None)
    lines = [
        amendment_text(t, correction),
        t("It is now on your card in Secullum: {change}.", change=mending_text(t, day, written))
        if correction.is_written_by_bot
        else None,
        t(
            "I cannot write this to Secullum, so I have asked HR to enter it: {change}. "
            "I will tell you when they have.",
            change=mending_text(t, day, _for_hr(correction)),
        )
        if correction.needs_hr
        else None,
        _medical_note(t, correction),
    ]
    return join("\n", lines)


def _when_failed(t: Translator, correction: CorrectionDetails, failure: str) -> Text:
    if failure == DAY_CHANGED:
        advice = t("If something is still missing, ask again with `/ponto correct`.")
    else:
        advice = t("Talk to HR.")
    return join(
        "\n", [join(" ", [failure_text(t, failure), advice]), amendment_text(t, correction)]
    )


def _waits(views: RequestViews, t: Translator, notice: ExcuseWaits) -> Message:
    title = views.title(t, notice.request)
    return say(
        t(":hourglass_flowing_sand: Your request (*{title}*) has the go-ahead.", title=title),
        t("Secullum does not take that day yet. I will write it when it does, and tell you."),
        buttons=[withdraw_button(t, notice.request)] if notice.request.is_waiting else [],
    )


def _for_hr(correction: CorrectionDetails) -> Mending:
    mending = correction.mending
    return mending if correction.of_earlier_record else Mending(away=mending.away)


def _task(t: Translator, notice: EntryTask) -> Message:
    request = notice.request
    correction = CorrectionDetails.model_validate(request.details)
    headline = t(
        ":clipboard: To enter in Secullum: *{name}*, {date}",
        name=request.employee_name or "-",
        date=t.date(correction.day),
    )
    if correction.of_earlier_record:
        why = t("That day is on the person's earlier record, which the API cannot edit.")
    else:
        why = t("The API excuses only whole periods.")
    blocks = [
        section(headline),
        *fields(
            [
                (t("Change"), mending_text(t, correction.day, _for_hr(correction))),
                (t("Approved by"), mention(request.decided_by or "")),
            ]
        ),
        *(before_and_after(t, correction) if correction.of_earlier_record else []),
        free_text(t("Reason: {reason}", reason=correction.reason)),
        note(why, _medical_note(t, correction)),
    ]
    if by := correction.entered_by:
        done = note(t(":white_check_mark: entered by {person}", person=mention(by)))
        return Message(headline, [*blocks, done], rewrite=Rewrite.ONLY)
    finish = button(t("I have entered it"), TASK_DONE, request.id, style="primary")
    return Message(headline, [*blocks, actions(finish)])


def _task_done(views: RequestViews, t: Translator, notice: EntryMade) -> Message:
    by = CorrectionDetails.model_validate(notice.request.details).entered_by
    return say(
        t(
            ":white_check_mark: {person} has entered your request (*{title}*) in Secullum.",
            person=mention(by or ""),
            title=views.title(t, notice.request),
        )
    )


def _task_overdue(views: RequestViews, t: Translator, notice: EntryOverdue) -> Message:
    title = views.title(t, notice.request)
    return say(
        t(":hourglass_flowing_sand: Your request (*{title}*) is still with HR.", title=title),
        t("I have reminded them. If it is not on your card by the closing, talk to them."),
    )


def _act_outcome(t: Translator, outcome: CardActOutcome) -> Message:
    correction, headline = outcome.act.correction, _act_headline(t, outcome)
    blocks = [
        section(headline, t("Change: {act}.", act=_asked(t, correction))),
        free_text(t("Reason: {reason}", reason=correction.reason)),
    ]
    if outcome.failure:
        blocks += [section(failure_text(t, outcome.failure)), *what_stands(t, correction)]
        if said := outcome.secullum_said:
            blocks.append(free_text(t("Secullum's reason: {reason}", reason=said)))
        return Message(headline, blocks)
    stands = (correction.stands or {}) | {correction.day: outcome.after}
    for row in correction.rows:
        written = replace(row, after=stands.get(row.day, row.after))
        blocks += row_change(t, correction, written)
    if outcome.is_for_owner:
        blocks.append(note(t("If this is not right, talk to HR.")))
    return Message(headline, blocks)


def _act_headline(t: Translator, outcome: CardActOutcome) -> Text:
    act = outcome.act
    day, by, name = t.date(act.correction.day), mention(act.by), outcome.employee_name
    if outcome.is_for_owner and outcome.failure:
        return t(":warning: {by} tried to edit your card of {day}, in vain.", by=by, day=day)
    if outcome.is_for_owner:
        return t(":pencil2: {by} edited your card of {day}.", by=by, day=day)
    if outcome.failure:
        return t(":warning: I could not edit {name}'s card of {day}.", name=name, day=day)
    return t(":white_check_mark: I edited {name}'s card of {day}.", name=name, day=day)
