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
