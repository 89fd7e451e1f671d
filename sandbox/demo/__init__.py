"""The demo: an invented company, the stand-ins, and a real bot between them."""

import asyncio
import tempfile
from collections.abc import Sequence
from pathlib import Path

from sandbox.demo.cast import Cast, assemble
from sandbox.demo.narrator import Narrator
from sandbox.demo.plain_day import StartBot, play_plain_day
from sandbox.demo.tour import play_tour
from sandbox.page import DemoPage
from sandbox.process import BotProcess, free_port
from sandbox.riskmanager import RiskManagerStandIn
from sandbox.stage import Stage

_SUGGESTIONS = [
    f"/ponto {words}"
    for words in ("bater", "hoje", "horas semana", "totais mês passado", "férias", "ajuda")
]


async def run_demo(command: Sequence[str], start_bot: StartBot, *, keep_running: bool) -> None:
    """`command` starts the bot, which is told of the stand-ins only through its settings.

    `start_bot` starts one in this process, on a clock of the demo's, for the opening scene.
    """
    narrator = Narrator()
    narrator.aside(
        "This is the real bot between stand-ins (simuladores) for the outside services, all on "
        "this machine. The company and its people are invented, and no live service is contacted."
    )
    with tempfile.TemporaryDirectory(prefix="pontobot-demo-") as folder:
        await play_plain_day(Path(folder), start_bot, narrator)
    with tempfile.TemporaryDirectory(prefix="pontobot-demo-") as folder:
        async with Stage(Path(folder)) as stage, RiskManagerStandIn() as risk:
            cast = assemble(stage, risk)
            port = free_port()
            risk.oauth.redirect_uris.append(f"http://127.0.0.1:{port}/riskmanager/callback")
            settings = (
                stage.settings(
                    PONTO_POLL_SECONDS="1",
                    PONTO_REMINDERS="users",
                    PONTO_PORT=str(port),
                    PONTO_PUBLIC_URL=f"http://127.0.0.1:{port}",
                    RISKMANAGER_OFFBOARDING="true",
                )
                | risk.settings()
            )
            async with BotProcess(command, settings, stage.folder):
                await play_tour(stage, cast, narrator)
                if keep_running:
                    await _serve_page(stage, cast, narrator)


async def _serve_page(stage: Stage, cast: Cast, narrator: Narrator) -> None:
    async def take_secullum_down(is_down: bool) -> None:
        await (stage.secullum.stop_listening() if is_down else stage.secullum.listen_again())

    stage.secullum.verdict_delay = 2  # long enough to see a punch pending
    page = DemoPage(
        stage.slack,
        cast.roles(),
        {"Secullum fora do ar": take_secullum_down},
        shortcuts={"Registrar ponto": "punch"},
        suggestions=_SUGGESTIONS,
    )
    async with page:
        narrator.aside(f"Now try it yourself at {page.url} (Ctrl-C ends the demo).")
        await asyncio.Event().wait()
