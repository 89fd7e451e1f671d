"""A manager names the deputy who decides for them while they are away."""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError, UserError
from ponto.core.notices import Notice, notify
from ponto.people.actors import Actor, actor_of
from ponto.requests.waiting import review_soon
from store.core import audit
from store.core.transaction import Tx
from store.people import deputies, employees, links
from store.people.employees import Employee


class OwnDeputyError(UserError):
    pass


class UnlinkedDeputyError(UserError):
    pass


class PastLastDayError(UserError):
    pass


class DeputyNews(Notice):
    """For the deputy. `slack_user` and `employee_id` are the manager's."""

    kind: ClassVar[str] = "deputy.news"
    slack_user: str
    employee_id: int
    is_named: bool
    last_day: date | None = None


@dataclass(frozen=True)
class Deputy:
    slack_user: str
    last_day: date | None


def deputy_of(tx: Tx, context: Context, actor: Actor) -> Deputy | None:
    manager = _manager(actor)
    named = deputies.made_by(tx, manager.id)
    if named is None or not named.holds_on(context.clock.of(manager).today()):
        return None
    user = links.user_of(tx, named.deputy_id)
    return Deputy(user, named.last_day) if user else None


def name_deputy(tx: Tx, context: Context, actor: Actor, deputy: Deputy | None) -> None:
    """None leaves the manager without one."""
    manager = _manager(actor)
    employees.lock(tx, manager.id)
    before = deputy_of(tx, context, actor)
    if deputy is None:
        deputies.remove(tx, manager.id)
    else:
        if deputy.last_day and deputy.last_day < context.clock.of(manager).today():
            raise PastLastDayError
        deputies.save(tx, manager.id, _record_of(tx, context, actor, deputy).id, deputy.last_day)
    if deputy == before:
        return
    about = {"slack_user": actor.slack_user, "employee_id": manager.id}
    if before and (deputy is None or deputy.slack_user != before.slack_user):
        notify(tx, before.slack_user, DeputyNews.model_validate(about | {"is_named": False}))
    if deputy:
        news = DeputyNews.model_validate(about | {"is_named": True, "last_day": deputy.last_day})
        notify(tx, deputy.slack_user, news)
    audit.record(
        tx,
        actor.slack_user,
        "deputy.named" if deputy else "deputy.removed",
        slack_user=actor.slack_user,
        employee_id=manager.id,
        details={
            "from": before and before.slack_user,
            "to": deputy and deputy.slack_user,
            "last_day": deputy and deputy.last_day and deputy.last_day.isoformat(),
        },
    )
    review_soon(tx)


def _manager(actor: Actor) -> Employee:
    if actor.linked is None or not actor.is_manager:
        raise NotAllowedError
    return actor.linked


def _record_of(tx: Tx, context: Context, manager: Actor, deputy: Deputy) -> Employee:
    if deputy.slack_user == manager.slack_user:
        raise OwnDeputyError
    record = actor_of(tx, context, deputy.slack_user).linked
    if record is None or not record.listed:
        raise UnlinkedDeputyError
    return record
