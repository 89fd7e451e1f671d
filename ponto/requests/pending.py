"""Someone's recent punches and requests, with their state."""

from dataclasses import dataclass
from datetime import timedelta

from ponto.core.context import Context
from ponto.people.actors import Actor
from ponto.people.owners import records_of
from ponto.requests.approvers import for_requester
from ponto.requests.model import Request
from ponto.requests.queue import ApprovalQueue, queue_of
from store.core.transaction import Tx
from store.punches import punches
from store.punches.punches import Punch, PunchState
from store.requests import requests
from store.requests.requests import OPEN

PUNCH_DAYS = 7
_REQUEST_DAYS = 60
_MOST_OF_EACH = 15


@dataclass(frozen=True)
class Recent:
    """Newest first. If there are too many, finished ones are dropped first."""

    punches: list[Punch]
    requests: list[Request]
    to_decide: ApprovalQueue


async def recent_activity(context: Context, actor: Actor) -> Recent:
    def work(tx: Tx) -> Recent:
        start = tx.now - timedelta(days=PUNCH_DAYS)
        made = punches.since(tx, actor.linked.id, start) if actor.linked else []
        made.sort(key=lambda punch: (punch.state != PunchState.ACCEPTED, punch.created_at))
        since, user = tx.now - timedelta(days=_REQUEST_DAYS), actor.slack_user
        asked = requests.made_by(tx, user, since, records_of(tx, user))
        asked.sort(key=lambda request: request.state not in OPEN)
        return Recent(
            sorted(made[-_MOST_OF_EACH:], key=lambda punch: punch.created_at, reverse=True),
            [for_requester(tx, context, request) for request in asked[:_MOST_OF_EACH]],
            queue_of(tx, context, actor),
        )

    return await context.db.read(work)
