import asyncio
import base64
import json
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest
from typer.testing import CliRunner

from bot.cli.riskmanager import app
from bot.doctor.findings import Verdict, findings_of
from bot.doctor.riskmanager import check_riskmanager
from riskmanager import MAX_FILE_BYTES
from sandbox.riskmanager import RiskManagerStandIn
from tests.riskmanager.table import shared_table


@pytest.fixture
async def site():
    async with RiskManagerStandIn() as site:
        yield site


@pytest.fixture
def event(site):
    return site.add_event("Revisar acessos")


@pytest.fixture
def call(site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    async def call(*words, code=0, **settings):
        env = site.settings() | {"PONTO_TIMEZONE": "America/Manaus"} | settings
        result = await asyncio.to_thread(
            CliRunner().invoke, app, ["call", *words], env=env, catch_exceptions=False
        )
        assert result.exit_code == code, result.output
        return result

    return call


def test_routes_prints_the_shared_table_with_no_settings():
    lines = CliRunner().invoke(app, ["routes"], env={"RISKMANAGER_URL": None}).stdout.splitlines()
    table = {(row["method"], row["path"], row["base"]) for row in shared_table()}
    assert sorted(tuple(line.split()[:3]) for line in lines) == sorted(table)


async def test_a_list_is_one_page_unless_all_are_asked_for(site, call):
    site.add_events(510, Urgency=5, Deadline=datetime(2026, 3, 10, 3, tzinfo=UTC))
    site.add_event("Calmo", Urgency=1)
    site.add_event("Fechado", Urgency=5, Status=2)
    words = "get", "/api/events?status=1", "--filter", "Urgency ge 4"
    page = await call(*words)
    assert len(json.loads(page.stdout)) == 10 and "--all" in page.stderr
    rows = json.loads((await call(*words, "--all")).stdout)
    assert [row["Code"] for row in rows] == list(site.events)[:510]
    assert rows[0]["Deadline"] == "2026-03-10T00:00:00-03:00"


async def test_all_prints_json_whatever_there_is(site, call):
    assert json.loads((await call("GET", "/api/events", "--all")).stdout) == []
    assert json.loads((await call("GET", "/api/events/count", "--all")).stdout) == 0
    site.add_event("\x1b[2J\x9b")
    printed = (await call("GET", "/api/events", "--all")).stdout
    assert json.loads(printed)[0]["Title"] == "\x1b[2J\x9b" and "\x9b" not in printed


async def test_the_base_can_be_chosen_where_both_have_the_route(site, call):
    await call("GET", "/api/info/me", "--base", "wf")
    assert site.workflow_url.endswith(site.calls[-1].path.removesuffix("/api/info/me"))


async def test_iso_dates_are_converted_where_they_are_surely_dates(call, event, tmp_path):
    stamp = "2026-03-10T00:00:00-03:00"
    attributes = {"revisao": stamp, "lote": "2026-03-10"}
    body = {"Title": stamp, "Description": "Ação", "Deadline": "2026-03-31"}
    body |= {"EndDate": "/Date(0)/", "CustomAttributes": attributes}
    (tmp_path / "body").write_text(json.dumps(body, ensure_ascii=False), encoding="utf-16")
    assert (
        await call("PUT", f"/api/events/{event.code}", "--body", "@body", "-y")
    ).stdout == "true\n"
    assert (event["Title"], event["Description"]) == (stamp, "Ação")
    assert event["Deadline"] == datetime(2026, 3, 31, 4, tzinfo=UTC)
    assert event["EndDate"] == datetime(1970, 1, 1, tzinfo=UTC)
    assert event["CustomAttributes"] == attributes | {"revisao": "/Date(1773111600000-0300)/"}


async def test_a_file_is_attached_unless_it_is_too_large(site, call, event, tmp_path):
    words = "POST", f"/api/events/{event.code}/attachments", "--file", "ata.pdf", "--yes"
    (tmp_path / "ata.pdf").write_bytes(bytes(MAX_FILE_BYTES + 1))
    assert "10 MB" in (await call(*words, code=1)).stderr
    assert not site.calls
    (tmp_path / "ata.pdf").write_bytes(b"%PDF\xff")
    await call(*words, "--body", '{"Comment": "Ata"}')
    [file] = event.attachments
    assert (file["FileName"], base64.b64decode(file["Data"])) == ("ata.pdf", b"%PDF\xff")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["POST", "/api/events", "--body", "{}"], "Add --yes"),
        (["DELETE", "/api/objects/ERMRisk/3"], "Add --yes"),
        (["GET", "/api/eventos"], "Unknown route"),
        (["GET", "/api/events/%2e%2e"], "No record can have that name"),
        (["GET", "/api/events/count", "--filter", "Urgency eq 5"], "takes no filter"),
        (["GET", "/api/events", "--filter", " "], "--filter is empty"),
        (["GET", "/api/events?page=2", "--all"], "leave out page"),
        (["POST", "/api/events", "-y", "--all"], "only with GET"),
        (["POST", "/api/events", "-y", "--body", "{'Title': 1}"], "Line 1 is not valid JSON"),
        (["POST", "/api/events", "-y", "--body", "[" * 200 + "]" * 200], "too deep"),
        (["POST", "/api/events", "-y", "--body", '{"Deadline": "01/02/2026"}'], "Deadline must"),
        (["POST", "/api/events", "-y", "--body", "@absent"], "Cannot read absent"),
        (["POST", "/api/events", "-y", "--file", "absent"], "Cannot read absent"),
        (["PUT", "/api/events/E1", "-y", "--file", "absent"], "takes no file"),
    ],
)
async def test_a_bad_call_gets_one_line_and_sends_nothing(site, call, words, message):
    result = await call(*words, code=1)
    assert message in result.stderr and result.stderr.count("\n") == 1
    assert not result.stdout and not site.calls


