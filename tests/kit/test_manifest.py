"""manifest.yml asks for what the code uses, and nothing more."""

import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

from bot.cli.manifest import manifest_for
from handlers.kit.scopes import (
    MEMBER_EVENTS,
    MESSAGES_EVENT,
    MESSAGES_SCOPE,
    SCOPES,
    SCOPES_BY_METHOD,
)

ROOT = Path(__file__).parents[2]
SCHEMA = ROOT.parent / "shared/reference/slack/manifest.schema.1.0.0.json"
METHOD = r'\.(?:call|_with_fallback)\(\s*"([a-z]+\.[\w.]+)"'


@pytest.fixture
def manifest():
    return yaml.safe_load((ROOT / "manifest.yml").read_text(encoding="utf-8"))


@pytest.mark.skipif(not SCHEMA.exists(), reason="Slack's manifest schema is not in ../shared")
def test_it_passes_slacks_schema(manifest):
    jsonschema.validate(manifest, json.loads(SCHEMA.read_text(encoding="utf-8")))


def test_its_scopes_are_those_of_the_methods_that_the_code_calls(manifest):
    sources = [path for folder in ("bot", "handlers") for path in (ROOT / folder).rglob("*.py")]
    called = {
        method
        for path in sources
        if path.name != "scopes.py"
        for method in re.findall(METHOD, path.read_text(encoding="utf-8"))
    }
    assert called == set(SCOPES_BY_METHOD)
    assert set(manifest["oauth_config"]["scopes"]["bot"]) == {*SCOPES, MESSAGES_SCOPE}


async def test_its_shortcuts_and_events_are_those_that_have_routes(manifest, world):
    await world.start()
    routes, features = world.bot.core.routes, manifest["features"]
    assert {it["callback_id"] for it in features["shortcuts"]} == set(routes.shortcuts)
    events = manifest["settings"]["event_subscriptions"]["bot_events"]
    assert set(events) == {*routes.events, MESSAGES_EVENT, *MEMBER_EVENTS}
    for command in features["slash_commands"]:
        assert "Não entendi" not in (await world.say(world.hr, f"{command['command']} ajuda")).text


async def test_it_is_what_the_command_prints(world):
    printed = await world.cli("manifest", "--risk", settings={})
    assert printed == (0, (ROOT / "manifest.yml").read_text(encoding="utf-8"), "")


def test_the_settings_choose_the_transport_and_the_commands():
    settings = {"SLACK_SIGNING_SECRET": "secret", "PONTO_PUBLIC_URL": "https://ponto.example.com/"}
    built = manifest_for(settings)
    [command], options = built["features"]["slash_commands"], built["settings"]
    addresses = (options[it]["request_url"] for it in ("interactivity", "event_subscriptions"))
    assert {command["url"], *addresses} == {"https://ponto.example.com/slack/events"}
    assert not options["socket_mode_enabled"]
    if SCHEMA.exists():
        jsonschema.validate(built, json.loads(SCHEMA.read_text(encoding="utf-8")))
