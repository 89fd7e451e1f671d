"""A missing or wrong setting is one line that names it, from `run` and from `doctor`."""

import asyncio

import pytest

WRONG = {
    "SLACK_BOT_TOKEN": "xoxb-revoked",
    "SLACK_APP_TOKEN": "xapp-revoked",
    "SECULLUM_PASSWORD": "hunter2",
    "SECULLUM_BANK": "No such bank",
    "DATABASE_URL": "sqlite:///no/such/folder/pontobot.db",
    "PONTO_ADMINS": "",
    "PONTO_REMINDER_MINUTES": "soon",
    "PONTO_TEAM_DIGEST_TIME": "25:00",
}


@pytest.mark.parametrize(("name", "value"), WRONG.items())
async def test_a_wrong_setting_is_named(live, name, value):
    live.expects_refusals = True
    settings = live.settings(**{name: value})
    (code, output, errors), (verdict, report, crash) = await asyncio.gather(
        live.cli("run", settings=settings), live.cli("doctor", settings=settings)
    )

    [line] = [line for line in (output + errors).splitlines() if not line.startswith("{")]
    assert (code, verdict, crash) == (1, 1, "")
    assert name in line
    assert any(line.startswith("fault") and name in line for line in report.splitlines())
    assert "hunter2" not in errors + report


async def test_a_database_is_not_opened_with_another_key_or_on_a_busy_port(live):
    bot = await live.start()
    for name, value in [("PONTO_SECRET_KEY", "x" * 32), ("PONTO_PORT", bot.settings["PONTO_PORT"])]:
        code, _, errors = await live.cli("run", settings=live.settings(**{name: value}))
        assert (code, len(errors.splitlines())) == (1, 1)
        assert name in errors


async def test_doctor_passes_a_sound_set_up_read_from_a_windows_env_file(live):
    lines = [f'{name}="{value}"' for name, value in live.settings().items()]
    (live.folder / ".env").write_bytes("\r\n".join(lines).encode("utf-8-sig"))
    (live.folder / ".env").chmod(0o600)

    code, report, _ = await live.cli("doctor", settings={}, cold=True)

    assert code == 0, report
    assert {line.split()[0] for line in report.splitlines()} == {"ok"}
    assert not (live.folder / "pontobot.db").exists()


async def test_doctor_says_what_the_first_manifest_lacks_and_still_passes(live):
    live.slack.scopes.discard("im:history")
    code, report, _ = await live.cli("doctor")
    assert code == 0
    assert "the scope im:history and the bot event message.im" in report


async def test_doctor_names_a_missing_scope(live):
    live.slack.scopes.discard("files:write")
    code, report, _ = await live.cli("doctor")
    assert code == 1
    assert "lacks the scopes files:write" in report
