"""`pontobot` as a real process, without the second of imports that each would begin with.

It is forked from a server that has imported the program and run none of it. It has its own
environment, folder, signals and exit code. A fork cannot show that an import is missing, so some
tests start `cold`, and so do those of the wheel, the demo and the benchmarks.
"""

import asyncio
import multiprocessing
import multiprocessing.connection
import multiprocessing.forkserver
import os
import signal
import sys
import tempfile
from pathlib import Path

from sandbox.process import BotProcess, environment_with

ROOT = Path(__file__).parents[2]
PONTOBOT = [sys.executable, "-m", "bot"]


class Fork:
    """As much of `asyncio.subprocess.Process` as the tests use. It appends to the two files."""

    def __init__(self, arguments, variables, folder, output, errors):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([__name__, "tests.support.preloaded"])
        given = (arguments, variables, folder, output, errors)
        self._process = context.Process(target=_enter, args=given, daemon=True)
        self._process.start()
        self.pid = self._process.pid
        self.terminate, self.kill = self._process.terminate, self._process.kill

    @property
    def returncode(self):
        return self._process.exitcode

    def send_signal(self, number):
        os.kill(self.pid, number)

    async def wait(self):
        await asyncio.to_thread(multiprocessing.connection.wait, [self._process.sentinel])
        self._process.join()
        return self.returncode


def _enter(*given):
    from tests.support.preloaded import become_pontobot  # only the server should load that

    become_pontobot(*given)


class ForkedBot(BotProcess):
    async def _spawn(self, variables):
        arguments = self._command[len(PONTOBOT) :]
        return Fork(arguments, variables, self._folder, self._log, self._log)


async def run_pontobot(arguments, settings, folder, *, cold=False, interrupt_after=None):
    """Gives the exit code, the output and the errors. `interrupt_after` is awaited, then Ctrl-C."""
    variables = environment_with(settings | {"PYTHONPATH": str(ROOT)})
    with tempfile.TemporaryDirectory() as scratch:
        files = Path(scratch, "output"), Path(scratch, "errors")
        if cold:
            process = await _cold_start(arguments, variables, folder, *files)
        else:
            process = Fork(arguments, variables, folder, *files)
        try:
            if interrupt_after:
                await interrupt_after
                process.send_signal(signal.SIGINT)
            code = await process.wait()
        finally:
            if process.returncode is None:
                process.kill()
        return code, *(file.read_bytes().decode() for file in files)


async def _cold_start(arguments, variables, folder, output, errors):
    with output.open("ab") as stdout, errors.open("ab") as stderr:
        return await asyncio.create_subprocess_exec(
            *PONTOBOT,
            *arguments,
            env=variables,
            cwd=folder,
            stdin=asyncio.subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
        )


def pytest_unconfigure():
    """Wait for the server, or the CPU of its forks would be missing from `time make test`."""
    for process in multiprocessing.active_children():
        process.kill()
    multiprocessing.forkserver._forkserver._stop()
