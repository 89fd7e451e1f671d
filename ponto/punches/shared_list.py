"""Notices a list that ignores whom it is asked about. Its entries do not say whose they are."""

from datetime import datetime, timedelta

from ponto.core.context import Context, is_ambiguous
from ponto.punches.clocks import whole_hours
from ponto.punches.habits import ListFault, known_habits, learn
from ponto.punches.testimony import Search
from ponto.punches.warnings import warn_of_list
from ponto.punches.witnesses import WitnessAnswer, Witnesses
from store.core.transaction import Tx
from store.people import employees
from store.people.employees import Employee
from store.punches import punches
from store.punches.punches import Punch

_CANDIDATES = 12
_APART = timedelta(minutes=2)


async def check_whose_list(context: Context, search: Search, listing: WitnessAnswer) -> None:
    """Before an entry passes for an unsure punch, ask about somebody who did not punch then."""
    heard = search.in_list(listing)
    entry = heard.found or heard.stray
    if entry is None:
        return
    at = entry.at + search.list_shift
    bystander = await context.db.read(lambda tx: _bystander(tx, context, search.punch, at))
    if bystander is None:
        return
    ours = {trace.at for trace in listing.traces}
    common = ours & {trace.at for trace in (await Witnesses(context).list(bystander)).traces}
    # Not all of it: in a rush the list moves on between the two calls.
    if at in common and 2 * len(common) > len(ours):
        await context.db.write(lambda tx: _distrust(tx, context))


def _bystander(tx: Tx, context: Context, punch: Punch, listed_at: datetime) -> Employee | None:
    def may_be_listed_then(other: Punch) -> bool:
        gap = other.stamp - listed_at
        return min(abs(gap - whole_hours(gap)), abs(other.created_at - punch.created_at)) < _APART

    for employee in employees.sample(tx, context.clock.today(), _CANDIDATES):
        theirs = punches.since(tx, employee.id, punch.created_at - timedelta(days=1))
        if not is_ambiguous(employee) and not any(map(may_be_listed_then, theirs)):
            return employee
    return None


def _distrust(tx: Tx, context: Context) -> None:
    learn(tx, known_habits(tx), lambda it: it.with_shared_list(tx.now))
    warn_of_list(tx, context, ListFault.SHARED)
