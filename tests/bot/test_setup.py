"""The steps of `setup`, with a script for a keyboard. tests/e2e/test_setup.py has the terminal."""

import asyncio
import os
import stat
import sys
from functools import partial

import pytest
import typer

from bot.doctor.env_file import check_env_file
from bot.env_file import ENV_FILE, read_env_file, update_env_file
from bot.setup.secullum import connect_secullum, offer_pilot
from bot.setup.slack import connect_slack, find_hr
from sandbox.process import environment_with

OVER_HTTP = partial(connect_slack, http=True)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in set(os.environ) - set(environment_with({})):
        monkeypatch.delenv(name)


@pytest.fixture
def answer(live, monkeypatch, capsys):
    """Runs a step with all of these answers, and gives the screen. `.env` lacks only `unset`."""
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)

    async def answer(step, *answers, unset=(), **settings):
        update_env_file(live.settings(**settings) | dict.fromkeys(unset, ""))
        left = list(answers)
        monkeypatch.setattr(typer, "prompt", lambda *_, **__: left.pop(0))
        await asyncio.to_thread(step)
        assert left == []
        return capsys.readouterr().out

    return answer


async def test_over_http_it_takes_what_a_clipboard_brings(live, answer):
    slack = live.slack
    screen = await answer(
        OVER_HTTP,
        *("http://ponto.example.com", "https://ponto.example.com/?a=1"),
        "https://ponto.example.com/slack/events/",
        f'SLACK_BOT_TOKEN="{slack.bot_token}"\u200b',
        *("  ", slack.bot_token, "••••••••", f"“{slack.signing_secret}”"),
        unset=["SLACK_BOT_TOKEN", "SLACK_APP_TOKEN"],
    )
    assert "Slack will call https://ponto.example.com/slack/events\n" in screen
    assert "socket_mode_enabled%22%3Afalse" in screen
    saved = read_env_file()
    assert saved["SLACK_BOT_TOKEN"] == slack.bot_token
    assert saved["SLACK_SIGNING_SECRET"] == slack.signing_secret


async def test_over_http_it_does_not_go_on_in_socket_mode(live, answer, capsys):
    with pytest.raises(typer.Exit):
        await answer(OVER_HTTP, "https://ponto.example.com", live.slack.signing_secret)
    assert "SLACK_APP_TOKEN selects Socket Mode" in capsys.readouterr().err


async def test_a_password_is_kept_as_it_is_typed(live, answer):
    password = live.secullum.account.password = "'A=${b} #c\"d\\"
    await answer(connect_secullum, live.secullum.username, password, unset=["SECULLUM_PASSWORD"])
    assert read_env_file()["SECULLUM_PASSWORD"] == password


async def test_hr_may_be_copied_from_a_mail_program(live, answer):
    ana = live.hire("Ana Ribeiro", email="ana@example.com")
    both = f'"Duarte, Helena" <{live.record(live.hr).email}>; mailto:ana@example.com'
    screen = await answer(find_hr, "ana@example.com, bruno", both, unset=["PONTO_ADMINS"])
    assert "has the e-mail bruno\n" in screen
    assert read_env_file()["PONTO_ADMINS"] == f"{live.hr.id},{ana.id}"


@pytest.mark.parametrize("typed", ["rh, Vendas", ""])
async def test_a_department_that_is_misspelt_in_the_file_is_asked_for_again(live, answer, typed):
    live.hire("Ana Ribeiro", department="Vendas")
    live.hire("Bruno Siqueira", department="Compras, Sul")
    screen = await answer(offer_pilot, "compras, sul", typed, PONTO_DEPARTMENTS="Venda")
    assert ("Did you mean Vendas?" in screen, "cannot hold a name" in screen) == (True, True)
    assert read_env_file()["PONTO_DEPARTMENTS"] == typed


async def test_with_no_terminal_it_says_what_to_do(live):
    code, _, errors = await live.cli("setup", settings=live.settings(SLACK_BOT_TOKEN=""))
    assert (code, "needs a terminal" in errors) == (1, True)


async def test_doctor_names_the_lines_that_have_no_effect(monkeypatch):
    lines = ["PONTO_STATE=SP", "PONTO_STATE=", "TIMEZONE=America/Manaus", "HTTPS_PROXI=s3cret"]
    ENV_FILE.write_text("\n".join([*lines, "PONTO_PORT=1", "NO_PROXY=*", "POSTGRES_PASSWORD=a"]))
    ENV_FILE.chmod(0o644)
    monkeypatch.setenv("PONTO_PORT", "2")
    assert [it.text async for it in check_env_file({})] == [
        f"every user of this machine may read {ENV_FILE.absolute()}. Run chmod 600 on it",
        "PONTO_STATE is in .env more than once, and only the last line counts",
        "PONTO_PORT is set in the environment too, which wins over .env",
        "HTTPS_PROXI is not a setting, and is ignored. Did you mean HTTPS_PROXY?",
        "TIMEZONE is not a setting, and is ignored. Did you mean PONTO_TIMEZONE?",
    ]


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_under_sudo_the_file_stays_its_owners():
    ENV_FILE.touch()
    os.chown(ENV_FILE, 4242, 4242)
    update_env_file({"PONTO_STATE": "SP"})
    assert (ENV_FILE.stat().st_uid, stat.S_IMODE(ENV_FILE.stat().st_mode)) == (4242, 0o600)
