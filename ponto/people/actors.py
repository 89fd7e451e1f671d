"""Who is behind a command or a click, as of this moment."""

import asyncio
import contextlib
from dataclasses import dataclass, replace
from functools import partial

from ponto.core.context import Context
from ponto.core.errors import (
    DepartmentNotCoveredError,
    DirectoryNotLoadedError,
    NotLinkedError,
    UserError,
)
from ponto.core.policy import Policy
from ponto.people.directory import Directory, WorkspaceUnavailableError, is_loaded
from ponto.people.hr import is_hr
from ponto.people.linking import is_dismissed
from store.core.transaction import Tx
from store.people import managers, members
from store.people.employees import Employee
from store.people.members import Standing

# Both count toward Slack's three-second limit.
_READ_SECONDS = 2.0
_MEET_SECONDS = 1.0


class NotPermittedError(UserError):
    """With PONTO_PERMITTED_ONLY: their record in Secullum does not allow punches from an app."""


class UnreadableDismissalError(UserError):
    pass


@dataclass(frozen=True)
class Actor:
    slack_user: str
    locale: str | None = None
    is_hr: bool = False
    is_outsider: bool = False
    linked: Employee | None = None
    left_out_by: type[UserError] | None = None  # why the bot does not serve them
    directory_loaded: bool = True
    is_manager: bool = False  # of any team; `OrgChart` says which
    chosen_locale: str | None = None  # None: `locale` follows their Slack

    @property
    def is_covered(self) -> bool:
        return self.left_out_by is None

    @property
    def employee(self) -> Employee:
        """Their own record, if they may use the bot as an employee."""
        if self.linked is None:
            raise NotLinkedError if self.directory_loaded else DirectoryNotLoadedError
        if self.left_out_by:
            raise self.left_out_by
        return self.linked


class Actors:
    def __init__(self, context: Context, directory: Directory) -> None:
        self._context = context
        self._directory = directory

    async def identify(self, slack_user: str) -> Actor:
        """Look up a Slack user. Slack is called, briefly, only if they are not linked yet."""
        actor = await self._read(slack_user)
        if actor.linked is None:
            with contextlib.suppress(TimeoutError, WorkspaceUnavailableError):
                await asyncio.wait_for(self._directory.meet(slack_user), _MEET_SECONDS)
            actor = await self._read(slack_user)
        return actor

    async def _read(self, slack_user: str) -> Actor:
        find = partial(actor_of, context=self._context, slack_user=slack_user)
        return await self._context.db.glance(find, patience=_READ_SECONDS)


def actor_of(tx: Tx, context: Context, slack_user: str) -> Actor:
    member = members.get(tx, slack_user)
    employee, is_named = managers.employee_and_role(tx, slack_user)
    if employee is not None and is_dismissed(context.clock, employee):
        employee = None  # the next refresh ends the link
    return Actor(
        slack_user,
        locale=member.reads_in if member else None,
        chosen_locale=member.chosen_locale if member else None,
        is_hr=is_hr(tx, context, slack_user),
        is_outsider=member is not None and member.standing == Standing.OUTSIDER,
        linked=employee,
        left_out_by=_left_out_by(context.policy, employee) if employee else None,
        directory_loaded=employee is not None or is_loaded(tx),
        is_manager=is_named and employee is not None and employee.listed,
    )


def _left_out_by(policy: Policy, employee: Employee) -> type[UserError] | None:
    if policy.covers(employee):
        return UnreadableDismissalError if employee.has_unreadable_dismissal else None
    would_be_covered = policy.covers(replace(employee, may_punch=True))
    return NotPermittedError if would_be_covered else DepartmentNotCoveredError
