"""Completing a punch in the browser, where the position and the camera are."""

from dataclasses import dataclass
from datetime import timedelta

from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.core.notices import notify
from ponto.core.policy import Demand
from ponto.people.actors import Actor, actor_of
from ponto.people.hr import tell_hr
from ponto.punches.doubts import Intention
from ponto.punches.evidence import Evidence
from ponto.punches.notices import EvidenceImpossible, PunchHeld
from ponto.punches.recording import Recorder
from ponto.punches.refusals import demands_named_in
from ponto.rules.day import Step
from store.core import page_tokens
from store.core.page_tokens import PageToken
from store.core.transaction import Tx
from store.punches import punches
from store.punches.punches import HELD, Punch

PAGE = "punch"
LINK_MINUTES = 5


@dataclass(frozen=True)
class Invitation:
    actor: Actor
    demands: frozenset[Demand]
    step: Step | None


class LinkSpentError(UserError):
    """The link is unknown, has expired, or has made its `punch` already."""

    def __init__(self, punch: Punch | None) -> None:
        self.punch = punch


class EvidenceLinks:
    def __init__(self, context: Context, recorder: Recorder) -> None:
        self._context = context
        self._recorder = recorder

    async def offer(
        self, actor: Actor, demands: frozenset[Demand], step: Step | None
    ) -> str | None:
        """The address of the page, or None where the bot has no public one."""
        db, public_url = self._context.db, self._context.policy.public_url
        if public_url is None:
            await db.write(lambda tx: self._tell_hr(tx, demands))
            return None
        facts = {"employee": actor.employee.id, "demands": sorted(demands), "step": step}
        life = timedelta(minutes=LINK_MINUTES)
        token = await db.write(
            lambda tx: page_tokens.issue(tx, PAGE, actor.slack_user, facts, life)
        )
        return f"{public_url}/{PAGE}/{token}"

    async def open(self, token: str) -> Invitation:
        """Look up a link without using it, so that a preview or a reload cannot cost the punch."""
        return await self._context.db.read(
            lambda tx: self._invitation(tx, token, page_tokens.peek(tx, PAGE, token))
        )

    async def complete(self, token: str, evidence: Evidence, justification: str | None) -> Punch:
        """Record the punch, timed now. If that fails, the link stays usable."""
        now = self._context.clock.now()

        def work(tx: Tx) -> Punch:
            invitation = self._invitation(tx, token, page_tokens.spend(tx, PAGE, token))
            actor, key, meant = invitation.actor, _key(token), Intention(invitation.step)
            punch, doubt = self._recorder.record_in(
                tx, actor.slack_user, actor.employee, key, now, meant, evidence, justification
            )
            if punch.state in HELD:
                notify(tx, actor.slack_user, PunchHeld.of(punch, doubt))
            return punch

        return await self._context.db.write(work, patience=10, urgent=True)

    def tell_hr_if_unmet(self, tx: Tx, ended: Punch) -> None:
        lacked = demands_named_in(ended.reason or "") - {Demand.JUSTIFICATION}
        if lacked and self._context.policy.public_url is None:
            self._tell_hr(tx, lacked)

    def _tell_hr(self, tx: Tx, demands: frozenset[Demand]) -> None:
        tell_hr(tx, self._context, EvidenceImpossible(demands=demands), once="evidence impossible")

    def _invitation(self, tx: Tx, token: str, ticket: PageToken | None) -> Invitation:
        if ticket is None:
            raise LinkSpentError(punches.with_key(tx, _key(token)))
        actor = actor_of(tx, self._context, ticket.slack_user)
        if actor.linked is None or actor.linked.id != ticket.facts["employee"]:
            raise LinkSpentError(None)
        demands, step = frozenset(map(Demand, ticket.facts["demands"])), ticket.facts.get("step")
        return Invitation(actor, demands, Step(step) if step else None)


def _key(token: str) -> str:
    return f"page:{page_tokens.digest(token)}"
