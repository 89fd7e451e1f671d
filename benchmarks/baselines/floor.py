"""The floor: the least that async Bolt and httpx can do with a punch. It stores nothing.

It has each of pontobot's tunings that applies, so the difference is the cost of reliability.
"""

import asyncio
import gc
import os
from typing import Any

import httpx
from aiohttp import web
from slack_bolt import BoltResponse
from slack_bolt.adapter.socket_mode.aiohttp import AsyncSocketModeHandler
from slack_bolt.async_app import AsyncApp
from slack_bolt.authorization import AuthorizeResult
from slack_sdk.web.async_client import AsyncWebClient

from benchmarks.baselines.account import cpf_by_slack_user, log_in

# One large pool would spend its time on bookkeeping.
_POOLS, _POOL_SIZE = 16, 4


class Secullum:
    def __init__(self) -> None:
        self._url = f"{os.environ['SECULLUM_API_URL']}/InclusaoPonto/Incluir"
        self._headers = log_in()
        self._slots: asyncio.LifoQueue[httpx.AsyncHTTPTransport] = asyncio.LifoQueue()
        tls = httpx.create_ssl_context()
        for _ in range(_POOLS):
            pool = httpx.AsyncHTTPTransport(verify=tls)
            for _ in range(_POOL_SIZE):
                self._slots.put_nowait(pool)

    async def punch(self, cpf: str) -> None:
        request = httpx.Request("POST", self._url, headers=self._headers, json={"Cpf": cpf})
        pool = await self._slots.get()
        try:
            await (await pool.handle_async_request(request)).aread()
        finally:
            self._slots.put_nowait(pool)


async def main() -> None:
    cpfs, secullum = cpf_by_slack_user(), Secullum()
    secret = os.environ.get("SLACK_SIGNING_SECRET")
    sending: set[asyncio.Task[None]] = set()

    async def authorize() -> AuthorizeResult:
        return AuthorizeResult(enterprise_id=None, team_id=None)

    app = AsyncApp(
        client=AsyncWebClient(base_url=os.environ["SLACK_API_URL"]),
        authorize=authorize,
        process_before_response=True,
        signing_secret=secret,
        request_verification_enabled=secret is not None,
        ignoring_self_events_enabled=False,
    )

    @app.command("/ponto")
    async def punch(body: dict[str, Any]) -> BoltResponse:
        task = asyncio.create_task(secullum.punch(cpfs[body["user_id"]]))
        sending.add(task)
        task.add_done_callback(sending.discard)
        return BoltResponse(status=200, body={"text": "Ponto enviado."})

    gc.freeze()
    if secret:
        await _serve_http(app)
    else:
        await AsyncSocketModeHandler(app, os.environ["SLACK_APP_TOKEN"]).start_async()  # type: ignore[no-untyped-call]


async def _serve_http(app: AsyncApp) -> None:
    async def ready(_: web.Request) -> web.Response:
        return web.Response()

    site = app.web_app()
    site.router.add_get("/readyz", ready)
    runner = web.AppRunner(site, access_log=None)
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", int(os.environ["PONTO_PORT"]), backlog=2048).start()
    await asyncio.Event().wait()


if __name__ == "__main__":
    asyncio.run(main())
