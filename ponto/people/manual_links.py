"""HR links and unlinks people by hand."""

from enum import Enum, auto
from typing import ClassVar

from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.core.notices import Notice, notify
from ponto.people.actors import Actor
from ponto.people.directory import Directory, LinkChange, Workspace, WorkspaceUnavailableError
from ponto.people.erased import erased
from ponto.people.linking import EndCause, LinkSource, is_active, link, unlink
from ponto.people.rows import repaired_member
from ponto.people.search import check_not_own, chosen
from store.core.transaction import Tx
from store.people import links, members
from store.people.employees import Employee
from store.people.links import Link
from store.people.members import Member, Standing


class Linked(Notice):
    kind: ClassVar[str] = "link.made"
    by: str
    name: str


class LinkRemoved(Notice):
    kind: ClassVar[str] = "link.removed"


class LinkProblem(Enum):
    UNUSABLE_ACCOUNT = auto()
    ERASED = auto()
    ACCOUNT_TAKEN = auto()
    RECORD_TAKEN = auto()
    NOT_EMPLOYED = auto()


class CannotLinkError(UserError):
    def __init__(self, problem: LinkProblem) -> None:
        self.problem = problem


def can_be_linked(member: Member) -> bool:
    """Whether HR may link this account. Guests qualify, though never by e-mail alone."""
    return member.standing in (Standing.FULL, Standing.GUEST)


def remove_link(tx: Tx, slack_user: str, *, by: str) -> bool:
    """End a link and tell the person, since they can no longer punch here."""
    ended = unlink(tx, slack_user, EndCause.REMOVED, by=by)
    return ended is not None and notify(tx, slack_user, LinkRemoved())


class HrLinks:
    def __init__(self, context: Context, directory: Directory, workspace: Workspace) -> None:
        self._context = context
        self._directory = directory
        self._workspace = workspace

    async def look_up(self, employee_id: int) -> tuple[Employee, Link | None]:
        def find(tx: Tx) -> tuple[Employee, Link | None]:
            employee = chosen(tx, employee_id)
            history = links.of_employees(tx, [employee_id])
            return employee, next((it for it in history if it.ended_at is None), None)

        return await self._context.db.read(find)

    async def link(self, actor: Actor, employee_id: int, slack_user: str) -> Employee:
        member = await self._account(slack_user)
        if member is None or not can_be_linked(member):
            raise CannotLinkError(LinkProblem.UNUSABLE_ACCOUNT)

        def work(tx: Tx) -> Employee:
            employee = chosen(tx, employee_id)
            check_not_own(tx, self._context, actor, employee, slack_user)
            if not is_active(self._context.clock, employee):
                raise CannotLinkError(LinkProblem.NOT_EMPLOYED)
            if slack_user in erased(tx).slack_users:
                raise CannotLinkError(LinkProblem.ERASED)
            members.save(tx, [repaired_member(member)])
            if link(tx, slack_user, employee_id, LinkSource.HR, by=actor.slack_user):
                notify(tx, slack_user, Linked(by=actor.slack_user, name=employee.name))
                self._directory.announce(tx, LinkChange(slack_user, employee, None))
            elif (holder := links.user_of(tx, employee_id)) != slack_user:
                taken = LinkProblem.RECORD_TAKEN if holder else LinkProblem.ACCOUNT_TAKEN
                raise CannotLinkError(taken)
            return employee

        return await self._context.db.write(work)

    async def unlink(self, actor: Actor, link_id: int) -> Employee | None:
        """End the link that HR was shown and return its employee; None if already ended."""

        def work(tx: Tx) -> Employee | None:
            shown = links.get(tx, link_id)
            if shown is None or shown.ended_at is not None:
                return None
            employee = chosen(tx, shown.employee_id)
            if remove_link(tx, shown.slack_user, by=actor.slack_user):
                change = LinkChange(shown.slack_user, employee, EndCause.REMOVED)
                self._directory.announce(tx, change)
            return employee

        return await self._context.db.write(work)

    async def _account(self, slack_user: str) -> Member | None:
        try:
            return await self._workspace.member(slack_user)
        except WorkspaceUnavailableError:
            return await self._context.db.read(lambda tx: members.get(tx, slack_user))
