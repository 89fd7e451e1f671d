"""The bodies that Slack sends when a person does something."""

import html

from sandbox.slack.shapes import Json
from sandbox.slack.surfaces import Message, Surface, View
from sandbox.slack.workspace import APP_ID, BOT_USER_ID, Account

_APP = {"token": "verification-token", "api_app_id": APP_ID}
_DOMAIN = "sandbox"


def _enterprise(user: Account) -> Json | None:
    enterprise_id = user.workspace.enterprise_id
    return {"id": enterprise_id, "name": "Sandbox Grid"} if enterprise_id else None


def command(user: Account, typed: str, *, escape: bool) -> Json:
    name, _, text = typed.partition(" ")
    return {
        **_APP,
        "team_id": user.team_id,
        "team_domain": _DOMAIN,
        "channel_id": user.channel,
        "channel_name": "directmessage",
        "user_id": user.id,
        "user_name": user.handle,
        "command": name,
        "text": html.escape(text, quote=False) if escape else text,
        "is_enterprise_install": "false",
        **{f"enterprise_{key}": value for key, value in (_enterprise(user) or {}).items()},
        "trigger_id": user.workspace.new_trigger(user),
    }


def interaction(user: Account, kind: str, **details: object) -> Json:
    return {
        **_APP,
        "type": kind,
        "user": {
            "id": user.id,
            "username": user.handle,
            "name": user.handle,
            "team_id": user.other_team_id or user.team_id,
        },
        "team": {"id": user.workspace.team_id, "domain": _DOMAIN},
        "enterprise": _enterprise(user),
        "is_enterprise_install": False,
        "trigger_id": user.workspace.new_trigger(user),
        **details,
    }


def block_action(user: Account, surface: Surface, action: Json) -> Json:
    payload = interaction(
        user, "block_actions", actions=[{**action, "action_ts": user.workspace.new_ts()}]
    )
    if isinstance(surface, View):
        payload["container"] = {"type": "view", "view_id": surface.id}
        payload["view"] = surface.as_json()
    elif isinstance(surface, Message):
        payload["container"] = {
            "type": "message",
            "message_ts": surface.id,
            "channel_id": surface.owner.channel,
            "is_ephemeral": surface.ephemeral,
        }
        payload["channel"] = {"id": surface.owner.channel, "name": "directmessage"}
        payload["state"] = surface.state
        if not surface.ephemeral:  # Slack keeps no copy of an ephemeral message
            payload["message"] = surface.as_json()
    return payload


def home_opened(user: Account, tab: str, home: View | None) -> Json:
    workspace = user.workspace
    event: Json = {
        "type": "app_home_opened",
        "user": user.id,
        "channel": user.channel,
        "tab": tab,
        "event_ts": workspace.new_ts(),
    }
    if home and tab == "home":
        event["view"] = home.as_json()
    return _event(user, event)


def message(user: Account, /, ts: str, **content: object) -> Json:
    """Something happened in the app's DM. `content` says what, and who did it."""
    where = {"channel": user.channel, "channel_type": "im"}
    return _event(user, {"type": "message", "ts": ts, "event_ts": ts, **where, **content})


def member_event(user: Account, kind: str) -> Json:
    """`team_join` or `user_change`, whose `user` is the whole object and not an id."""
    return _event(user, {"type": kind, "user": member(user, include_locale=False)})


def _event(user: Account, event: Json) -> Json:
    workspace = user.workspace
    installation = {
        "enterprise_id": workspace.enterprise_id,
        "team_id": workspace.team_id,
        "user_id": BOT_USER_ID,
        "is_bot": True,
    }
    return {
        **_APP,
        "type": "event_callback",
        "team_id": workspace.team_id,
        "event": event,
        "event_id": workspace.new_id("Ev"),
        "event_time": int(workspace.clock()),
        "authorizations": [{**installation, "is_enterprise_install": False}],
        "is_ext_shared_channel": False,
    }


def member(user: Account, *, include_locale: bool) -> Json:
    """A person as `users.info` and `users.list` describe them."""
    profile = {"real_name": user.name, "display_name": user.name, "team": user.team_id}
    described: Json = {
        "id": user.id,
        "team_id": user.other_team_id or user.team_id,
        "name": user.handle,
        "real_name": user.name,
        "deleted": user.deleted,
        "is_bot": user.is_bot,
        "is_app_user": False,
        "is_restricted": user.guest,
        "is_ultra_restricted": False,
        "tz": "America/Sao_Paulo",
        "profile": profile,
    }
    if user.email is not None:
        profile["email"] = user.email
    if user.email_confirmed is not None:
        described["is_email_confirmed"] = user.email_confirmed
    if user.workspace.enterprise_id:
        described["enterprise_user"] = {
            "id": user.id,
            "enterprise_id": user.workspace.enterprise_id,
            "teams": [team for team in (user.team_id, user.other_team_id) if team],
        }
    elif user.team_id != user.workspace.team_id:
        described["is_stranger"] = True
    if include_locale:
        described["locale"] = user.locale
    return described
