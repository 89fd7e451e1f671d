"""Checks the settings and each outside part, changing nothing, and says how to mend each fault."""

from collections.abc import AsyncIterator, Callable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from enum import Enum
from pathlib import Path
from zoneinfo import ZoneInfo

import secullum
from bot.faults import SETUP_FAULTS, describe_fault
from bot.service import utc_now
from bot.settings import (
    SecullumSettings,
    Settings,
    SettingsError,
    SlackSettings,
    StoreSettings,
    load,
)
from bot.wiring.reminders import ReminderSettings
from bot.wiring.team import TeamSettings
from handlers.kit.scopes import SCOPES
from handlers.kit.sender import Sender, SlackError, SlackRefusedError
from store import upgrade
from store.database import Database
from store.engines import parse_url

Variables = Mapping[str, str]
_LEGAL_CLOCK_ERROR = timedelta(seconds=30)


class Verdict(Enum):
    OK = "ok"
    WARNING = "warning"
    FAULT = "fault"


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    text: str


Check = Callable[[Variables], AsyncIterator[Finding]]


def ok(text: str) -> Finding:
    return Finding(Verdict.OK, text)


def warning(text: str) -> Finding:
    return Finding(Verdict.WARNING, text)


def fault(text: str) -> Finding:
    return Finding(Verdict.FAULT, text)


async def findings_of(check: Check, variables: Variables) -> AsyncIterator[Finding]:
    """A fault ends its own check, and the others still run."""
    try:
        async for finding in check(variables):
            yield finding
    except SETUP_FAULTS as error:
        yield fault(describe_fault(error))


async def check_settings(variables: Variables) -> AsyncIterator[Finding]:
    settings = load(Settings, variables)
    for group in (ReminderSettings, TeamSettings):
        load(group, variables)
    yield ok("all are present and well formed")
    if settings.ponto_public_url and not settings.ponto_public_url.startswith("https://"):
        yield warning("PONTO_PUBLIC_URL is not https, so phones will refuse location and camera")


async def check_database(variables: Variables) -> AsyncIterator[Finding]:
    settings = load(StoreSettings, variables)
    url = settings.database_url.get_secret_value()
    parsed = parse_url(url)
    if parsed.get_backend_name() == "sqlite" and not (file := Path(parsed.database or "")).exists():
        if file.parent.is_dir():
            yield ok(f"{file} will be created by `pontobot run`")
        else:
            yield fault(f"DATABASE_URL: the folder {file.parent} does not exist. Create it")
        return
    db = Database(url, settings.cipher(), utc_now)
    try:
        await db.write(upgrade.check_key, patience=8)
        yield ok("takes writes, and PONTO_SECRET_KEY opens it")
        is_current = await db.read(upgrade.is_current)
        yield ok("the schema is current" if is_current else "`pontobot run` will migrate it")
    finally:
        await db.close()


async def check_slack(variables: Variables) -> AsyncIterator[Finding]:
    settings = load(SlackSettings, variables)
    token = settings.slack_bot_token.get_secret_value()
    sender = Sender(token, f"{settings.slack_api_url}/", utc_now)
    try:
        yield await _bot_token(sender)
        if settings.slack_app_token:
            yield await _app_token(sender, settings.slack_app_token.get_secret_value())
        for admin in _admins(variables):
            yield await _admin(sender, admin)
    except SlackRefusedError as error:
        yield fault(
            f"SLACK_BOT_TOKEN was refused ({error.code}). "
            "Copy the Bot User OAuth Token from the app's OAuth & Permissions page"
        )
    except SlackError as error:
        yield fault(f"Slack is not answering ({error}). Check SLACK_API_URL and the network")
    finally:
        await sender.close()


async def _bot_token(sender: Sender) -> Finding:
    answer = await sender.call("auth.test")
    granted = answer.headers.get("x-oauth-scopes")
    missing = SCOPES - {scope.strip() for scope in granted.split(",")} if granted else None
    if missing:
        return fault(
            f"SLACK_BOT_TOKEN lacks the scopes {', '.join(sorted(missing))}. "
            "Paste manifest.yml into the app's settings and reinstall it"
        )
    return ok(f"signed in to the workspace {answer.get('team') or answer['team_id']}")


async def _app_token(sender: Sender, app_token: str) -> Finding:
    try:
        await sender.call("apps.connections.open", app_token=app_token)
    except SlackRefusedError as error:
        return fault(
            f"SLACK_APP_TOKEN was refused ({error.code}). "
            "Make an app-level token with the scope connections:write"
        )
    return ok("Socket Mode can connect")


def _admins(variables: Variables) -> tuple[str, ...]:
    try:
        return load(Settings, variables).ponto_admins
    except SettingsError:  # `check_settings` has said so
        return ()


async def _admin(sender: Sender, admin: str) -> Finding:
    try:
        user = (await sender.call("users.info", user=admin))["user"]
    except SlackRefusedError as error:
        return fault(f"PONTO_ADMINS: {admin} cannot be found ({error.code}). Copy their member ID")
    if user.get("deleted"):
        return fault(f"PONTO_ADMINS: {admin} is deactivated. Name somebody who can approve")
    return ok(f"{admin} can be asked for approvals")


async def check_secullum(variables: Variables) -> AsyncIterator[Finding]:
    async with load(SecullumSettings, variables).client() as client:
        bank = await client.bank()
        yield ok(f"signed in; the bank is {bank.name} ({bank.id})")
        today = utc_now().date()
        active = [it for it in await client.employees() if (it.dismissed_on or today) >= today]
        with_email = sum(bool(employee.email) for employee in active)
        yield (ok if with_email else warning)(
            f"{len(active)} active employees; {with_email} have an e-mail to be linked by"
        )
        if known := next((it for it in active if it.cpf or it.pis), None):
            punching = await client.punch_settings(secullum.Person(known.cpf, known.pis))
            for finding in _punch_findings(punching, variables):
                yield finding


def _punch_findings(punching: secullum.PunchSettings, variables: Variables) -> list[Finding]:
    try:
        settings = load(Settings, variables)
    except SettingsError:
        return []
    shown = punching.server_time
    gap = abs(shown.replace(tzinfo=shown.tzinfo or ZoneInfo(settings.ponto_timezone)) - utc_now())
    findings = [ok("its clock agrees with this machine's")]
    if gap > _LEGAL_CLOCK_ERROR:
        findings = [
            warning(
                f"its clock is {gap.total_seconds():.0f} s from this machine's. The bot allows "
                "for that, but check PONTO_TIMEZONE and this machine's time"
            )
        ]
    if punching.requires_photo and not settings.ponto_public_url:
        findings.append(fault("punches need a photo. Set PONTO_PUBLIC_URL, or drop that demand"))
    return findings
