"""One event in a form: reading it, changing it, and hearing what became of the change."""

import re
from zoneinfo import ZoneInfo

from handlers.kit import blocks
from handlers.kit.answers import FormErrors, Message, Modal
from handlers.kit.blocks import Block, actions, free_text, note, section
from handlers.kit.call import Call
from handlers.kit.text import Text, Translator, Words, bold, join
from handlers.risk.connection import connect_button
from handlers.risk.views import one_line, open_button, refused, when
from ponto.risk.event_updates import LONGEST_COMMENT, Change, ChangeOutcome, UpdateResult
from ponto.risk.events import EventDetail
from riskmanager import Event, EventStatus

CHANGE_EVENT = "risk.change"
_COMMENT, _PROGRESS, _CLOSE = "comment", "progress", "close"


def event_form(t: Translator, zone: ZoneInfo, detail: EventDetail) -> Modal:
    """The event's form, with only the actions that Risk Manager allows this person."""
    event = detail.event
    shown = [section(bold(one_line(event.title, 500) or event.code))]
    if event.description:
        shown.append(free_text(event.description))
    shown += blocks.fields(_facts(t, zone, event))
    for update in detail.comments:
        said = join(" · ", [update.updated_by, when(t, zone, update.date)])
        shown.append(note(join(": ", [said, one_line(update.comment, 300)])))
    is_open = event.status == EventStatus.OPEN
    inputs = _inputs(t, detail) if is_open else []
    if not inputs:
        why = t("Your account may only read this event.") if is_open else None
        return Modal(event.code, [*shown, *([note(why)] if why else [])], close=t("Close"))
    return Modal(
        event.code,
        [*shown, blocks.divider(), *inputs],
        close=t("Cancel"),
        form=CHANGE_EVENT,
        submit=t("Send"),
        state=event.code,
    )


def _facts(t: Translator, zone: ZoneInfo, event: Event) -> list[tuple[Words, Words]]:
    statuses = {
        EventStatus.OPEN: t("Open event"),
        EventStatus.CLOSED: t("Closed event"),
        EventStatus.CANCELLED: t("Cancelled event"),
    }
    levels = [t("Very low"), t("Low"), t("Medium"), t("High"), t("Very high")]
    details: list[tuple[Words, Words | None]] = [
        (t("Status"), statuses[event.status]),
        (t("Progress"), f"{event.progress}%"),
        (t("Urgency"), dict(enumerate(levels, 1)).get(event.urgency or 0)),
        (t("Deadline"), when(t, zone, event.deadline)),
        (t("Responsible"), event.responsible),
        (t("Coordinator"), event.coordinator),
    ]
    return [(label, value) for label, value in details if value]


def _inputs(t: Translator, detail: EventDetail) -> list[Block]:
    may_edit, may_close = ("progress_edit" in detail.privileges), ("close" in detail.privileges)
    inputs = []
    if may_edit or may_close:
        box = blocks.text_input(LONGEST_COMMENT, multiline=True)
        inputs.append(blocks.field(_COMMENT, t("Comment"), box, optional=True))
    if may_edit:
        hint = t("From 0 to 100. It needs a comment, and 100 does not close the event.")
        number = blocks.text_input(4)
        inputs.append(blocks.field(_PROGRESS, t("New progress"), number, hint=hint, optional=True))
    if may_close:
        tick = blocks.checkboxes([(_CLOSE, t("Close this event"))])
        inputs.append(blocks.field(_CLOSE, t("Closing"), tick, optional=True))
    return inputs


def read_change(call: Call) -> Change | FormErrors:
    t, form = call.t, call.form
    comment, typed = form.text(_COMMENT), form.text(_PROGRESS)
    number = re.fullmatch(r"([0-9]{1,3}) ?%?", typed or "")
    progress, closes = int(number[1]) if number else None, bool(form.choices(_CLOSE))
    if typed and (progress is None or progress > 100):
        return FormErrors({_PROGRESS: t("Write a whole number from 0 to 100.")})
    if comment is None and typed:
        return FormErrors({_COMMENT: t("Risk Manager asks for a comment with the progress.")})
    if (comment is None and not closes) or len(comment or "") > LONGEST_COMMENT:
        problem = t("Write between 1 and {limit} characters.", limit=LONGEST_COMMENT)
        return FormErrors({_COMMENT: problem})
    user = call.actor.slack_user
    return Change(
        slack_user=user, code=call.value, comment=comment, progress=progress, closes=closes
    )


def on_its_way(t: Translator, change: Change) -> Modal:
    text = t("I am sending this to Risk Manager. The result will come by DM.")
    return Modal(change.code, [section(text)], close=t("Close"))


def change_outcome(t: Translator, notice: ChangeOutcome) -> Message:
    change = notice.change
    if notice.outcome is UpdateResult.APPLIED:
        done = t(
            ":white_check_mark: Event {code}: {what}.", code=change.code, what=_what(t, change)
        )
        return Message(done, [section(done)])
    if notice.outcome is UpdateResult.UNKNOWN:
        first = t(":warning: I cannot tell if event {code} was changed.", code=change.code)
    else:
        first = t(":x: Event {code} was not changed.", code=change.code)
    shown = [section(first, _why(t, notice))]
    if change.comment:
        shown += [note(t("Your comment, so that it is not lost:")), free_text(change.comment)]
    is_cut_off = notice.outcome is UpdateResult.NOT_CONNECTED
    way_on = connect_button(t) if is_cut_off else open_button(t, change.code)
    return Message(first, [*shown, actions(way_on)])


def _what(t: Translator, change: Change) -> Text:
    parts = [
        t("comment added") if change.comment else None,
        None if change.progress is None else t("progress at {n}%", n=change.progress),
        t("event closed") if change.closes else None,
    ]
    return join(", ", parts)


def _why(t: Translator, notice: ChangeOutcome) -> Text:
    if notice.outcome is UpdateResult.UNKNOWN:
        return t("Risk Manager did not confirm it. Look at the event before you send it again.")
    if notice.outcome is UpdateResult.NOT_CONNECTED:
        return t("Your connection to Risk Manager has expired or was revoked.")
    if notice.refusal is not None:
        return refused(t, notice.refusal, notice.reason)
    return t("Risk Manager is not answering right now. Try again in a few minutes.")
