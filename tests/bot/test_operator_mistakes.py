"""Set-ups that are well formed and cannot work: `doctor` names each, and `run` warns."""

import re
import shutil
import socket
import subprocess

import pytest
import yaml

from bot.doctor.findings import findings_of
from bot.doctor.secullum import check_secullum
from bot.doctor.settings import check_settings
from tests.support.world import ROOT

ALERTS = ROOT / "deploy/alerts.yml"


async def faults(check, variables):
    return [it.text async for it in findings_of(check, variables) if it.verdict.value == "fault"]


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        ({"PONTO_DEPARTMENT": "RH"}, "Did you mean PONTO_DEPARTMENTS?"),
        ({"DATABSE_URL": "sqlite:///other.db"}, "Did you mean DATABASE_URL?"),
        ({"PONTO_PUNCH_REQUIRES": "location"}, "Set PONTO_PUBLIC_URL"),
        ({"PONTO_HOST": "127.0.0.1:3000"}, "the port is PONTO_PORT"),
        ({"PONTO_PUBLIC_URL": "https://example.com/slack/events"}, "address alone"),
        ({"PONTO_PUBLIC_URL": "http://example.com", "http": True}, "Slack will not call it"),
    ],
)
async def test_a_setting_that_cannot_work_is_a_fault(world, setting, said):
    [fault] = await faults(check_settings, world.settings(**setting))
    assert said in fault


async def test_another_programs_variables_are_no_fault(world):
    others = {"SLACK_WEBHOOK_URL": "x", "SLACK_USER_TOKEN": "x", "PONTO_SERVICE_HOST": "x"}
    assert await faults(check_settings, world.settings(**others)) == []


async def test_a_port_in_use_is_a_fault_unless_the_bot_has_it(world):
    await world.start()
    assert await faults(check_settings, world.settings(PONTO_PORT=str(world.bot.port))) == []
    other = str(world.slack.api_url.split(":")[2].split("/")[0])
    [fault] = await faults(check_settings, world.settings(PONTO_PORT=other))
    assert "another program" in fault


async def test_misspellings_are_named_and_the_bot_goes_on(world, caplog):
    world.hire("Ana Ribeiro", department="Administrativo")
    wrong = {"PONTO_DEPARTMENTS": "Adminstrativo, rh"}
    [fault] = await faults(
        lambda variables: check_secullum(variables, now=world.clock), world.settings(**wrong)
    )
    assert fault.endswith("is in Adminstrativo. Did you mean Administrativo?")

    await world.start(**wrong, PONTO_CLOSINGDAY="20")
    assert fault in caplog.text
    assert "Did you mean PONTO_CLOSING_DAY?" in caplog.text


async def test_an_address_without_its_path_is_blamed_once(world):
    address = world.secullum.api_url.removesuffix("/IntegracaoExterna")
    [fault] = await faults(check_secullum, world.settings(SECULLUM_API_URL=address))
    assert ("/IntegracaoExterna" in fault, "LGPD" in fault) == (True, False)


async def test_hr_hears_once_that_e_mails_cannot_be_read(world, caplog):
    world.expects_errors = True
    world.slack.scopes.remove("users:read.email")
    await world.start()
    await world.refresh()
    assert ["users:read.email" in it.text for it in world.hr.dms] == [True]
    assert "missing_scope" in [getattr(it, "code", None) for it in caplog.records]


async def test_a_fault_that_no_restart_would_mend_has_the_code_that_stops_the_unit(world):
    unit = (ROOT / "deploy/pontobot.service").read_text(encoding="utf-8")
    arguments = re.search(r"ExecStart=\S+ (.*)", unit)[1].split()
    wrong = await world.cli(*arguments, settings=world.settings(SECULLUM_PASSWORD="hunter2"))
    assert f"RestartPreventExitStatus={wrong[0]}\n" in unit

    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        down = f"postgresql://bot@127.0.0.1:{unused.getsockname()[1]}/bot"
        assert (await world.cli(*arguments, settings=world.settings(DATABASE_URL=down)))[0] == 1


async def test_the_alerts_use_the_metrics_that_exist_and_that_the_docs_describe(world):
    await world.start()
    exposed = (await world.bot.core.metrics.scrape(world.bot.core.context.db)).decode()
    used = set(re.findall(r"pontobot_\w+", ALERTS.read_text(encoding="utf-8")))
    assert {it for it in used if f"# TYPE {it.removesuffix('_bucket')} " not in exposed} == set()
    operations = (ROOT / "docs/operations.md").read_text(encoding="utf-8")
    rules = yaml.safe_load(ALERTS.read_text(encoding="utf-8"))["groups"][0]["rules"]
    assert set(re.findall(r"`(Pontobot\w+)`", operations)) == {it["alert"] for it in rules}


@pytest.mark.skipif(not shutil.which("promtool"), reason="needs promtool, which .ci/run installs")
def test_promtool_passes_the_alerts_and_they_fire_when_they_should(tmp_path):
    def fires(alert, series, values, at, expected):
        query = f'count(ALERTS{{alertname="{alert}",alertstate="firing"}}) or vector(0)'
        check = {
            "expr": query,
            "eval_time": at,
            "exp_samples": [{"labels": "{}", "value": expected}],
        }
        return {"interval": "1m", "input_series": [{"series": series, "values": values}]} | {
            "promql_expr_test": [check]
        }

    waiting = 'pontobot_queue_age_seconds{queue="punches_to_send"}'
    lost = 'pontobot_notices_lost_total{cause="refused"}'
    quota = 'pontobot_secullum_quota_left{route="Calcular"}'
    tests = [
        fires("PontobotPunchesWaiting", waiting, "0+60x10", "6m", 1),
        fires("PontobotPunchesWaiting", waiting, "0 90 0x8", "6m", 0),
        fires("PontobotNoticesLost", lost, "_x70 1x10", "75m", 1),
        fires("PontobotNoticesLost", lost, "1x80", "75m", 0),
        fires("PontobotQuotaSpent", quota, "50x30 0x30", "60m", 1),
        fires("PontobotQuotaSpent", quota, "50x55 0x5", "60m", 0),
        fires("PontobotDown", 'up{job="pontobot"}', "1 0x5", "5m", 1),
        fires("PontobotDown", 'up{job="pontobot"}', "1x5", "5m", 0),
    ]
    file = tmp_path / "alerts_test.yml"
    file.write_text(yaml.safe_dump({"rule_files": [str(ALERTS)], "tests": tests}))
    for command in (["check", "rules", ALERTS], ["test", "rules", file]):
        done = subprocess.run(["promtool", *command], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
