"""Who decides a request."""

from ponto.errors import NotAllowedError
from ponto.people.actors import Actor
from ponto.policy import Policy
from ponto.requests.model import OwnRequestError
from store.requests import RequestRow


def approvers_for(policy: Policy, requester: str) -> list[str]:
    """Nobody decides their own request, unless nobody else could."""
    others = [admin for admin in policy.admins if admin != requester]
    return others or list(policy.admins)


def check_may_decide(policy: Policy, actor: Actor, request: RequestRow) -> None:
    if actor.slack_user in approvers_for(policy, request.slack_user):
        return
    raise OwnRequestError if actor.slack_user == request.slack_user else NotAllowedError
