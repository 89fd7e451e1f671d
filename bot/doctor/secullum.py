"""Secullum: the account, the people, the clock and every route that the bot reads."""

from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from datetime import date, datetime
from functools import partial

from bot.clock import utc_now
from bot.doctor.clocks import clock_findings, one_of_each_place
from bot.doctor.database import read_if_there
from bot.doctor.findings import Diagnosis, Variables, fault, ok, warning
from bot.doctor.reading import Reading, take_reading
from bot.doctor.routes import EMPLOYEES, PUNCH_SETTINGS, RouteChecks, route_findings
from bot.doctor.settings import sound_settings
from bot.doctor.staff import active_staff, staff_findings
from bot.settings import SecullumSettings, Settings, load
from ponto.core.context import Clock, is_ambiguous, person_of
from ponto.core.policy import Policy
from secullum import MissingRouteError, NotFoundError, PunchSettings, Secullum
from store.people import employees, links
from store.people.employees import Employee


async def check_secullum(
    variables: Variables, *, calculate: bool = False, now: Callable[[], datetime] = utc_now
) -> AsyncIterator[Diagnosis]:
    settings = sound_settings(variables)
    policy = settings.policy() if settings else None
    today = Clock(now, policy).today() if policy else now().date()
    async with load(SecullumSettings, variables).client(now=now) as client:
        bank = await client.bank()
        yield ok(f"signed in; the bank is {bank.name} ({bank.id})")

        listed = await take_reading(client.employees, now)
        if isinstance(listed.error, MissingRouteError):
            other = await take_reading(client.justifications, now)
            if isinstance(other.error, MissingRouteError):
                raise other.error  # the address is wrong, and every route would say so
        for finding in route_findings(EMPLOYEES, listed):
            yield finding
        if listed.value is None:  # the bot's own copy still lets the other routes be tried
            staff = await read_if_there(variables, employees.table, employees.everyone) or []
        else:
            staff = active_staff(listed.value, today)
            for finding in staff_findings(staff, settings):
                yield finding

        people = await _people_to_ask_about(staff, today, policy, variables)
        readings = await _punch_settings(client, one_of_each_place(people, policy), now)
        for finding in _punch_settings_findings(readings, settings):
            yield finding
        change_feed = bool(settings and settings.ponto_change_feed)
        routes = RouteChecks(client, now, today, people)
        async for finding in routes.try_all(change_feed=change_feed, calculate=calculate):
            yield finding


async def _people_to_ask_about(
    staff: Sequence[Employee], today: date, policy: Policy | None, variables: Variables
) -> list[Employee]:
    """People to query, starting with those whom the bot serves and who have likely punched."""
    linked = {
        link.employee_id
        for link in await read_if_there(variables, links.table, links.current) or ()
    }
    return sorted(
        (it for it in staff if it.is_active(today) and (it.cpf or it.pis)),
        key=lambda it: (
            is_ambiguous(it),
            policy is not None and not policy.covers(it),
            it.may_punch is False,
            it.id not in linked,
        ),
    )


async def _punch_settings(
    client: Secullum, people: Sequence[Employee], now: Callable[[], datetime]
) -> list[tuple[Employee, Reading[PunchSettings]]]:
    readings = []
    for employee in people:
        reading = await take_reading(partial(client.punch_settings, person_of(employee)), now)
        readings.append((employee, reading))
        if reading.trouble and not isinstance(reading.error, NotFoundError):
            break  # the route's fault, not this person's
    return readings


def _punch_settings_findings(
    readings: Sequence[tuple[Employee, Reading[PunchSettings]]], settings: Settings | None
) -> Iterator[Diagnosis]:
    if not readings:
        yield warning(f"{PUNCH_SETTINGS.name} was not tried: there is nobody to ask about")
        return
    known = [it for _, it in readings if not isinstance(it.error, NotFoundError)]
    yield from route_findings(PUNCH_SETTINGS, known[-1] if known else readings[-1][1])
    if settings:
        yield from clock_findings(readings, settings.policy())
        needs_photo = any(it.value and it.value.requires_photo for it in known)
        if needs_photo and not settings.ponto_public_url:
            yield fault("punches need a photo. Set PONTO_PUBLIC_URL, or drop that demand")
