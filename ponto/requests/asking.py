"""The approvers' DMs. A request gets its own, unless it joins one that was posted moments ago."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import timedelta

from ponto.core.notices import Notice, notify
from ponto.requests.approvers import Approvers
from ponto.requests.model import (
    RequestPassedOn,
    RequestReminder,
    RequestsToDecide,
    RequestToDecide,
    snapshot,
)
from store.core import notices
from store.core.engines import serialise
from store.core.transaction import Tx
from store.requests import bundles, requests
from store.requests.bundles import Bundled
from store.requests.requests import RequestRow, RequestState

MOST_AT_ONCE = 10  # requests shown together, and so approved together
_TOGETHER = timedelta(minutes=15)
# Longer, since reminders leave in rounds: requests that shared a DM should share their reminder.
_REMINDED_TOGETHER = 2 * _TOGETHER


def place(tx: Tx, row: RequestRow, users: Iterable[str], *, is_reminder: bool = False) -> None:
    """Choose the DM in which each will be shown the request.

    An edit alerts nobody, so a pending request joins only a DM that still asks for a decision.
    """
    _take_turn(tx)
    since = tx.now - (_REMINDED_TOGETHER if is_reminder else _TOGETHER)
    for user in users:
        last = bundles.latest(tx, user, is_reminder=is_reminder, since=since)
        if last and (row.state != RequestState.PENDING or bundles.count(tx, last)[1]):
            bundles.add(tx, replace(last, request_id=row.id, is_passed_on=False))
        else:
            bundles.add(tx, Bundled(row.id, user, is_reminder, row.id, tx.now))


def show_to(tx: Tx, approvers: Approvers, row: RequestRow, users: Collection[str]) -> None:
    """Write, or rewrite, their DMs. Whoever may no longer decide is shown only the state."""
    _take_turn(tx)
    entitled = {*approvers.allowed(row), row.decided_by}
    placed = {(it.slack_user, it.is_reminder): it for it in bundles.of_request(tx, row.id)}
    reminded = [user for user in users if user in (row.reminded or ())]
    for is_reminder, readers in ((False, users), (True, reminded)):
        for user in readers:
            alone = Bundled(row.id, user, is_reminder, row.id, tx.now)  # from before bundles
            bundled = placed.get((user, is_reminder), alone)
            _show(tx, approvers, row, _marked(tx, bundled, entitled))


def remind(tx: Tx, approvers: Approvers, held: RequestRow, users: list[str]) -> RequestRow:
    place(tx, held, users, is_reminder=True)
    for bundled in bundles.of_request(tx, held.id):
        if bundled.is_reminder:
            _show(tx, approvers, held, bundled)
    return requests.amend(tx, held, reminded=users)


def is_outdated(bundled: Bundled, entitled: Collection[str | None]) -> bool:
    """Whether its approver has lost, or regained, the right to decide it."""
    return bundled.is_passed_on == (bundled.slack_user in entitled)


def follow_rights(tx: Tx, approvers: Approvers, held: RequestRow) -> None:
    """Keep shared DMs from counting a request that their reader cannot decide."""
    _take_turn(tx)
    entitled = approvers.allowed(held)
    for bundled in bundles.of_request(tx, held.id):
        if is_outdated(bundled, entitled):
            _show_bundle(tx, approvers, _marked(tx, bundled, entitled))


def _marked(tx: Tx, bundled: Bundled, entitled: Collection[str | None]) -> Bundled:
    if not is_outdated(bundled, entitled):
        return bundled
    bundles.mark(tx, bundled, is_passed_on=not bundled.is_passed_on)
    return replace(bundled, is_passed_on=not bundled.is_passed_on)


def _show(tx: Tx, approvers: Approvers, row: RequestRow, bundled: Bundled) -> None:
    if _show_bundle(tx, approvers, bundled):
        return
    notice: Notice
    if bundled.is_passed_on:
        notice = RequestPassedOn(request=snapshot(tx, row))
    else:
        kind = RequestReminder if bundled.is_reminder else RequestToDecide
        notice = kind(request=approvers.shown(row))
    notify(tx, bundled.slack_user, notice, topic=_topic(bundled))


def _show_bundle(tx: Tx, approvers: Approvers, bundled: Bundled) -> bool:
    """False if the request is alone in its DM."""
    size, waiting = bundles.count(tx, bundled)
    if size < 2:
        return False
    notice = RequestsToDecide(
        size=size,
        waiting=waiting,
        is_reminder=bundled.is_reminder,
        requests=tuple(map(approvers.shown, bundles.waiting_with(tx, bundled, MOST_AT_ONCE))),
        done=tuple(snapshot(tx, it) for it in bundles.done_with(tx, bundled, MOST_AT_ONCE)),
    )
    # Slack allows few edits a minute, and only the last one matters.
    notices.drop_unsent(tx, bundled.slack_user, _topic(bundled))
    notify(tx, bundled.slack_user, notice, topic=_topic(bundled))
    return True


def _topic(bundled: Bundled) -> str:
    return f"request:{bundled.first_id}" + (":reminder" if bundled.is_reminder else "")


def _take_turn(tx: Tx) -> None:
    """Or else two replicas would each open a DM, or write one from a count that is out of date."""
    serialise(tx.connection, "approvers' messages")
