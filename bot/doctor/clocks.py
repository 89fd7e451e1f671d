"""Secullum's clock against each zone in use. It may differ between people, so several are asked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from zoneinfo import ZoneInfo

from bot.doctor.findings import Diagnosis, ok, some_of, warning
from bot.doctor.reading import Reading
from ponto.core.policy import Policy
from secullum import PunchSettings
from store.people.employees import Employee

LEGAL_CLOCK_ERROR = timedelta(seconds=30)
_MOST_PLACES = 12


def one_of_each_place(people: Iterable[Employee], policy: Policy | None) -> list[Employee]:
    """A sample with somebody in every zone, and then in a few companies and departments."""
    zones: dict[ZoneInfo | None, Employee] = {}
    companies: dict[str | None, Employee] = {}
    departments: dict[str | None, Employee] = {}
    for employee in people:
        zones.setdefault(policy.zone_of(employee) if policy else None, employee)
        companies.setdefault(employee.company_document, employee)
        departments.setdefault(employee.department, employee)
    chosen = dict.fromkeys([*zones.values(), *companies.values(), *departments.values()])
    return list(chosen)[: max(_MOST_PLACES, len(zones))]


def lead_over(zone: ZoneInfo, reading: Reading[PunchSettings]) -> timedelta | None:
    """How far `DataHoraServidor` is ahead of the time in a zone. An offset on it is ignored."""
    if reading.value is None or reading.trouble:
        return None
    shown = reading.value.server_time.replace(tzinfo=zone)
    precision = timedelta(seconds=1 if shown.second or shown.microsecond else 60)
    least, most = shown - reading.answered_at, shown + precision - reading.asked_at
    return least if least > timedelta(0) else min(most, timedelta(0))


def ahead_or_behind(lead: timedelta) -> str:
    return f"{in_words(abs(lead))} {'ahead of' if lead > timedelta(0) else 'behind'}"


def in_words(span: timedelta) -> str:
    seconds = round(span.total_seconds())
    if seconds < 120:
        return f"{seconds} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return " ".join(f"{count} {unit}" for count, unit in ((hours, "h"), (minutes, "min")) if count)


def clock_findings(
    readings: Sequence[tuple[Employee, Reading[PunchSettings]]], policy: Policy
) -> Iterator[Diagnosis]:
    groups: defaultdict[tuple[ZoneInfo, int], list[tuple[Employee, timedelta]]] = defaultdict(list)
    for employee, reading in readings:
        zone = policy.zone_of(employee)
        if (lead := lead_over(zone, reading)) is not None:
            groups[zone, round(lead / timedelta(hours=1))].append((employee, lead))
    for (zone, hours), group in groups.items():
        lead = max((lead for _, lead in group), key=abs)
        if abs(lead) <= LEGAL_CLOCK_ERROR:
            yield ok(f"its clock agrees with this machine's in {zone}")
            continue
        places = some_of(sorted({it.department or "no department" for it, _ in group}))
        setting = "PONTO_TIMEZONE" if zone == policy.zone else "PONTO_ZONES"
        advice = (
            "so cards will not show the time on people's own clocks. Check PONTO_TIMEZONE, "
            "PONTO_ZONES and the time zone in Secullum"
            if hours
            else "which the bot allows for. Check this machine's time, and Secullum's Ajuste"
        )
        yield warning(
            f"its clock for {places} is {ahead_or_behind(lead)} {zone} ({setting}), {advice}"
        )
