"""The lists and chores that are refreshed with the directory. One failing stops no other."""

import asyncio
import contextlib
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum, auto

from pydantic import BaseModel

import secullum
from ponto.core.context import Context
from ponto.core.installation import OtherInstallationError
from ponto.core.notices import Notice
from ponto.people.hr import tell_hr
from store.core import named_values
from store.core.engines import serialise
from store.core.errors import StoreError
from store.core.notices import NoticeRow
from store.core.transaction import Tx

log = logging.getLogger(__name__)

# Called with a list's name, and how many of its rows were repaired and how many skipped.
OddRows = Callable[[str, int, int], None]

OUTAGE = "outage"  # the named value that is set once HR has been told of an outage
_FAILING = "failing_copies"
_LONGEST_RUN = timedelta(minutes=8)
# For how many of the directory's intervals a copy fails before HR is told.
_SETUP_PATIENCE, _PATIENCE, _OUTAGE_PATIENCE = 2, 6, 72
_ROUTES_IN_AN_OUTAGE = 3
_STALE = timedelta(days=4)  # longer than a long weekend, in which nobody may need a route


class WorkspaceUnavailableError(Exception):
    pass


class EmptyListError(Exception):
    """A list that should never be empty came back empty, so the last copy is kept."""


class Cause(StrEnum):
    CREDENTIALS = auto()
    BANK = auto()
    ACCESS = auto()
    MISSING_ROUTE = auto()
    REFUSED = auto()
    EMPTY = auto()
    UNAVAILABLE = auto()
    SLACK = auto()
    OURS = auto()


_SETUP = (Cause.CREDENTIALS, Cause.BANK, Cause.ACCESS, Cause.MISSING_ROUTE)
_CAUSES: dict[type[Exception], Cause] = {
    secullum.CredentialsError: Cause.CREDENTIALS,
    secullum.BankError: Cause.BANK,
    OtherInstallationError: Cause.BANK,
    secullum.AccessError: Cause.ACCESS,
    secullum.MissingRouteError: Cause.MISSING_ROUTE,
    secullum.RefusedError: Cause.REFUSED,
    secullum.SecullumError: Cause.UNAVAILABLE,
    EmptyListError: Cause.EMPTY,
    WorkspaceUnavailableError: Cause.SLACK,
}
_EXPECTED: tuple[type[Exception], ...] = (StoreError, *_CAUSES)


class Failure(BaseModel):
    cause: Cause
    since: datetime
    is_told: bool = False
    last_seen: datetime | None = None  # of a route read on demand, which may have recovered unseen

    def lasted(self, now: datetime) -> timedelta:
        return (self.last_seen or now) - self.since

    def may_end_with(self, other: "Failure") -> bool:
        return self.last_seen is not None and self.cause == other.cause and not self.is_told


class CopiesFailing(Notice):
    kind = "copies.failing"
    causes: dict[str, Cause]  # by the copy's name


@dataclass(frozen=True)
class _Copy:
    name: str
    work: Callable[[], Awaitable[object]]
    needs_employees: bool


