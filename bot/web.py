"""The web server: Slack's endpoint, the probes, the metrics and the features' pages."""

import os
from collections.abc import Awaitable, Callable

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST

from bot.settings import SettingsError
from bot.transport import LARGEST_BODY, SlackEndpoint
from bot.wiring.core import Core

Probe = Callable[[], Awaitable[str | None]]  # what is wrong, if anything


async def start_web(
    core: Core, endpoint: SlackEndpoint, *, health: Probe, readiness: Probe
) -> web.AppRunner:
    async def metrics(_request: web.Request) -> web.Response:
        body = await core.metrics.scrape(core.context.db)
        return web.Response(body=body, headers={"Content-Type": CONTENT_TYPE_LATEST})

    app = web.Application(client_max_size=LARGEST_BODY)
    app.add_routes(
        [
            web.post("/slack/events", endpoint.handle),
            web.get("/healthz", _answering(health)),
            web.get("/readyz", _answering(readiness)),
            web.get("/metrics", metrics),
            *core.pages,
        ]
    )
    # Nobody whom we serve compresses a request, and unpacking a stranger's would stall the bot.
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=3, auto_decompress=False)
    await runner.setup()
    host, port = core.settings.ponto_host, core.settings.ponto_port
    try:
        await web.TCPSite(runner, host, port, backlog=2048).start()
    except (OSError, UnicodeError) as error:
        await runner.cleanup()
        code = getattr(error, "errno", None) or 0
        cause = os.strerror(code) if code > 0 else "no such address"
        raise SettingsError(
            f"PONTO_HOST, PONTO_PORT: cannot listen on {host}:{port}: {cause}"
        ) from None
    return runner


def _answering(probe: Probe) -> Callable[[web.Request], Awaitable[web.Response]]:
    async def handler(_request: web.Request) -> web.Response:
        problem = await probe()
        return web.Response(text=problem or "ok", status=503 if problem else 200)

    return handler
