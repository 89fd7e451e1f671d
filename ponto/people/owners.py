"""Records belong to the employee, and follow them from one Slack account to another."""

from datetime import timedelta

from ponto.core.context import Context
from ponto.people.numbers import is_same_person
from store.core.transaction import Tx
from store.home import homes
from store.people import employees, handovers, links
from store.people.links import Link
from store.requests import bundles, requests

# Preferences have no date. Once a link is older than this, they are taken as the new holder's.
_FRESH = timedelta(minutes=10)


def account_of(tx: Tx, employee_id: int, made_from: str) -> str | None:
    """The Slack account that gets news about an employee who acted from `made_from`.

    It is their current link; failing that, the old account, unless somebody else has had it since.
    """
    if user := links.user_of(tx, employee_id):
        return user
    last = max(links.history(tx, made_from), key=lambda link: link.id, default=None)
    return made_from if last and have_one_owner(tx, last.employee_id, employee_id) else None


def records_of(tx: Tx, slack_user: str) -> set[int]:
    """The records of the person who is linked to this account now, earlier employments included."""
    history = links.history(tx, slack_user)
    now = next((link.employee_id for link in history if link.ended_at is None), None)
    held = {link.employee_id for link in history}
    return set() if now is None else {it for it in held if have_one_owner(tx, it, now)}


def have_one_owner(tx: Tx, one_id: int, other_id: int) -> bool:
    """Whether two record ids are one person's, as after a rehire or a transfer."""
    return one_id == other_id or is_same_person(
        employees.get(tx, one_id), employees.get(tx, other_id)
    )


def follow_links(tx: Tx) -> None:
    """Move stored rows between accounts for each link that has not been processed yet."""
    for link in handovers.unfollowed(tx):
        if handovers.mark_followed(tx, link):
            _take_over_account(tx, link)
            _bring_from_old_account(tx, link)


async def catch_up(context: Context) -> None:
    """Process the links that were imported, or made by an earlier release."""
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
        bundles.forget_approver(tx, link.slack_user)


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