class Copies:
    """A copy is named after the route that it reads, if it reads one."""

    def __init__(self, context: Context, count_odd_rows: OddRows) -> None:
        self._context = context
        self._count_odd_rows = count_odd_rows
        self._copies: list[_Copy] = []
        self._ran_at: datetime | None = None

    def add(
        self, name: str, work: Callable[[], Awaitable[object]], *, needs_employees: bool = False
    ) -> None:
        """Register a copy. With `needs_employees` it runs first, and only if they were copied."""
        self._copies.append(_Copy(name, work, needs_employees))
        self._copies.sort(key=lambda copy: not copy.needs_employees)

    async def run(self, *, has_employees: bool) -> None:
        """A failing list of employees is asked for more often; the others keep their pace."""
        now, interval = self._context.clock.now(), self._context.policy.directory_interval
        if has_employees or self._ran_at is None or now - self._ran_at >= interval:
            self._ran_at = now
            for copy in self._copies:
                if has_employees or not copy.needs_employees:
                    await self.attempt(copy.name, copy.work)

    async def attempt(self, name: str, work: Callable[[], Awaitable[object]]) -> None:
        try:
            async with self.watching(name), asyncio.timeout(_LONGEST_RUN.total_seconds()):
                await work()
        except _EXPECTED as error:
            log.warning("copy failed", extra={"copy": name, "cause": error})
        except Exception:
            log.exception("copy failed", extra={"copy": name})

    def watching(self, name: str) -> contextlib.AbstractAsyncContextManager[None]:
        return watching(self._context, name)

    def odd_rows(self, source: str, *, repaired: int = 0, skipped: int = 0) -> None:
        if repaired or skipped:
            log.warning(
                "odd rows", extra={"copy": source, "repaired": repaired, "skipped": skipped}
            )
            self._count_odd_rows(source, repaired, skipped)

    async def tell_of_failures(self) -> None:
        """Tell HR, in one message, of all failing copies that they have not heard of."""

        def tell(tx: Tx) -> None:
            serialise(tx.connection, _FAILING)
            failing = failures(tx)
            if self._is_time_to_tell(tx):
                news = {name: it.cause for name, it in failing.items() if not it.is_told}
                tell_hr(tx, self._context, CopiesFailing(causes=news))
                for failure in failing.values():
                    failure.is_told = True
                _save(tx, failing)

        if await self._context.db.read(self._is_time_to_tell):
            await self._context.db.write(tell)

    def _is_time_to_tell(self, tx: Tx) -> bool:
        """Whether to tell HR yet. An outage waits longest: delayed punches report it first."""
        failing = failures(tx).values()
        if named_values.get(tx, OUTAGE) and len(failing) >= _ROUTES_IN_AN_OUTAGE:
            return False
        is_outage = sum(it.cause == Cause.UNAVAILABLE for it in failing) >= _ROUTES_IN_AN_OUTAGE
        patience = dict.fromkeys(_SETUP, _SETUP_PATIENCE)
        if is_outage:
            patience[Cause.UNAVAILABLE] = _OUTAGE_PATIENCE
        interval = self._context.policy.directory_interval
        # Somebody has just gone without an answer, and the setup will not mend itself.
        is_urgent = any(it.last_seen and it.cause in _SETUP for it in failing if not it.is_told)
        return (is_urgent and len(failing) < _ROUTES_IN_AN_OUTAGE) or any(
            not it.is_told and it.lasted(tx.now) >= interval * patience.get(it.cause, _PATIENCE)
            for it in failing
        )


@contextlib.asynccontextmanager
async def watching(
    context: Context, name: str, *, on_demand: tuple[type[Exception], ...] = ()
) -> AsyncIterator[None]:
    """Record whether the block fails, and re-raise its error.

    For a route that is read only when somebody needs it, `on_demand` has the errors that count.
    """
    counted = on_demand or (Exception,)
    try:
        yield
    except counted as error:
        causes = (cause for kind, cause in _CAUSES.items() if isinstance(error, kind))
        with contextlib.suppress(StoreError):
            await _note(context, name, next(causes, Cause.OURS), is_on_demand=bool(on_demand))
        raise
    await _note(context, name, None, is_on_demand=False)


async def _note(context: Context, name: str, cause: Cause | None, *, is_on_demand: bool) -> None:
    def note(tx: Tx) -> None:
        serialise(tx.connection, _FAILING)
        failing = failures(tx)
        if cause is None:
            if ended := failing.pop(name, None):
                # A route read on demand has probably recovered with it. If not, it is noted again.
                failing = {key: it for key, it in failing.items() if not it.may_end_with(ended)}
        else:
            failure = failing.setdefault(name, Failure(cause=cause, since=tx.now))
            failure.cause, failure.last_seen = cause, tx.now if is_on_demand else None
        _save(tx, failing)

    known = (await context.db.read(failures)).get(name)
    if is_on_demand or cause != (known.cause if known else None):
        await context.db.write(note)


def failures(tx: Tx) -> dict[str, Failure]:
    stored = named_values.get(tx, _FAILING) or {}
    found = {name: Failure.model_validate(it) for name, it in stored.items()}
    return {name: it for name, it in found.items() if tx.now - (it.last_seen or tx.now) < _STALE}


def has_recovered(tx: Tx, notice: NoticeRow) -> bool:
    """Whether this notice reports failing copies that have all recovered since."""
    return notice.kind == CopiesFailing.kind and not failures(tx)


def _save(tx: Tx, failing: dict[str, Failure]) -> None:
    named_values.put(
        tx, _FAILING, {name: it.model_dump(mode="json") for name, it in failing.items()}
    )
