import importlib
import os
import pkgutil
import re
from pathlib import Path

import pytest

import bot
from bot.settings import Settings, SettingsError, SettingsGroup, environment, load

ROOT = Path(__file__).parents[2]
SOUND = {
    "SLACK_BOT_TOKEN": "xoxb-1",
    "SLACK_APP_TOKEN": "xapp-1",
    "SECULLUM_USERNAME": "integration@example.com",
    "SECULLUM_PASSWORD": "Coração ${HOME} #1",
    "PONTO_SECRET_KEY": "k" * 32,
    "PONTO_ADMINS": "U1, W2,",
}


@pytest.fixture
def env_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", {})
    return tmp_path / ".env"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("line", ['{}="{}"', "export {} = '{}'  "])
def test_an_env_file_reads_the_same_however_it_was_saved(env_file, encoding, newline, line):
    lines = [line.format(*item) for item in SOUND.items()]
    env_file.write_bytes(newline.join([*lines, "", "# done", "SECULLUM_BANK="]).encode(encoding))
    assert load(Settings) == load(Settings, SOUND)
    assert load(Settings).secullum_password.get_secret_value() == SOUND["SECULLUM_PASSWORD"]
    assert load(Settings).ponto_admins == ("U1", "W2")


@pytest.mark.parametrize("written", ["HOME; VIAGEM", '"HOME\n VIAGEM"', '["HOME", "VIAGEM"]'])
def test_a_list_may_be_written_in_several_ways(env_file, written):
    env_file.write_text(f"PONTO_WORK_CODES={written}")
    assert load(Settings, SOUND | environment()).ponto_work_codes == ("HOME", "VIAGEM")


@pytest.mark.parametrize("written", ["25/01 20/11", "Rio=24/12 a 26/12", "2027-02-08 e 2027-02-09"])
def test_a_second_date_is_not_taken_for_a_holidays_name(written):
    with pytest.raises(SettingsError, match=r"PONTO_HOLIDAYS .* has several dates"):
        load(Settings, SOUND | {"PONTO_HOLIDAYS": written})


def test_the_environment_wins_over_the_file(env_file):
    env_file.write_text("PONTO_PORT=1\nPONTO_HOST=file")
    os.environ["PONTO_PORT"] = "2"
    assert (environment()["PONTO_PORT"], environment()["PONTO_HOST"]) == ("2", "file")


def test_an_unreadable_line_is_given_by_its_number(env_file):
    env_file.write_text('A=1\n\n\nSECULLUM_PASSWORD="hunter2\n')
    with pytest.raises(SettingsError, match="line 4") as error:
        environment()
    assert "hunter2" not in str(error.value)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SLACK_BOT_TOKEN", ""),
        ("SLACK_BOT_TOKEN", "xapp-hunter2"),
        ("SLACK_APP_TOKEN", " "),
        ("SLACK_API_URL", "slack"),
        ("SECULLUM_API_URL", "http://127.0.0.1:port"),
        ("PONTO_SECRET_KEY", "hunter2"),
        ("PONTO_ADMINS", "@helena"),
        ("PONTO_ADMINS", ","),
        ("PONTO_TIMEZONE", "Brasilia"),
        ("PONTO_TIMEZONE", "America"),
        ("PONTO_PORT", "70000"),
        ("PONTO_POLL_SECONDS", "0.5"),
        ("PONTO_POLL_SECONDS", "nan"),
        ("PONTO_OFFLINE_PUNCHES", "talvez"),
        ("PONTO_PUNCH_REQUIRES", "selfie"),
        ("PONTO_CLOSING_DAY", "32"),
        ("PONTO_STATE", "XX"),
        ("PONTO_HOLIDAYS", "31/02"),
        ("DATABASE_URL", "mysql://u:hunter2@127.0.0.1/d"),
    ],
)
def test_a_wrong_value_is_one_line_that_names_the_setting(name, value):
    with pytest.raises(SettingsError, match=name) as error:
        load(Settings, SOUND | {name: value})
    assert "\n" not in str(error.value)
    assert "hunter2" not in str(error.value)


def groups(base=SettingsGroup):
    return [group for child in base.__subclasses__() for group in (child, *groups(child))]


@pytest.mark.parametrize("page", ["docs/settings.md", ".env.example"])
def test_every_setting_is_documented_and_no_other(page):
    for module in pkgutil.walk_packages(bot.__path__, "bot."):  # features declare their own
        if module.name != "bot.__main__":
            importlib.import_module(module.name)
    declared = {name.upper() for group in groups() for name in group.model_fields}
    pattern = r"\b(?:SLACK|SECULLUM|PONTO|RISKMANAGER|DATABASE)_[A-Z_]+"
    assert set(re.findall(pattern, (ROOT / page).read_text(encoding="utf-8"))) == declared
