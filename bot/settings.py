"""Settings, from the environment or `.env`. docs/settings.md describes each."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, TypeVar
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SecretStr,
    ValidationError,
    field_validator,
    model_validator,
)

import outbound
from bot.env_file import SettingsError as SettingsError
from bot.env_file import read_env_file
from ponto.core.policy import Demand, Policy
from ponto.punches.timing import CALL_TIMEOUT
from ponto.rules.words import fold, place_key
from store.core.cipher import Cipher

# Every command reads settings. What only some of them use is imported where it is used.
if TYPE_CHECKING:
    from sqlalchemy import URL

    from handlers.kit.sender import Sender
    from secullum import Secullum
    from store.core.database import Database


def split_list(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if re.fullmatch(r"""(?s)\[\s*(["'].*)?\]""", value):  # a list as JSON writes it
        value = re.sub(r"""["']""", "", value[1:-1])
    return [part.strip() for part in re.split("[,;\n]", value) if part.strip()]


def _web_address(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError("must be an address that starts with https://")
    return url.rstrip("/")


def _long_enough(key: SecretStr) -> SecretStr:
    if len(key.get_secret_value()) < 32:
        raise ValueError("must have at least 32 characters")
    return key


T = TypeVar("T")
Listed = Annotated[tuple[T, ...], BeforeValidator(split_list)]
WebAddress = Annotated[str, AfterValidator(_web_address)]
Lowered = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)


class SettingsGroup(BaseModel):
    """Each field is read from the variable with its name in capitals."""

    model_config = ConfigDict(frozen=True, alias_generator=str.upper, hide_input_in_errors=True)


class SecullumSettings(SettingsGroup):
    secullum_username: str
    secullum_password: SecretStr
    secullum_bank: str | None = None
    secullum_auth_url: WebAddress | None = None
    secullum_api_url: WebAddress | None = None

    def client(self, **options: Any) -> "Secullum":
        from secullum import Secullum

        urls = {"auth_url": self.secullum_auth_url, "api_url": self.secullum_api_url}
        options |= {name: url for name, url in urls.items() if url}
        options.setdefault("timeout", CALL_TIMEOUT.total_seconds())
        password = self.secullum_password.get_secret_value()
        return Secullum(self.secullum_username, password, bank=self.secullum_bank, **options)


def _parse_url(url: str) -> "URL":
    from store.core.engines import parse_url

    return parse_url(url)


class StoreSettings(SettingsGroup):
    database_url: SecretStr = SecretStr("sqlite:///pontobot.db")
    ponto_secret_key: Annotated[SecretStr, AfterValidator(_long_enough)]
    ponto_old_secret_key: SecretStr | None = None

    @field_validator("database_url")
    @classmethod
    def _is_a_database(cls, url: SecretStr) -> SecretStr:
        _parse_url(url.get_secret_value())
        return url

    @property
    def url(self) -> "URL":
        return _parse_url(self.database_url.get_secret_value())

    def database(self, now: Callable[[], datetime]) -> "Database":
        from store.core.database import Database

        return Database(self.database_url.get_secret_value(), self.cipher(), now)

    def cipher(self) -> Cipher:
        old = self.ponto_old_secret_key
        return Cipher(
            self.ponto_secret_key.get_secret_value(), old.get_secret_value() if old else None
        )


class SlackTokens(SettingsGroup):
    slack_bot_token: SecretStr
    slack_app_token: SecretStr | None = None
    slack_signing_secret: SecretStr | None = None
    slack_api_url: WebAddress = "https://slack.com/api"
    slack_enterprise_id: str | None = None

    @field_validator("slack_bot_token", "slack_app_token")
    @classmethod
    def _is_a_token(cls, token: SecretStr, field: Any) -> SecretStr:
        prefix = "xoxb-" if field.field_name == "slack_bot_token" else "xapp-"
        if not re.fullmatch(rf"{prefix}[!-~]+", token.get_secret_value()):
            raise ValueError(f"must start with {prefix} and hold no spaces or accents")
        return token

    def sender(self, now: Callable[[], datetime]) -> "Sender":
        from handlers.kit.sender import Sender

        return Sender(self.slack_bot_token.get_secret_value(), f"{self.slack_api_url}/", now)


class SlackSettings(SlackTokens):
    @model_validator(mode="after")
    def _has_a_transport(self) -> Self:
        if not self.slack_app_token and not self.slack_signing_secret:
            raise ValueError("set SLACK_APP_TOKEN (Socket Mode) or SLACK_SIGNING_SECRET (HTTP)")
        return self


def _check_holidays(state: str | None, entries: Iterable[str]) -> None:
    from ponto.rules.holidays import Holidays

    Holidays(state, entries)


def _zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError("must be a time zone such as America/Sao_Paulo") from None
    return name


def _place_and_zone(entry: str) -> tuple[str, str]:
    place, _, zone = (part.strip() for part in entry.rpartition("="))
    if not place_key(place):
        raise ValueError(f"needs a department or a CNPJ, then = and its zone, in {entry!r}")
    try:
        return place, _zone(zone)
    except ValueError:
        raise ValueError(f"gives {place} no time zone such as America/Manaus: {zone!r}") from None


class ZoneSettings(SettingsGroup):
    ponto_timezone: Annotated[str, AfterValidator(_zone)] = "America/Sao_Paulo"
    ponto_zones: Listed[Annotated[tuple[str, str], BeforeValidator(_place_and_zone)]] = ()

    @field_validator("ponto_zones")
    @classmethod
    def _one_zone_each(cls, zones: tuple[tuple[str, str], ...]) -> tuple[tuple[str, str], ...]:
        given: dict[str, str] = {}
        for place, zone in zones:
            if given.setdefault(place_key(place), zone) != zone:
                raise ValueError(f"gives {place} two zones")
        return zones


class AddressSettings(SettingsGroup):
    ponto_public_url: WebAddress | None = None


class Settings(SlackSettings, SecullumSettings, StoreSettings, ZoneSettings, AddressSettings):
    """All that `pontobot run` needs."""

    ponto_admins: Listed[str] = Field(min_length=1)
    ponto_host: str = "127.0.0.1"
    ponto_port: int = Field(3000, ge=0, le=65535)
    ponto_poll_seconds: float = Field(30, ge=1, le=3600)
    ponto_offline_punches: bool = True
    ponto_departments: Listed[str] = ()
    ponto_permitted_only: bool = False
    ponto_punch_requires: Listed[Annotated[Demand, Lowered]] = ()
    ponto_device_id: str | None = Field(None, max_length=50)
    ponto_closing_day: int | None = Field(None, ge=1, le=31)
    ponto_state: Annotated[str, AfterValidator(str.upper)] | None = None
    ponto_holidays: Listed[str] = ()
    ponto_work_codes: Listed[str] = ()
    ponto_change_feed: bool = False
    ponto_retention_days: int = Field(400, ge=62, le=36500)
    ponto_log_level: Annotated[Literal["debug", "info", "warning", "error"], Lowered] = "info"

    @field_validator("ponto_admins")
    @classmethod
    def _are_user_ids(cls, listed: tuple[str, ...]) -> tuple[str, ...]:
        admins = tuple(dict.fromkeys(admin for item in listed for admin in item.split()))
        if not all(re.fullmatch("[UW][A-Z0-9_]+", admin) for admin in admins):
            raise ValueError("must be Slack user ids such as U012ABC, separated by commas")
        return admins

    @field_validator("ponto_host")
    @classmethod
    def _is_only_a_host(cls, host: str) -> str:
        if "/" in host or host.count(":") == 1 or "]:" in host:
            raise ValueError("must be an address alone, such as 0.0.0.0; the port is PONTO_PORT")
        return host

    @field_validator("ponto_state")
    @classmethod
    def _is_a_state(cls, state: str) -> str:
        _check_holidays(state, ())
        return state

    @field_validator("ponto_holidays")
    @classmethod
    def _are_dates(cls, entries: tuple[str, ...]) -> tuple[str, ...]:
        _check_holidays(None, entries)
        return entries

    def policy(self) -> Policy:
        return Policy(
            zone=ZoneInfo(self.ponto_timezone),
            admins=self.ponto_admins,
            poll=timedelta(seconds=self.ponto_poll_seconds),
            offline_punches=self.ponto_offline_punches,
            departments=frozenset(fold(name) for name in self.ponto_departments),
            demands=frozenset(self.ponto_punch_requires),
            device=self.ponto_device_id,
            closing_day=self.ponto_closing_day,
            public_url=self.ponto_public_url,
            retention=timedelta(days=self.ponto_retention_days),
            state=self.ponto_state,
            extra_holidays=self.ponto_holidays,
            zones={place_key(place): ZoneInfo(zone) for place, zone in self.ponto_zones},
            work_codes=frozenset(fold(code) for code in self.ponto_work_codes),
            permitted_only=self.ponto_permitted_only,
        )


G = TypeVar("G", bound=SettingsGroup)


def load(group: type[G], variables: Mapping[str, str] | None = None) -> G:
    """Read a group from `variables`, by default the environment. A blank value counts as unset."""
    given = environment() if variables is None else variables
    values = {name.upper(): value.strip() for name, value in given.items() if value.strip()}
    try:
        return group.model_validate(values)
    except ValidationError as error:
        raise SettingsError("; ".join(_describe(fault) for fault in error.errors())) from None


def environment() -> dict[str, str]:
    """`.env` in the current folder, overridden by the process's own variables."""
    in_file = read_env_file()
    for name in outbound.VARIABLES:  # the clients read these from the process, as any program does
        if in_file.get(name) and not (os.environ.get(name) or os.environ.get(name.lower())):
            os.environ[name] = in_file[name]
    return in_file | {name: it for name, it in os.environ.items() if it}


def _describe(fault: Mapping[str, Any]) -> str:
    problem = fault["msg"].removeprefix("Value error, ").replace("Input should", "must")
    if not fault["loc"]:
        return str(problem)
    if fault["type"] in ("missing", "too_short"):
        problem = "is not set"
    return f"{fault['loc'][0]} {problem}"
