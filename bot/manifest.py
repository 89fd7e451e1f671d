"""The Slack app's manifest. `manifest.yml` is this, for Socket Mode and with `/risco`."""

import json
from typing import Any
from urllib.parse import quote

import yaml

from handlers.kit.scopes import MEMBER_EVENTS, MESSAGES_EVENT, MESSAGES_SCOPE, SCOPES

EVENTS_ROUTE = "/slack/events"
_EVENTS = ("app_home_opened", MESSAGES_EVENT, *MEMBER_EVENTS)
_COMMANDS = (
    {
        "command": "/ponto",
        "description": "Bata o ponto e veja suas horas",
        "usage_hint": "cheguei | horas | corrigir | férias | ajuda",
        "should_escape": True,
    },
    {
        "command": "/risco",
        "description": "Seus eventos do Módulo Risk Manager",
        "usage_hint": "conectar | eventos | ajuda",
        "should_escape": False,
    },
)


def build_manifest(*, public_url: str | None, with_risk: bool) -> dict[str, Any]:
    """Over HTTP if there is a `public_url`, and else in Socket Mode."""

    def address(key: str) -> dict[str, str]:
        return {key: public_url + EVENTS_ROUTE} if public_url else {}

    return {
        "display_information": {
            "name": "Ponto",
            "description": "Bata o ponto, veja suas horas e peça férias no Secullum Ponto Web.",
            "background_color": "#0b5c4a",
        },
        "features": {
            "app_home": {
                "home_tab_enabled": True,
                "messages_tab_enabled": True,
                "messages_tab_read_only_enabled": False,
            },
            "bot_user": {"display_name": "ponto", "always_online": True},
            "shortcuts": [
                {
                    "name": "Registrar ponto",
                    "type": "global",
                    "callback_id": "punch",
                    "description": "Registra seu ponto agora",
                }
            ],
            "slash_commands": [it | address("url") for it in _COMMANDS[: 2 if with_risk else 1]],
        },
        "oauth_config": {"scopes": {"bot": sorted({*SCOPES, MESSAGES_SCOPE})}},
        "settings": {
            "event_subscriptions": {"bot_events": list(_EVENTS), **address("request_url")},
            "interactivity": {"is_enabled": True, **address("request_url")},
            "socket_mode_enabled": public_url is None,
            "org_deploy_enabled": False,
            "token_rotation_enabled": False,
        },
    }


def as_yaml(manifest: dict[str, Any]) -> str:
    return yaml.safe_dump(manifest, allow_unicode=True, sort_keys=False, width=100)


def creation_link(manifest: dict[str, Any]) -> str:
    """Opens Slack's app creation with the manifest filled in."""
    compact = json.dumps(manifest, ensure_ascii=False, separators=(",", ":"))
    return f"https://api.slack.com/apps?new_app=1&manifest_json={quote(compact, safe='')}"
