"""The three ways to a token."""

import secrets
from collections.abc import Mapping
from datetime import datetime, timedelta
from html import escape

from aiohttp import web
from yarl import URL

from sandbox.riskmanager.records import Person
from sandbox.riskmanager.site import Site
from sandbox.riskmanager.wire import Json, RefusedError, respond

Grants = dict[str, tuple[Person, datetime]]
CODE_LIFE = timedelta(minutes=10)
REFRESH_LIFE = timedelta(days=180)


class Authority:
    def __init__(self, site: Site) -> None:
        self._site = site
        self.client_id = secrets.token_hex(16)
        self.client_secret = secrets.token_hex(16)
        self.redirect_uris: list[str] = []
        self.echoes_state = False
        self.expires_in_as_text = True
        self.gives_refresh_token = True
        self.token_life = timedelta(hours=24)
        self.access_tokens: Grants = {}
        self.refresh_tokens: Grants = {}
        self._codes: dict[str, Grants] = {}

    def authorize(self, url: URL) -> web.Response:
        """The browser's step. Picking a name on its page stands in for signing in."""
        query = url.query
        back = query.get("redirect_uri", "")
        if query.get("client_id") != self.client_id or back not in self.redirect_uris:
            return respond({"error": "unauthorized_client"}, 400)
        person = next((it for it in self._users() if it.id == query.get("person")), None)
        if query.get("response_type") != "code":
            answer = {"error": "unsupported_response_type"}
        elif "person" not in query:
            return self._sign_in_page(url)
        elif person is None:
            answer = {"error": "access_denied"}
        else:
            answer = {"code": self._issue(self._codes.setdefault(back, {}), person, CODE_LIFE)}
        if self.echoes_state and "state" in query:
            answer["state"] = query["state"]
        return web.Response(status=302, headers={"Location": str(URL(back).update_query(answer))})

    def token(self, form: Mapping[str, str]) -> web.Response:
        if "grant_type" not in form:
            return respond({"error": "invalid_request"}, 400)
        if (form.get("client_id"), form.get("client_secret")) != (
            self.client_id,
            self.client_secret,
        ):
            return respond({"error": "invalid_client"}, 401)
        match form["grant_type"]:
            case "client_credentials":
                person: Person | None = self._site.application_user
            case "refresh_token":
                person = self._holder(self.refresh_tokens.get(form.get("refresh_token", "")))
            case "authorization_code":
                codes = self._codes.get(form.get("redirect_uri", ""), {})
                person = self._holder(codes.pop(form.get("code", ""), None))
            case _:
                return respond({"error": "unsupported_grant_type"}, 400)
        if person is None:
            return respond({"error": "invalid_grant"}, 400)
        return respond(self._tokens(person, form["grant_type"] == "authorization_code"))

    def user_of(self, request: web.Request) -> Person:
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        if scheme != "OAuth2":
            token = request.query.get("access_token", "") if request.method == "GET" else ""
        person = self._holder(self.access_tokens.get(token))
        if person is None:
            raise RefusedError("InvalidOrNoToken", status=401)
        return person

    def access_token(self, person: Person) -> str:
        return self._issue(self.access_tokens, person, self.token_life)

    def revoke(self, person: Person) -> None:
        for grants in (self.access_tokens, self.refresh_tokens):
            for token in [token for token, (holder, _) in grants.items() if holder is person]:
                del grants[token]

    def _tokens(self, person: Person, renewable: bool) -> Json:
        seconds = int(self.token_life.total_seconds())
        answer = {
            "access_token": self.access_token(person),
            "token_type": "bearer",
            "expires_in": str(seconds) if self.expires_in_as_text else seconds,
        }
        if renewable and self.gives_refresh_token:
            answer["refresh_token"] = self._issue(self.refresh_tokens, person, REFRESH_LIFE)
        return answer

    def _issue(self, grants: Grants, person: Person, life: timedelta) -> str:
        secret = secrets.token_hex(16)
        grants[secret] = person, self._site.now() + life
        return secret

    def _holder(self, grant: tuple[Person, datetime] | None) -> Person | None:
        # The manual does not say that blocking a user ends their tokens, so here it does not.
        return grant[0] if grant and self._site.now() < grant[1] else None

    def _users(self) -> list[Person]:
        return [person for person in self._site.people if person.status == "Active"]

    def _sign_in_page(self, url: URL) -> web.Response:
        links = "".join(
            f'<li><a href="{escape(str(url.update_query(person=it.id)))}">{escape(it.name)}</a>'
            for it in self._users()
        )
        page = f"<!DOCTYPE html><title>Risk Manager</title><h1>Entrar como</h1><ul>{links}</ul>"
        return web.Response(text=page, content_type="text/html")
