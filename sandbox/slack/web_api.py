"""The methods of Slack's Web API, as functions from arguments to results."""

import base64
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sandbox.slack import payloads
from sandbox.slack.shapes import Json
from sandbox.slack.surfaces import File, Message, Posted, View
from sandbox.slack.user import User
from sandbox.slack.workspace import BOT_ID, BOT_USER_ID, RefusedError, Workspace

ALL_SCOPES = frozenset(
    {"commands", "chat:write", "files:write"}
    | {"im:write", "im:history", "users:read", "users:read.email"}
)
_LARGEST_PAGE = 200


@dataclass
class Upload:
    name: str
    length: int
    content: bytes | None = None


class WebApi:
    def __init__(
        self, workspace: Workspace[User], posted: Posted, scopes: set[str], url: Callable[[], str]
    ) -> None:
        self.uploads: dict[str, Upload] = {}
        self._workspace = workspace
        self._posted = posted
        self._scopes = scopes
        self._url = url
        self._methods: dict[str, tuple[Callable[[Json], Json], str | None]] = {
            "auth.test": (self._auth_test, None),
            "users.list": (self._list_users, "users:read"),
            "users.info": (self._user_info, "users:read"),
            "conversations.open": (self._open_conversation, "im:write"),
            "chat.postMessage": (self._post_message, "chat:write"),
            "chat.postEphemeral": (self._post_ephemeral, "chat:write"),
            "chat.update": (self._update_message, "chat:write"),
            "views.open": (self._open_view, None),
            "views.push": (self._push_view, None),
            "views.update": (self._update_view, None),
            "views.publish": (self._publish_view, None),
            "files.getUploadURLExternal": (self._begin_upload, "files:write"),
            "files.completeUploadExternal": (self._complete_upload, "files:write"),
        }

    def call(self, method: str, arguments: Json) -> Json:
        if method not in self._methods:
            raise RefusedError("unknown_method")
        run, scope = self._methods[method]
        if scope and scope not in self._scopes:
            provided = ",".join(sorted(self._scopes))
            raise RefusedError("missing_scope", scope, needed=scope, provided=provided)
        return run({name: _decoded(name, value) for name, value in arguments.items()})

    def _auth_test(self, _: Json) -> Json:
        team = {"url": f"{self._url()}/", "team": "Sandbox", "team_id": self._workspace.team_id}
        bot = {"user": "pontobot", "user_id": BOT_USER_ID, "bot_id": BOT_ID}
        if self._workspace.enterprise_id:
            team["enterprise_id"] = self._workspace.enterprise_id
        return {**team, **bot, "is_enterprise_install": False}

    def _list_users(self, arguments: Json) -> Json:
        workspace = self._workspace
        members = [user for user in workspace.users.values() if user.team_id == workspace.team_id]
        try:
            start = int(base64.b64decode(arguments.get("cursor", ""), validate=True) or 0)
        except ValueError:
            raise RefusedError("invalid_cursor") from None
        # Slack may return fewer than were asked for, so only the cursor tells where the end is.
        end = start + min(_count(arguments, "limit") or _LARGEST_PAGE, _LARGEST_PAGE)
        cursor = base64.b64encode(b"%d" % end).decode() if end < len(members) else ""
        page = [self._describe(user, arguments) for user in members[start:end]]
        return {"members": page, "response_metadata": {"next_cursor": cursor}}

    def _user_info(self, arguments: Json) -> Json:
        return {"user": self._describe(self._user(arguments.get("user")), arguments)}

    def _describe(self, user: User, arguments: Json) -> Json:
        with_locale = arguments.get("include_locale") in (True, "1", "true")
        described = payloads.member(user, include_locale=with_locale)
        if "users:read.email" not in self._scopes:
            described["profile"].pop("email", None)
        return described

    def _open_conversation(self, arguments: Json) -> Json:
        return {"channel": {"id": _reachable(self._user(arguments.get("users"))).channel}}

    def _post_message(self, arguments: Json) -> Json:
        user = self._addressee(arguments.get("channel"))
        return _posted(Message(user, self._workspace.admit_message(arguments)))

    def _post_ephemeral(self, arguments: Json) -> Json:
        user = self._addressee(arguments.get("channel"))
        if arguments.get("user") != user.id:
            raise RefusedError("user_not_in_channel")
        message = Message(user, self._workspace.admit_message(arguments), ephemeral=True)
        return {"message_ts": message.id}

    def _update_message(self, arguments: Json) -> Json:
        channel = str(arguments.get("channel"))
        if channel not in self._workspace.users_by_channel:
            raise RefusedError("channel_not_found")
        message = self._posted.messages.get((channel, str(arguments.get("ts"))))
        if message is None:
            raise RefusedError("message_not_found")
        message.show(self._workspace.admit_message(arguments))
        return _posted(message)

    def _open_view(self, arguments: Json) -> Json:
        view = self._workspace.admit_view(arguments.get("view"), "modal")
        user = self._workspace.spend_trigger(str(arguments.get("trigger_id")))
        user.close_modals()
        return {"view": View(user, view).as_json()}

    def _push_view(self, arguments: Json) -> Json:
        view = self._workspace.admit_view(arguments.get("view"), "modal")
        user = self._workspace.spend_trigger(str(arguments.get("trigger_id")))
        if not user.modals:
            raise RefusedError("not_found", "no modal is open")
        return {"view": View(user, view).as_json()}

    def _update_view(self, arguments: Json) -> Json:
        views = self._posted.views
        view = views.get(str(arguments.get("view_id")))
        if view is None and (external_id := arguments.get("external_id")):
            view = next(
                (v for v in views.values() if v.raw.get("external_id") == external_id), None
            )
        if view is None:
            raise RefusedError("not_found")
        return self._replace(view, arguments)

    def _publish_view(self, arguments: Json) -> Json:
        user = self._user(arguments.get("user_id"))
        if user.home_view is not None:
            return self._replace(user.home_view, arguments)
        user.home_view = View(user, self._workspace.admit_view(arguments.get("view"), "home"))
        return {"view": user.home_view.as_json()}

    def _replace(self, view: View, arguments: Json) -> Json:
        content = self._workspace.admit_view(arguments.get("view"), view.raw["type"])
        if (arguments.get("hash") or view.hash) != view.hash:
            raise RefusedError("hash_conflict")
        view.show(content)
        return {"view": view.as_json()}

    def _begin_upload(self, arguments: Json) -> Json:
        length = _count(arguments, "length")
        if not arguments.get("filename") or not length:
            raise RefusedError("invalid_arguments", "filename and a length above 0 are required")
        file_id = self._workspace.new_id("F")
        self.uploads[file_id] = Upload(arguments["filename"], length)
        return {"file_id": file_id, "upload_url": f"{self._url()}/upload/{file_id}"}

    def _complete_upload(self, arguments: Json) -> Json:
        channel = arguments.get("channel_id") or arguments.get("channels")
        if channel and channel not in self._workspace.users_by_channel:
            raise RefusedError("invalid_arguments", "channel_id must be a conversation's id")
        if not arguments.get("files"):
            raise RefusedError("invalid_arguments", "missing required field: files")
        comment = arguments.get("initial_comment")
        said = {"text": comment} if comment else {"blocks": arguments.get("blocks")}
        content = self._workspace.admit_message(said) if any(said.values()) else {}
        files = tuple(self._uploaded(each) for each in arguments["files"])
        if channel:
            Message(self._addressee(channel), content, files=files)
        return {"files": [{"id": file.id, "title": file.title} for file in files]}

    def _uploaded(self, named: Json) -> File:
        upload = self.uploads.pop(str(named.get("id")), None)
        if upload is None or upload.content is None:
            raise RefusedError("file_not_found")
        return File(named["id"], upload.name, named.get("title") or upload.name, upload.content)

    def _user(self, user_id: Any) -> User:
        if str(user_id) not in self._workspace.users:
            raise RefusedError("user_not_found", str(user_id))
        return self._workspace.users[user_id]

    def _addressee(self, channel: Any) -> User:
        workspace = self._workspace
        user = workspace.users_by_channel.get(str(channel)) or workspace.users.get(str(channel))
        if user is None:
            raise RefusedError("channel_not_found", str(channel))
        return _reachable(user)


def _reachable(user: User) -> User:
    if user.deleted:
        raise RefusedError("user_disabled", user.id)
    if user.is_bot:
        raise RefusedError("cannot_dm_bot", user.id)
    return user


def _posted(message: Message) -> Json:
    return {"channel": message.owner.channel, "ts": message.id, "message": message.as_json()}


def _count(arguments: Json, name: str) -> int:
    if not str(arguments.get(name, 0)).isdecimal():
        raise RefusedError("invalid_arguments", f"{name} must be a whole number")
    return int(arguments.get(name, 0))


def _decoded(name: str, value: Any) -> Any:
    """In a form, structured arguments come as JSON text."""
    if name not in ("blocks", "view", "files") or not isinstance(value, str):
        return value
    try:
        return json.loads(value)
    except ValueError:
        error = "invalid_blocks_format" if name == "blocks" else "invalid_arguments"
        raise RefusedError(error, f"{name} is not JSON") from None
