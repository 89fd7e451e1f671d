"""From an HTTP request to its route: base, method, token, faults and the log."""

import json
from dataclasses import dataclass
from urllib.parse import parse_qsl, unquote

from aiohttp import web

from sandbox.faults import Faults
from sandbox.riskmanager import events, people, queries, scenery
from sandbox.riskmanager.oauth import Authority
from sandbox.riskmanager.records import Person
from sandbox.riskmanager.site import RM, WF, Handler, Request, Routes, Site
from sandbox.riskmanager.wire import Json, RefusedError, respond
from sandbox.secullum.calls import Call, CallLog

AUTHORIZE, TOKEN = "AuthorizeFeatures", "Token"
OAUTH_ROUTES = {
    ("GET", f"{RM}/APIIntegration/{AUTHORIZE}".lower()): AUTHORIZE,
    ("POST", f"{RM}/APIIntegration/{TOKEN}".lower()): TOKEN,
}


@dataclass(slots=True)
class SignedCall(Call):
    """`acted_as` is the owner of the token, where the call had a good one."""

    acted_as: Person | None = None


def _info(request: Request) -> Json:
    urls = {"RiskManagerUrl": request.origin + RM, "WorkflowServicesUrl": request.origin + WF}
    return {"Version": "8.2", **urls}


def _me(request: Request) -> Json:
    return {name: request.user.as_row()[name] for name in ("Id", "Name", "Login", "Email")}


def _routes_by_base() -> dict[str, Routes]:
    both: Routes = {"GET info": _info, "GET info/me": _me}
    main = scenery.routes(scenery.ON_MAIN) | people.ROUTES | {"GET queries": queries.listing}
    for module in ("organization", "risk", "compliance"):
        main |= queries.routes(module)
    workflow = scenery.routes(scenery.ON_WORKFLOW) | events.ROUTES | queries.routes("workflow")
    return {RM: both | main, WF: both | workflow}


class Gateway:
    def __init__(self, site: Site, authority: Authority) -> None:
        self._site = site
        self._authority = authority
        self._routes = _routes_by_base()
        self.faults = Faults(self._route_named)
        self.calls = CallLog(self._route_named)

    def _route_named(self, name: str) -> str:
        known = {route.split()[1] for routes in self._routes.values() for route in routes}
        if name not in {*known, AUTHORIZE, TOKEN}:
            raise ValueError(f"Risk Manager has no route named {name!r}")
        return name

    async def handle(self, request: web.Request) -> web.StreamResponse:
        text = (await request.read()).decode(errors="replace")
        method = request.method
        if method == "POST":
            method = request.headers.get("X-HTTP-Method-Override", method)
        route, handler, ids = self._find(method, request.rel_url.raw_path)
        call = SignedCall(method, route, request.path, dict(request.query), self._site.now())
        self.calls.append(call)

        async def commit() -> web.Response:
            if route == AUTHORIZE:
                return self._authority.authorize(request.url)
            if route == TOKEN:
                is_form = request.content_type == "application/x-www-form-urlencoded"
                call.body = dict(parse_qsl(text)) if is_form else {}
                return self._authority.token(call.body)
            try:
                if handler is None:
                    raise RefusedError("InvalidApiCall", status=404)
                call.acted_as = user = self._authority.user_of(request)
                call.body = _body(request, text)
                origin = str(request.url.origin())
                return respond(
                    handler(Request(self._site, origin, user, ids, call.query, call.body))
                )
            except RefusedError as refusal:
                return respond(refusal.body, refusal.status)

        response = await self.faults.run(route, request, commit)
        call.status = response.status
        return response

    def _find(self, method: str, path: str) -> tuple[str, Handler | None, tuple[str, ...]]:
        """Of the routes that fit, the one whose fixed parts come earliest. Case is ignored."""
        if name := OAUTH_ROUTES.get((method, path.lower())):
            return name, None, ()
        base, _, rest = path.partition("/api/")
        parts = [unquote(part) for part in rest.split("/")]
        fitting = []
        for route, handler in self._routes.get(base, {}).items():
            verb, name = route.split()
            pattern = name.lower().split("/")
            if verb == method and len(pattern) == len(parts) and all(parts):
                pairs = list(zip(pattern, parts, strict=True))
                if all(wanted in ("*", part.lower()) for wanted, part in pairs):
                    ids = tuple(part for wanted, part in pairs if wanted == "*")
                    fitting.append(([it == "*" for it in pattern], (name, handler, ids)))
        return min(fitting, key=lambda it: it[0])[1] if fitting else (path, None, ())


def _body(request: web.Request, text: str) -> object:
    if request.method != "GET" and request.content_type != "application/json":
        raise RefusedError("InvalidDataObjectFormat", "Content-Type", status=415)
    try:
        return json.loads(text) if text else None
    except ValueError:
        raise RefusedError("InvalidDataObjectFormat") from None
