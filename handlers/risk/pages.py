"""The two addresses that a browser visits to connect an account."""

import logging
from urllib.parse import urlsplit

from aiohttp import web

from handlers import pages
from handlers.kit.text import Languages, Text, Translator, join
from handlers.risk.connection import no_slack_email
from ponto.core.errors import NotAllowedError, UserError
from ponto.people.directory import WorkspaceUnavailableError
from ponto.risk.connecting import (
    LIFE,
    PAGES,
    Connecting,
    LoginDeclinedError,
    LoginSpentError,
    NoSlackEmailError,
    OtherAccountError,
)
from riskmanager import RefusedError, RiskManagerError, TokenRefusedError
from store.core.errors import StoreError

log = logging.getLogger(__name__)

_COOKIE = "riskmanager_login"
_TITLE = "Risk Manager"
_FAILURES = (UserError, RiskManagerError, WorkspaceUnavailableError, StoreError)


class ConnectionPages:
    def __init__(self, connecting: Connecting, languages: Languages) -> None:
        self._connecting = connecting
        self._languages = languages
        self._address = urlsplit(connecting.pages_url)

    def routes(self) -> list[web.RouteDef]:
        # A link checker's HEAD must not use up the single-use link.
        return [
            web.get(f"{PAGES}/connect/{{token}}", self._begin, allow_head=False),
            web.get(f"{PAGES}/callback", self._finish, allow_head=False),
        ]

    async def _begin(self, request: web.Request) -> web.Response:
        t = pages.browser_language(self._languages, request)
        try:
            login = await self._connecting.begin(request.match_info["token"])
        except _FAILURES as error:
            return _failure(t, error)
        response = pages.message_page(t, _TITLE, t("Loading…"), status=302)
        response.headers["Location"] = login.authorize_url
        response.set_cookie(
            _COOKIE,
            login.cookie,
            max_age=LIFE.seconds,
            path=self._address.path,
            secure=self._address.scheme == "https",
            httponly=True,
            samesite="Lax",
        )
        return response

    async def _finish(self, request: web.Request) -> web.Response:
        t = pages.browser_language(self._languages, request)
        cookie, query = request.cookies.get(_COOKIE, ""), request.query
        try:
            name = await self._connecting.finish(cookie, query.get("code"), query.get("state"))
        except _FAILURES as error:
            response = _failure(t, error)
        else:
            done = t(
                "Connected as {name}. You can close this page and go back to Slack.", name=name
            )
            response = pages.message_page(t, _TITLE, done)
        response.del_cookie(_COOKIE, path=self._address.path)
        return response


def _failure(t: Translator, error: Exception) -> web.Response:
    if not isinstance(error, UserError):
        log.warning("could not connect an account", extra={"cause": error})
    status, cause = _cause(t, error)
    advice = t("Nothing was connected. For a new link, send `/risco connect` in Slack.")
    return pages.message_page(t, _TITLE, join(" ", [cause, advice]), status=status)


def _cause(t: Translator, error: Exception) -> tuple[int, Text]:
    match error:
        case LoginSpentError() | TokenRefusedError():
            return 410, t("This link was already used, has expired or began in another browser.")
        case LoginDeclinedError():
            return 403, t("Risk Manager did not grant the access.")
        case OtherAccountError():
            return 403, t(
                "This Risk Manager account does not have the e-mail of the Slack account "
                "that asked for the link."
            )
        case NoSlackEmailError():
            return 403, no_slack_email(t)
        case NotAllowedError():
            return 403, t("You are not allowed to do that.")
        case RefusedError():
            return 502, t(
                "Risk Manager is refusing this app's access. Please tell whoever runs it."
            )
    return 503, t("A service that I depend on did not answer.")
