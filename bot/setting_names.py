"""Settings that are well formed and still wrong: a misspelt name, or a place that nobody is in."""

import difflib
from collections.abc import Collection, Iterable, Iterator, Mapping

import outbound
from bot.riskmanager_settings import RiskFeatureSettings, RiskManagerSettings
from bot.settings import Settings
from bot.wiring.reminders import ReminderSettings
from bot.wiring.requests import ApprovalSettings
from bot.wiring.team import TeamSettings
from ponto.rules.words import fold
from store.people.employees import Employee

GROUPS = (
    *(Settings, ReminderSettings, ApprovalSettings, TeamSettings),
    *(RiskManagerSettings, RiskFeatureSettings),
)
_KNOWN = sorted({name.upper() for group in GROUPS for name in group.model_fields})
_OUR_PREFIXES = ("PONTO_", "SECULLUM_", "RISKMANAGER_")
_A_TYPO = 0.87  # as alike as PONTO_ADMIN and PONTO_ADMINS, not as SLACK_USER_TOKEN and ours


def misspelt_names(variables: Mapping[str, str]) -> Iterator[str]:
    for name in sorted(set(map(str.upper, variables)) - set(_KNOWN)):
        if near := difflib.get_close_matches(name, _KNOWN, 1, _A_TYPO):
            yield f"{name} is not a setting, and is ignored. Did you mean {near[0]}?"


def unknown_names(variables: Mapping[str, str]) -> list[str]:
    """Those that look like ours and are no typo. They may be another program's."""
    return [
        name
        for name in sorted(set(map(str.upper, variables)) - set(_KNOWN))
        if name.startswith(_OUR_PREFIXES) and not any(misspelt_names({name: ""}))
    ]


def stray_names(in_file: Iterable[str]) -> Iterator[str]:
    """In `.env` any name is meant for us, even one without our prefix, such as TIMEZONE."""
    for name in sorted(set(in_file) - set(_KNOWN)):
        if not name.startswith(_OUR_PREFIXES) and not any(misspelt_names({name: ""})):
            near = [it for it in _KNOWN if it.endswith(f"_{name}")]
            near = near or difflib.get_close_matches(name, [*_KNOWN, *outbound.VARIABLES], 1, 0.7)
            hint = f". Did you mean {near[0]}?" if near else ""
            yield f"{name} is not a setting, and is ignored{hint}"


def departments_of(staff: Iterable[Employee]) -> list[str]:
    return sorted({it.department for it in staff if it.department}, key=fold)


def unknown_departments(named: Iterable[str], departments: Collection[str]) -> Iterator[str]:
    known = {fold(name): name for name in departments}
    for name in named:
        if fold(name) not in known:
            near = difflib.get_close_matches(fold(name), known, 1, 0.5)
            hint = f"Did you mean {known[near[0]]}?" if near else "Write it as it is in Secullum"
            yield f"PONTO_DEPARTMENTS: no active employee is in {name}. {hint}"
