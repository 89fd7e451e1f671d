"""Blocking a dismissed person's Risk Manager user, if HR approves and the match is certain."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum, auto
from functools import partial
from typing import Any, ClassVar

from ponto.core.context import Context
from ponto.core.errors import NotAllowedError, UserError
from ponto.core.jobs import Job, Jobs, Run, enqueue
from ponto.core.notices import Notice, notify
from ponto.people.hr import hr_users, is_hr
from ponto.people.linking import is_active, normal_email
from ponto.requests.model import OwnRequestError
from ponto.risk.leavers import ActiveStaff
from ponto.risk.writing import Bridge
from riskmanager import Person, RefusedError, UserStatus, where
from store.core import audit
from store.core.transaction import Tx
from store.people import employees, links, members
from store.people.employees import Employee
from store.risk import offboardings
from store.risk.offboardings import Offboarding, State


class BlockObstacle(StrEnum):
    NO_EMAIL = auto()
    NO_MATCH = auto()
    SEVERAL = auto()
    EMAIL_IN_USE = auto()
    OTHER_PERSON = auto()
    WORKS_ON = auto()
    NO_LOGIN = auto()
    ALREADY_BLOCKED = auto()
    REFUSED = auto()
    STILL_ACTIVE = auto()
    GAVE_UP = auto()


class FindUser(Job):
    kind: ClassVar[str] = "risk.find_user"
    offboarding_id: int


class BlockUser(Job):
    kind: ClassVar[str] = "risk.block_user"
    offboarding_id: int


class OffboardingNews(Notice):
    """HR's message, rewritten at each change."""

    kind: ClassVar[str] = "risk.offboarding"
    id: int
    employee_id: int
    name: str
    email: str | None
    last_day: date
    state: State
    event_code: str | None
    person_name: str | None
    obstacle: BlockObstacle | None
    decided_by: str | None


class BlockDecidedError(UserError):
    pass


def tell_deciders(tx: Tx, context: Context, row: Offboarding, *, afresh: bool = False) -> None:
    """Rewrites their message, or with `afresh` sends another, since a rewrite alerts nobody."""
    employee = employees.get(tx, row.employee_id)
    news = OffboardingNews(
        id=row.id,
        employee_id=employee.id,
        name=employee.name,
        email=employee.email,
        last_day=row.last_day,
        state=row.state,
        event_code=row.event_code,
        person_name=row.person_name,
        obstacle=BlockObstacle(row.obstacle) if row.obstacle else None,
        decided_by=row.decided_by,
    )
    hr = hr_users(tx, context)
    for admin in [user for user in row.told if user in hr] or (hr if row.told else ()):
        notify(tx, admin, news, topic=f"offboarding:{row.id}{':again' if afresh else ''}")


@dataclass(frozen=True)
class _Case:
    row: Offboarding
    employee: Employee
    is_email_in_use: bool  # by an active employee


