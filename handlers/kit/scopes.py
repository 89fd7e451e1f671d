"""The Slack methods that the bot calls, and the scopes that each needs."""

from collections.abc import Mapping

EMAILS = "users:read.email"
SCOPES_BY_METHOD = {
    "apps.connections.open": (),  # takes the app token
    "auth.test": (),
    "chat.postMessage": ("chat:write",),
    "chat.update": ("chat:write",),
    "conversations.open": ("im:write",),
    "files.completeUploadExternal": ("files:write",),
    "files.getUploadURLExternal": ("files:write",),
    "users.info": ("users:read", EMAILS),
    "users.list": ("users:read", EMAILS),
    "views.open": (),
    "views.publish": (),
    "views.update": (),
}
SCOPES = frozenset({"commands"}.union(*SCOPES_BY_METHOD.values()))
# For plain messages in the DM. The first manifest had neither, and all else works without them.
MESSAGES_SCOPE, MESSAGES_EVENT = "im:history", "message.im"
# Without these, a change to an account waits for the next copy of the directory.
MEMBER_EVENTS = ("team_join", "user_change")


def missing_scopes(headers: Mapping[str, str]) -> frozenset[str]:
    """By the headers of any answer. None is missing if Slack did not say."""
    if granted := headers.get("x-oauth-scopes"):
        return (SCOPES | {MESSAGES_SCOPE}) - {scope.strip() for scope in granted.split(",")}
    return frozenset()