async def test_failures_say_what_became_of_the_change(site, call, event):
    words = "PUT", f"/api/events/{event.code}", "--body", '{"Comment": "Olá"}', "--yes"
    assert "RISKMANAGER_URL is not set" in (await call(*words, code=1, RISKMANAGER_URL=None)).stderr
    refused = await call(*words, code=1, RISKMANAGER_CLIENT_SECRET="wrong")
    assert "RISKMANAGER_CLIENT_SECRET" in refused.stderr
    site.faults.status(401, "events/*")
    assert "refused the token" in (await call(*words, code=1)).stderr
    site.faults.cut("events/*")
    assert "may have been made" in (await call(*words, code=1)).stderr
    site.applies_updates = False
    assert "did not apply" in (await call(*words, code=1)).stderr
    assert not event.comments


async def examine(variables):
    return [finding async for finding in findings_of(check_riskmanager, variables)]


async def test_the_doctor_only_reads(site):
    assert await examine({}) == []
    assert [it.verdict for it in await examine(site.settings())] == [Verdict.OK] * 4
    assert {call.method for call in site.calls if call.route != "Token"} == {"GET"}
    site.faults.status(403, "organization/people/count")
    finding = (await examine(site.settings()))[-1]
    assert finding.verdict is Verdict.WARNING and "people cannot be read" in finding.text


@pytest.mark.parametrize(
    ("name", "suffix"),
    [
        ("RISKMANAGER_URL", "/x"),
        ("RISKMANAGER_WORKFLOW_URL", "/x"),
        ("RISKMANAGER_CLIENT_SECRET", "x"),
        ("RISKMANAGER_CLIENT_ID", None),
    ],
)
async def test_the_doctor_names_the_setting_at_fault(site, name, suffix):
    value = site.settings()[name] + suffix if suffix else ""
    finding = (await examine(site.settings() | {name: value}))[-1]
    assert finding.verdict is Verdict.FAULT and name in finding.text
    assert site.client_secret not in finding.text


def test_the_client_is_not_imported_until_it_is_used():
    program = (
        "import sys, bot.cli, bot.cli.riskmanager, bot.doctor.riskmanager;"
        "sys.exit('riskmanager' in sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", program], cwd=Path(__file__).parents[2]).returncode
        == 0
    )
