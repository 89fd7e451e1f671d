"""The Slack methods that the bot calls, and the scopes that each needs."""

SCOPES_BY_METHOD = {
    "apps.connections.open": (),  # takes the app token
    "auth.test": (),
    "chat.postMessage": ("chat:write",),
    "chat.update": ("chat:write",),
    "conversations.open": ("im:write",),
    "files.completeUploadExternal": ("files:write",),
    "files.getUploadURLExternal": ("files:write",),
    "users.info": ("users:read", "users:read.email"),
    "users.list": ("users:read", "users:read.email"),
    "views.open": (),
    "views.publish": (),
    "views.update": (),
}
SCOPES = frozenset({"commands"}.union(*SCOPES_BY_METHOD.values()))
# For plain messages in the DM. The first manifest had neither, and all else works without them.
MESSAGES_SCOPE, MESSAGES_EVENT = "im:history", "message.im"
