"""A reminder that is answered is not sent, and one that was sent loses its button."""

from collections.abc import Sequence
from datetime import timedelta

from ponto.core.context import Context
from ponto.core.notices import notify
from ponto.corrections.model import CorrectionDetails
from ponto.days.unread import Isolated
from ponto.reminders.notices import Occasion, Reminder, ReminderAnswered
from ponto.rules.day import Day
from store.core import named_values
from store.core.engines import serialise
from store.core.notices import NoticeRow
from store.core.transaction import Tx
from store.people import links
from store.punches import punches
from store.reminders import posted
from store.reminders.posted import PostedReminder
from store.requests import requests

_EDITS_A_ROUND = 20  # of the 50 a minute that Slack allows, so that verdicts have the rest
_WORTH_EDITING_FOR = timedelta(days=2)
_EDIT_STALE_AFTER = timedelta(minutes=30)
_SEEN_ON_THE_CARD = "reminders_answered"  # the ids of notices that wait for their edit


def is_answered_reminder(tx: Tx, notice: NoticeRow) -> bool:
    """Whether the person has since punched or, for an odd day, has asked for its correction."""
    if notice.kind != Reminder.kind:
        return False
    reminder = Reminder.model_validate(notice.facts)
    employee = links.employee_of(tx, notice.recipient)
    if employee is None:
        return True
    if reminder.lapse is not Occasion.ODD_DAY:
        return bool(punches.since(tx, employee.id, notice.created_at))
    return any(
        it.state in requests.OPEN
        and CorrectionDetails.model_validate(it.details).day == reminder.day
        for it in requests.about(tx, employee.id, CorrectionDetails.kind)
    )


def with_buttons(users: Sequence[str], tx: Tx) -> list[PostedReminder]:
    return posted.to(tx, Reminder.kind, tx.now - _WORTH_EDITING_FOR, users)


def is_answered_by(days: Sequence[Day], sent: PostedReminder) -> bool:
    """Whether its day has a punch that it did not have then."""
    reminder = Reminder.model_validate(sent.facts)
    marks = (mark for day in days if day.date == reminder.day for mark in day.marks)
    return sum(not mark.premarked for mark in marks) > len(reminder.punches)


def note_answered(tx: Tx, notice_ids: Sequence[int]) -> None:
    serialise(tx.connection, _SEEN_ON_THE_CARD)
    named_values.put(tx, _SEEN_ON_THE_CARD, sorted({*_seen_on_the_card(tx), *notice_ids}))


async def take_buttons_off(context: Context) -> None:
    """A few at a time. Meanwhile such a button asks before it punches."""

    def find(tx: Tx) -> tuple[list[PostedReminder], list[int]]:
        since = tx.now - _WORTH_EDITING_FOR
        found = posted.followed_by_a_punch(tx, Reminder.kind, since, _EDITS_A_ROUND)
        seen = _seen_on_the_card(tx)[: _EDITS_A_ROUND - len(found)]
        return found + (posted.with_ids(tx, Reminder.kind, since, seen) if seen else []), seen

    def edit(tx: Tx) -> None:
        for sent in answered:
            with Isolated("answered reminder", sent.id):
                notify(
                    tx,
                    sent.recipient,
                    ReminderAnswered(reminder=Reminder.model_validate(sent.facts)),
                    once=f"answered:{sent.topic}",
                    topic=sent.topic,
                    stale_after=_EDIT_STALE_AFTER,
                )
        if seen:
            serialise(tx.connection, _SEEN_ON_THE_CARD)
            named_values.put(tx, _SEEN_ON_THE_CARD, sorted({*_seen_on_the_card(tx)} - {*seen}))

    answered, seen = await context.db.read(find)
    if answered or seen:
        await context.db.write(edit)


def _seen_on_the_card(tx: Tx) -> list[int]:
    return named_values.get(tx, _SEEN_ON_THE_CARD) or []
