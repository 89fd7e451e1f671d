"""When an account passes to another employee, or an employee to another account, their rows follow.

Punches and requests name their employee and need no moving: see `owners`.
"""

from datetime import timedelta

from ponto.context import Context
from ponto.people.owners import have_one_owner
from store import handovers, homes, links, requests
from store.links import Link
from store.transaction import Tx

# Preferences carry no date. Past this, they are taken to be the new holder's own.
_FRESH = timedelta(minutes=10)


def follow_links(tx: Tx) -> None:
    """Deal with each new link once, whoever made it and however long ago."""
    for link in handovers.unfollowed(tx):
        if handovers.mark_followed(tx, link):
            _take_over_account(tx, link)
            _bring_from_old_account(tx, link)


async def catch_up(context: Context) -> None:
    """For links that were imported, or made by an earlier release."""
    if await context.db.read(handovers.unfollowed):
        await context.db.write(follow_links)


def _take_over_account(tx: Tx, link: Link) -> None:
    old = _before(link, links.history(tx, link.slack_user))
    if old is None or have_one_owner(tx, old.employee_id, link.employee_id):
        return
    handovers.take_account_from(tx, old, link.created_at)
    homes.mark_changed(tx, link.slack_user)
    if tx.now - link.created_at <= _FRESH:
        handovers.move_preferences(tx, link.slack_user, handovers.kept_for(old.employee_id))
        handovers.drop_short_lived(tx, link.slack_user)
        requests.forget_approver(tx, link.slack_user)


def _bring_from_old_account(tx: Tx, link: Link) -> None:
    old = _before(link, links.of_employees(tx, [link.employee_id]))
    if old is None:
        return
    is_vacant = _before(link, links.history(tx, old.slack_user)) == old
    if is_vacant and old.slack_user != link.slack_user:
        handovers.leave_account(tx, old, link.created_at)
        homes.mark_changed(tx, old.slack_user)
        if links.employee_of(tx, old.slack_user) is None:
            handovers.move_preferences(tx, old.slack_user, link.slack_user)
    handovers.move_preferences(tx, handovers.kept_for(link.employee_id), link.slack_user)
    handovers.deliver_owed(tx, link)


def _before(link: Link, history: list[Link]) -> Link | None:
    return max((it for it in history if it.id < link.id), key=lambda it: it.id, default=None)
