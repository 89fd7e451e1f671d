"""A bot as a process of its own, seen only from outside."""

import asyncio
import contextlib
import os
import socket
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

import aiohttp

_SETTINGS = ("SLACK_", "SECULLUM_", "PONTO_", "RISKMANAGER_", "DATABASE_URL")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def environment_with(settings: Mapping[str, str]) -> dict[str, str]:
    """Ours, without any real setting or proxy that could lead a bot away from the stand-ins."""
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.upper().startswith(_SETTINGS) and not name.upper().endswith("_PROXY")
    }
    return inherited | dict(settings)


class BotProcess:
    """It runs in `folder`, so it finds no `.env`, and it can be started again after it ends."""

    def __init__(self, command: Sequence[str], settings: Mapping[str, str], folder: Path) -> None:
        self.settings = dict(settings)
        if self.settings.get("PONTO_PORT", "0") == "0":
            self.settings["PONTO_PORT"] = str(free_port())
        self.url = f"http://127.0.0.1:{self.settings['PONTO_PORT']}"
        self._command = command
        self._folder = folder
        handle, name = tempfile.mkstemp(suffix=".log", dir=folder)
        os.close(handle)
        self._log = Path(name)
        self._process: asyncio.subprocess.Process | None = None

    async def __aenter__(self) -> Self:
        try:
            await self.start()
        except BaseException:
            await self.kill()
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.stop()

    @property
    def log(self) -> str:
        return self._log.read_text(encoding="utf-8", errors="replace")

    @property
    def pid(self) -> int:
        assert self._process is not None
        return self._process.pid

    async def start(self, *, wait: bool = True) -> None:
        self._process = await self._spawn(environment_with(self.settings))
        if wait:
            await self.ready()

    async def _spawn(self, variables: Mapping[str, str]) -> asyncio.subprocess.Process:
        with self._log.open("ab") as log:
            return await asyncio.create_subprocess_exec(
                *self._command,
                env=variables,
                cwd=self._folder,
                stdin=asyncio.subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    async def ready(self, timeout: float = 120) -> None:
        assert self._process is not None
        async with asyncio.timeout(timeout):
            while (await self.get("/readyz"))[0] != 200:
                if self._process.returncode is not None:
                    raise RuntimeError(f"The bot ended before it was ready:\n{self.log}")
                await asyncio.sleep(0.05)

    async def get(self, path: str) -> tuple[int, str]:
        """The status and the body; status 0 if nothing answers."""
        with contextlib.suppress(aiohttp.ClientError):
            async with aiohttp.request("GET", self.url + path) as response:
                return response.status, await response.text()
        return 0, ""

    async def stop(self) -> int | None:
        """SIGTERM. Gives the exit code."""
        if self._process is None:
            return None
        with contextlib.suppress(ProcessLookupError):
            self._process.terminate()
        try:
            return await asyncio.wait_for(self._process.wait(), 30)
        finally:
            await self.kill()

    async def kill(self) -> None:
        """SIGKILL."""
        if self._process is not None:
            with contextlib.suppress(ProcessLookupError):
                self._process.kill()
            await self._process.wait()
