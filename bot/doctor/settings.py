"""Checks of the settings that need no network."""

from collections.abc import AsyncIterator

from bot.doctor.findings import Diagnosis, Variables, ok, warning
from bot.settings import Settings, SettingsError, load
from bot.wiring.reminders import ReminderSettings
from bot.wiring.requests import ApprovalSettings
from bot.wiring.team import TeamSettings


async def check_settings(variables: Variables) -> AsyncIterator[Diagnosis]:
    settings = load(Settings, variables)
    for group in (ReminderSettings, ApprovalSettings, TeamSettings):
        load(group, variables)
    yield ok("all are present and well formed")
    if settings.ponto_public_url and not settings.ponto_public_url.startswith("https://"):
        yield warning("PONTO_PUBLIC_URL is not https, so phones will refuse location and camera")


def sound_settings(variables: Variables) -> Settings | None:
    """The settings, or None if they are invalid, which `check_settings` has reported."""
    try:
        return load(Settings, variables)
    except SettingsError:
        return None
