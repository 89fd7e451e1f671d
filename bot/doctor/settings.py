"""Checks of the settings that need no service."""

import errno
import socket
from collections.abc import AsyncIterator, Iterator
from contextlib import suppress
from urllib.request import getproxies

import aiohttp

from bot.doctor.findings import Diagnosis, Variables, fault, ok, warning
from bot.manifest import EVENTS_ROUTE
from bot.setting_names import GROUPS, misspelt_names, unknown_names
from bot.settings import Settings, SettingsError, load
from ponto.core.policy import Demand


async def check_settings(variables: Variables) -> AsyncIterator[Diagnosis]:
    for typo in misspelt_names(variables):
        yield fault(typo)
    for name in unknown_names(variables):
        yield warning(f"{name} is not a setting, and is ignored")
    for group in GROUPS:
        load(group, variables)
    yield ok("all are present and well formed")
    settings = load(Settings, variables)
    for finding in (*_public_address(settings), *_proxies()):
        yield finding
    yield await _port(settings.ponto_host, settings.ponto_port)


def sound_settings(variables: Variables) -> Settings | None:
    """The settings, or None if they are invalid, which `check_settings` has reported."""
    try:
        return load(Settings, variables)
    except SettingsError:
        return None


def _public_address(settings: Settings) -> Iterator[Diagnosis]:
    needing = sorted({Demand.LOCATION, Demand.PHOTO} & set(settings.ponto_punch_requires))
    if settings.ponto_public_url is None and needing:
        yield fault(
            f"PONTO_PUNCH_REQUIRES has {' and '.join(needing)}, which only a browser can give, "
            "so nobody can punch. Set PONTO_PUBLIC_URL"
        )
    if not (address := settings.ponto_public_url):
        return
    if problem := address_fault(address, over_http=not settings.slack_app_token):
        yield fault(problem)
    elif not address.startswith("https://"):
        yield warning("PONTO_PUBLIC_URL is not https, so phones will refuse location and camera")


def address_fault(address: str, *, over_http: bool) -> str | None:
    if address.endswith(EVENTS_ROUTE) or "?" in address or "#" in address:
        return f"PONTO_PUBLIC_URL must be the bot's address alone, with no {EVENTS_ROUTE}, ? or #"
    if over_http and not address.startswith("https://"):
        return "PONTO_PUBLIC_URL must start with https://, or Slack will not call it"
    return None


def _proxies() -> Iterator[Diagnosis]:
    if {"http", "https", "all"} & set(getproxies()) == {"http"}:
        yield warning("HTTP_PROXY is not used for https:// addresses. Set HTTPS_PROXY for those")


async def _port(host: str, port: int) -> Diagnosis:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        socket.create_server((str(address[0]), port), family=family).close()
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) != errno.EADDRINUSE:
            cause = getattr(error, "strerror", None) or "no such address"
            return fault(f"PONTO_HOST, PONTO_PORT: cannot listen on {host}:{port}: {cause}")
        if await _is_pontobot(host, port):
            return ok(f"pontobot is running on {host}:{port}")
        return fault(f"PONTO_PORT: another program is using {host}:{port}. Choose another port")
    return ok(f"{host}:{port} is free")


async def _is_pontobot(host: str, port: int) -> bool:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    url = f"http://[{host}]:{port}/metrics" if ":" in host else f"http://{host}:{port}/metrics"
    with suppress(aiohttp.ClientError, TimeoutError):
        async with aiohttp.request(
            "GET", url, timeout=aiohttp.ClientTimeout(total=5), allow_redirects=False
        ) as answer:
            return b"pontobot_database_up" in await answer.read()
    return False
