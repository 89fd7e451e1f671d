"""Whose figures somebody may see: their own, their team's, or everybody's if they are in HR."""

import re
from collections.abc import Callable, Collection

from pydantic import BaseModel, ConfigDict

from ponto.core.context import Context
from ponto.core.errors import DirectoryNotLoadedError, NotAllowedError, UserError
from ponto.people.actors import Actor, actor_of
from ponto.people.directory import has_employees
from ponto.people.org_chart import OrgChart
from ponto.people.search import chosen
from ponto.rules.periods import Period
from ponto.rules.phrases import Phrase
from ponto.rules.words import fold
from store.core import audit
from store.core.notices import NoticeRow
from store.core.transaction import Tx
from store.people import employees, links
from store.people.employees import Employee


class Whose(BaseModel):
    """Marks figures as somebody else's. In a notice it also lets export and erasure find them."""

    model_config = ConfigDict(frozen=True)
    employee_id: int
    name: str


class NobodyInSightError(UserError):
    """The same for a name that nobody has as for one that the asker may not see."""


class NamesakesError(UserError):
    def __init__(self, phrase: Phrase, people: list[Employee]) -> None:
        self.phrase = phrase
        self.people = people


def sight_of(tx: Tx, context: Context, actor: Actor) -> Callable[[Employee], bool]:
    if actor.is_hr:
        return lambda _employee: True
    chart = OrgChart(tx, context.clock.of(actor.linked).today())
    return lambda it: _is_own(actor, it) or actor.slack_user in chart.managers_of(it)


def whose(actor: Actor, employee: Employee) -> Whose | None:
    """None for their own record."""
    return None if _is_own(actor, employee) else Whose(employee_id=employee.id, name=employee.name)


def _is_own(actor: Actor, employee: Employee) -> bool:
    return actor.linked is not None and actor.linked.id == employee.id


def person_meant(tx: Tx, context: Context, actor: Actor, phrase: Phrase) -> Employee:
    """The one whom a mention, a name or a pick from a list stands for, among those in sight."""
    is_in_sight = sight_of(tx, context, actor)
    if phrase.record is not None:
        if is_in_sight(picked := chosen(tx, phrase.record)):
            return picked
        raise NotAllowedError
    if phrase.mentioned:
        linked = links.employee_of(tx, phrase.mentioned)
        found = [linked] if linked and is_in_sight(linked) else []
    else:
        found = [it for it in _named(tx, phrase.name) if is_in_sight(it)]
    today = context.clock.today()
    found = [it for it in found if it.is_active(today)] or found
    if not found:
        raise NobodyInSightError
    if len(found) > 1:
        raise NamesakesError(phrase, sorted(found, key=lambda it: fold(it.name)))
    return found[0]


def _named(tx: Tx, name: str) -> list[Employee]:
    """By whole words: "Ana" is not "Mariana"."""
    if not has_employees(tx):
        raise DirectoryNotLoadedError
    wanted, labels = _words(name), tx.paced(employees.labels(tx).items())
    return employees.with_ids(tx, [key for key, it in labels if wanted and wanted <= _words(it)])


def _words(name: str) -> set[str]:
    return set(re.findall(r"\w+", fold(name)))


def may_still_see(tx: Tx, context: Context, slack_user: str, employee_id: int) -> bool:
    """For whatever is delivered some time after it was asked for."""
    is_in_sight = sight_of(tx, context, actor_of(tx, context, slack_user))
    return any(map(is_in_sight, employees.with_ids(tx, [employee_id])))


def is_out_of_sight(context: Context, kinds: Collection[str], tx: Tx, notice: NoticeRow) -> bool:
    """A veto on notices of these kinds, which say `whose` figures they hold."""
    facts = notice.facts if notice.kind in kinds and isinstance(notice.facts, dict) else {}
    about = facts.get("whose")
    return bool(about and not may_still_see(tx, context, notice.recipient, about["employee_id"]))


def record_look(tx: Tx, slack_user: str, employee_id: int, what: str, period: Period) -> None:
    audit.record(
        tx,
        slack_user,
        f"person.{what}_seen",
        slack_user=links.user_of(tx, employee_id),
        employee_id=employee_id,
        details={"first": str(period.first), "last": str(period.last)},
    )


class Viewings:
    def __init__(self, context: Context) -> None:
        self._context = context

    async def person(self, actor: Actor, phrase: Phrase) -> Employee:
        """Their own record, unless the phrase is about somebody else."""
        if not phrase.is_about_another:
            return actor.employee
        return await self._context.db.read(
            lambda tx: person_meant(tx, self._context, actor, phrase)
        )

    async def disclose(
        self, actor: Actor, employee: Employee, what: str, period: Period
    ) -> Whose | None:
        """Call it just before showing figures. Another's are checked once more, and audited."""

        def work(tx: Tx) -> None:
            if not may_still_see(tx, self._context, actor.slack_user, employee.id):
                raise NotAllowedError
            record_look(tx, actor.slack_user, employee.id, what, period)

        if other := whose(actor, employee):
            await self._context.db.write(work)
        return other
