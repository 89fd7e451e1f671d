"""The HTTP side: routing, authorisation, the quota, faults, and the log of calls."""

import asyncio
import contextlib
import json
from collections.abc import AsyncIterator, Iterable, Iterator
from itertools import islice
from typing import Any
from urllib.parse import parse_qsl

from aiohttp import web

from sandbox.faults import CUT, Faults
from sandbox.secullum import quota
from sandbox.secullum.bank import Bank
from sandbox.secullum.calls import Call, CallLog
from sandbox.secullum.replies import Answer, reply
from sandbox.secullum.routes import NEW_IN_2026, api_routes
from sandbox.secullum.staff import NotFoundError
from sandbox.secullum.wire import Ask, Fields, RefusedError, as_fields

API_PREFIX = "/IntegracaoExterna"
LOGIN, CLAIMS, BANKS = "Token", "ReinvidicacoesToken", "ContasSecullumExterno/ListarBancos"
WITH_CPF_SUFFIX = (
    "Funcionarios",
    "FuncionariosAfastamentos",
    "InclusaoPonto/Configuracoes",
    "InclusaoPonto/Pendencias",
)
ROWS_PER_CHUNK = 50
VAGUE = [{"Property": "", "Message": "Não foi possível concluir a operação."}]


class Gateway:
    def __init__(self, bank: Bank) -> None:
        self._bank = bank
        self._handlers = api_routes()
        self._routes = {f"/{route}".lower(): route for route in (LOGIN, CLAIMS, BANKS)}
        self._routes |= {f"{API_PREFIX}/{route}".lower(): route for _, route in self._handlers}
        self._routes |= {f"{API_PREFIX}/{route}/Cpf".lower(): route for route in WITH_CPF_SUFFIX}
        self.faults = Faults(self.route_named)
        self.calls = CallLog(self.route_named)

    def route_named(self, name: str) -> str:
        """Take a route's name or its last part, and raise for a name that could never match."""
        if name == "Pendencias":
            raise ValueError("say 'InclusaoPonto/Pendencias', or '/Pendencias' for the other one")
        wanted = name.strip("/").removesuffix("/Cpf")
        routes = set(self._routes.values())
        found = {wanted} & routes or {route for route in routes if route.endswith(f"/{wanted}")}
        if len(found) != 1:
            raise ValueError(f"{name!r} is not one of Secullum's routes: {sorted(routes)}")
        return found.pop()

    async def handle(self, request: web.Request) -> web.StreamResponse:
        path = request.path.rstrip("/")
        route = self._routes.get(path.lower(), path)
        payload = await request.read()
        call = Call(request.method, route, path, dict(request.query), self._bank.now())
        with contextlib.suppress(RefusedError):  # logged even if a fault strikes first
            call.body = _parse(payload)
        self.calls.append(call)

        async def commit() -> web.StreamResponse:
            if self._bank.latency:
                await asyncio.sleep(self._bank.latency)
            return self._answer(request, call, payload)

        try:
            response = await self.faults.run(route, request, commit)
        except asyncio.CancelledError:
            call.status = CUT
            raise
        call.status = response.status
        return response

    def _answer(self, request: web.Request, call: Call, payload: bytes) -> web.Response:
        account = self._bank.account
        if call.method == "POST" and call.route in (LOGIN, CLAIMS):
            form = Fields(dict(parse_qsl(payload.decode(errors="replace"))))
            return account.log_in(form) if call.route == LOGIN else account.claims(form)
        if call.method == "GET" and call.route == BANKS:
            return account.list_banks(request.headers)
        if not self._exists(call):
            return web.Response(status=404)
        asked = call.method, call.route
        only_in_manual = asked == ("POST", "Horarios") and self._bank.dialect.follows == "swagger"
        if asked not in self._handlers or only_in_manual:
            return web.Response(status=405)
        if not account.admits(request.headers, old_header=self._bank.old_header):
            return web.Response(status=401)
        if payload and request.content_type != "application/json":
            return web.Response(status=415)
        if call.route in quota.ROUTES:
            return self._metered(call, payload)
        return self._serve(call, payload)

    def _exists(self, call: Call) -> bool:
        if call.route == "Pendencias":
            return self._bank.special_table
        if self._bank.old_routes and (_by_cpf(call) or call.route.startswith(NEW_IN_2026)):
            return False
        return call.path.lower() in self._routes

    def _metered(self, call: Call, payload: bytes) -> web.Response:
        allowance = self._bank.quota
        if allowance.left(call.route):
            allowance.spend(1, call.route)
            response = self._serve(call, payload)
        else:
            wait = allowance.retry_after()
            response = web.Response(status=429, text="API calls quota exceeded!", headers=wait)
        response.headers.update(allowance.headers(call.route))
        return response

    def _serve(self, call: Call, payload: bytes) -> web.Response:
        self._bank.settle()
        try:
            query, body = Fields(call.query), as_fields(_parse(payload), "corpo")
            if self._bank.old_routes and call.route not in ("FonteDados", "Funcionarios"):
                query, body = (part.without("cpf", "funcionariocpf") for part in (query, body))
            handler = self._handlers[call.method, call.route]
            return _respond(handler(self._bank, Ask(query, body, _by_cpf(call))))
        except RefusedError as refusal:
            return self._refuse(call, refusal)

    def _refuse(self, call: Call, refusal: RefusedError) -> web.Response:
        dialect = self._bank.dialect
        is_about_nobody = isinstance(refusal, NotFoundError) and call.method == "GET"
        if is_about_nobody and dialect.unknown_person != "400":
            return _respond(reply(dialect.unknown_person, []))
        if dialect.refusals == "text":
            return web.Response(status=400, text=str(refusal))
        return _json(_dump(VAGUE if dialect.refusals == "vague" else refusal.errors), status=400)


def _by_cpf(call: Call) -> bool:
    return call.path.lower().endswith("/cpf")


def _parse(payload: bytes) -> Any:
    try:
        return json.loads(payload or b"{}")
    except ValueError:
        raise RefusedError("corpo", "O corpo da requisição não é um JSON válido.") from None


def _respond(answer: Answer) -> web.Response:
    if answer is None:
        return web.Response()
    if isinstance(answer, web.Response):
        return answer
    if isinstance(answer, dict):
        return _json(_dump(answer))
    rows = iter(answer)
    head = list(islice(rows, ROWS_PER_CHUNK))
    return _json(_dump(head) if len(head) < ROWS_PER_CHUNK else _stream(head, rows))


async def _stream(head: list[Any], rest: Iterator[Any]) -> AsyncIterator[bytes]:
    """Write a long list a little at a time, so that it holds up no other call."""
    yield _dump(head)[:-1]
    while rows := list(islice(rest, ROWS_PER_CHUNK)):
        yield b"," + _dump(rows)[1:-1]
        await asyncio.sleep(0)
    yield b"]"


def _dump(value: Iterable[Any]) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")


def _json(body: bytes | AsyncIterator[bytes], status: int = 200) -> web.Response:
    return web.Response(body=body, status=status, content_type="application/json", charset="utf-8")
