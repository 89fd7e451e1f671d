"""Who is behind a command or a click, as of this moment."""

import asyncio
import contextlib
from dataclasses import dataclass
from functools import partial

from ponto.context import Context
from ponto.errors import DepartmentNotCoveredError, DirectoryNotLoadedError, NotLinkedError
from ponto.people.directory import Directory, WorkspaceUnavailableError, is_loaded
from store import managers, members
from store.employees import Employee
from store.members import Standing
from store.transaction import Tx

# Both come out of Slack's three seconds.
_READ_SECONDS = 2.0
_MEET_SECONDS = 1.0


@dataclass(frozen=True)
class Actor:
    slack_user: str
    locale: str | None = None
    is_hr: bool = False
    is_outsider: bool = False
    linked: Employee | None = None
    is_covered: bool = True
    directory_loaded: bool = True
    is_manager: bool = False  # of some team; `Chart` says of whom

    @property
    def employee(self) -> Employee:
        """Their own record, if they may use the bot as an employee."""
        if self.linked is None:
            raise NotLinkedError if self.directory_loaded else DirectoryNotLoadedError
        if not self.is_covered:
            raise DepartmentNotCoveredError
        return self.linked


class Actors:
    def __init__(self, context: Context, directory: Directory) -> None:
        self._context = context
        self._directory = directory

    async def identify(self, slack_user: str) -> Actor:
        """Only someone who is not linked yet costs a call to Slack, and a brief one."""
        actor = await self._read(slack_user)
        if actor.linked is None:
            with contextlib.suppress(TimeoutError, WorkspaceUnavailableError):
                await asyncio.wait_for(self._directory.meet(slack_user), _MEET_SECONDS)
            actor = await self._read(slack_user)
        return actor

    async def _read(self, slack_user: str) -> Actor:
        find = partial(actor_of, context=self._context, slack_user=slack_user)
        return await self._context.db.read(find, patience=_READ_SECONDS, urgent=True)


def actor_of(tx: Tx, context: Context, slack_user: str) -> Actor:
    member = members.get(tx, slack_user)
    employee, is_named = managers.employee_and_role(tx, slack_user)
    if employee is not None and employee.is_dismissed(context.clock.today()):
        employee = None  # the next refresh ends the link
    return Actor(
        slack_user,
        locale=member.locale if member else None,
        is_hr=slack_user in context.policy.admins,
        is_outsider=member is not None and member.standing == Standing.OUTSIDER,
        linked=employee,
        is_covered=employee is None or context.policy.covers(employee),
        directory_loaded=employee is not None or is_loaded(tx),
        is_manager=is_named and employee is not None and employee.listed,
    )
