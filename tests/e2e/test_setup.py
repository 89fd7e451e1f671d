"""`pontobot setup` in a real terminal, from an installed wheel, through to a first punch."""

import asyncio
import io
import json
import re
import signal
import stat
from urllib.parse import unquote

import pexpect
from dotenv import dotenv_values

from sandbox.process import BotProcess, environment_with, free_port

ADDRESSES = ("SLACK_API_URL", "SECULLUM_AUTH_URL", "SECULLUM_API_URL")
CTRL_C = "\x03"


async def converse(installed, folder, *turns):
    """Each turn is what to wait for, and what to type then. Gives the exit code and the screen."""

    def drive():
        variables = environment_with({"PYTHONPATH": str(installed), "NO_COLOR": "1"})
        command = str(installed / "bin/pontobot")
        with pexpect.spawn(
            command,
            ["setup"],
            cwd=folder,
            env=variables,
            encoding="utf-8",
            timeout=120,
            # Tests that run in the background inherit a Ctrl-C that is ignored.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as terminal:
            terminal.logfile_read = screen = io.StringIO()
            for awaited, typed in turns:
                assert terminal.expect_exact([awaited, pexpect.EOF]) == 0, screen.getvalue()
                terminal.send(typed if typed == CTRL_C else f"{typed}\n")
            terminal.expect(pexpect.EOF)
        return terminal.exitstatus, screen.getvalue()

    return await asyncio.to_thread(drive)


async def test_from_an_installed_wheel_to_a_first_punch(live, installed):
    slack, secullum, env_file = live.slack, live.secullum, live.folder / ".env"
    live.expects_refusals = True
    secullum.account.password = "it's $ecret #1 \\n"
    other_bank = secullum.add_bank("Aurora Filial")
    ana = live.hire("Ana Ribeiro", department="Vendas")
    live.hire("Bruno Siqueira", department="Vendas", email="")
    kept = [f"{name}={live.settings()[name]}" for name in ADDRESSES]
    kept += ["", "# Não mexer", f"PONTO_PORT={(port := free_port())}", "PONTO_POLL_SECONDS=1"]
    env_file.write_bytes("\r\n".join([*kept, "SLACK_BOT_TOKEN="]).encode("utf-16"))

    code, first = await converse(
        installed,
        live.folder,
        ("Bot token", slack.app_token),
        ("Bot token", "xoxb-revoked"),
        ("Bot token", f" {slack.bot_token} "),
        ("App-level token", slack.app_token),
        ("The account's e-mail", secullum.username),
        ("Its password", "hunter2"),
        ("The account's e-mail", CTRL_C),
    )
    assert (code, "Run `pontobot setup` again" in first) == (1, True)
    link = re.search(r"new_app=1&manifest_json=(\S+)", first)[1]
    assert json.loads(unquote(link))["settings"]["socket_mode_enabled"]
    for refusal in ("must start with xoxb-", "invalid_auth", "refused by Secullum"):
        assert refusal in first

    code, second = await converse(
        installed,
        live.folder,
        ("The account's e-mail", secullum.username),
        ("Its password", secullum.password),
        ("Which bank", "1"),
        ("Which bank", "2"),
        ("HR's e-mails", "nobody@example.com"),
        ("HR's e-mails", live.record(live.hr).email.upper()),
        ("A department", "Venda"),
        ("A department", "vendas"),
    )
    assert code == 0, second
    assert f"1. {other_bank.name}" in second
    assert "Did you mean Vendas?" in second
    assert "1 of 2 people will be linked" in second
    assert "No e-mail in Secullum (Bruno Siqueira)" in second
    saved = dotenv_values(env_file, interpolate=False)
    secrets = (slack.bot_token, slack.app_token, secullum.password, saved["PONTO_SECRET_KEY"])
    assert [secret for secret in secrets if secret in first + second] == []
    assert env_file.read_text(encoding="utf-8").splitlines()[: len(kept)] == kept
    assert stat.S_IMODE(env_file.stat().st_mode) == 0o600
    assert (live.hr.dms, list(live.folder.glob("*.db"))) == ([], [])

    before = env_file.read_bytes()
    assert (await converse(installed, live.folder))[0] == 0
    assert env_file.read_bytes() == before

    variables = {"PYTHONPATH": str(installed), "PONTO_PORT": str(port)}
    async with BotProcess([str(installed / "bin/pontobot"), "run"], variables, live.folder):
        await ana.command("/ponto bater")
        await ana.dm("aceito")
    assert len(live.punches(ana)) == 1