class Blocking:
    def __init__(self, context: Context, bridge: Bridge, jobs: Jobs) -> None:
        self._context = context
        self._db = context.db
        self._bridge = bridge
        jobs.on(FindUser, self._find, on_give_up=self._give_up_finding)
        jobs.on(BlockUser, self._block, on_give_up=self._give_up_blocking)

    async def decide(self, admin: str, offboarding_id: int, *, block: bool) -> None:
        """Record HR's decision. The first one wins."""

        def work(tx: Tx) -> None:
            row = offboardings.get(tx, offboarding_id)
            if row is None:
                raise BlockDecidedError
            if admin not in self._deciders(tx, row):
                raise OwnRequestError if is_hr(tx, self._context, admin) else NotAllowedError
            state = State.APPROVED if block else State.KEPT
            if not self._move(tx, row.id, State.PENDING, by=admin, state=state, decided_by=admin):
                raise BlockDecidedError
            if block:
                enqueue(tx, BlockUser(offboarding_id=row.id))

        await self._db.write(work)

    def _deciders(self, tx: Tx, row: Offboarding) -> list[str]:
        """Who may decide. Nobody decides about their own access, unless nobody else could."""
        employee, admins = employees.get(tx, row.employee_id), hr_users(tx, self._context)
        own = {link.slack_user for link in links.history(tx, "", [employee.id])}
        if employee.email:
            own |= {member.id for member in members.with_email(tx, employee.email)}
        return [admin for admin in admins if admin not in own] or list(admins)

    async def _find(self, job: FindUser, _run: Run) -> None:
        case = await self._db.read(partial(self._case, job.offboarding_id, State.SEARCHING))
        if case is None:
            return
        try:
            found = await self._match(case)
        except RefusedError as error:
            raise await self._bridge.put_off(error) from None
        changes: dict[str, Any]
        if isinstance(found, BlockObstacle):
            changes = _untouched(found)
        elif found.status == UserStatus.ACTIVE:
            name = f"{found.name} ({found.login})" if found.login else found.name
            changes = {"state": State.PENDING, "person_id": found.id, "person_name": name}
        else:
            is_blocked = found.status == UserStatus.BLOCKED
            changes = _untouched(
                BlockObstacle.ALREADY_BLOCKED if is_blocked else BlockObstacle.NO_LOGIN
            )
        await self._db.write(
            lambda tx: self._move(
                tx, case.row.id, State.SEARCHING, told=self._deciders(tx, case.row), **changes
            )
        )

    async def _block(self, job: BlockUser, _run: Run) -> None:
        case = await self._db.read(partial(self._case, job.offboarding_id, State.APPROVED))
        if case is None:
            return
        try:
            obstacle = await self._try_to_block(case)
        except RefusedError:
            obstacle = BlockObstacle.REFUSED
        changes = _untouched(obstacle) if obstacle else {"state": State.BLOCKED}
        await self._db.write(lambda tx: self._move(tx, case.row.id, State.APPROVED, **changes))

    async def _try_to_block(self, case: _Case) -> BlockObstacle | None:
        """Block the user and read the status back to confirm. Safe to repeat."""
        person, session = await self._match(case), self._bridge.session
        if isinstance(person, BlockObstacle):
            return person
        if person.id != case.row.person_id:
            return BlockObstacle.OTHER_PERSON
        if await self._db.read(lambda tx: ActiveStaff(tx, self._context.clock).has(case.employee)):
            return BlockObstacle.WORKS_ON
        if person.status == UserStatus.NO_ACCESS:
            return BlockObstacle.NO_LOGIN
        if person.status == UserStatus.ACTIVE:
            await session.set_user_status(person.id, UserStatus.BLOCKED)
            person = await session.person(person.id)
        return None if person.status == UserStatus.BLOCKED else BlockObstacle.STILL_ACTIVE

    async def _match(self, case: _Case) -> Person | BlockObstacle:
        email = case.employee.email
        if email is None or case.is_email_in_use:
            return BlockObstacle.EMAIL_IN_USE if email else BlockObstacle.NO_EMAIL
        listed = self._bridge.session.people(filter=where("Email").eq(email))
        # Compared again here: a server that ignored the filter would list everybody.
        people = [person async for person in listed if normal_email(person.email) == email]
        if len(people) != 1:
            return BlockObstacle.SEVERAL if people else BlockObstacle.NO_MATCH
        return people[0]

    def _case(self, offboarding_id: int, state: State, tx: Tx) -> _Case | None:
        row = offboardings.get(tx, offboarding_id)
        if row is None or row.state != state:
            return None
        employee, clock = employees.get(tx, row.employee_id), self._context.clock
        same_email = employees.with_email(tx, employee.email) if employee.email else []
        return _Case(row, employee, any(is_active(clock, other) for other in same_email))

    def _move(
        self, tx: Tx, offboarding_id: int, was: State, by: str = audit.BOT, **changes: Any
    ) -> bool:
        row = offboardings.change(tx, offboarding_id, was, **changes)
        if row is not None:
            details = {"person": row.person_id, "obstacle": row.obstacle}
            action = f"offboarding.{row.state.lower()}"
            audit.record(tx, by, action, employee_id=row.employee_id, details=details)
            tell_deciders(tx, self._context, row)
        return row is not None

    def _give_up_finding(self, tx: Tx, job: FindUser) -> None:
        if row := offboardings.get(tx, job.offboarding_id):
            told = self._deciders(tx, row)
            self._move(tx, row.id, State.SEARCHING, told=told, **_untouched(BlockObstacle.GAVE_UP))

    def _give_up_blocking(self, tx: Tx, job: BlockUser) -> None:
        moved = self._move(
            tx, job.offboarding_id, State.APPROVED, **_untouched(BlockObstacle.GAVE_UP)
        )
        if moved and (row := offboardings.get(tx, job.offboarding_id)):
            tell_deciders(tx, self._context, row, afresh=True)


def _untouched(obstacle: BlockObstacle) -> dict[str, Any]:
    return {"state": State.UNTOUCHED, "obstacle": obstacle.value}
