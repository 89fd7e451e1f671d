"""What Slack refuses because of the token or a setting, and so will refuse to everybody."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

log = logging.getLogger(__name__)

TOKEN = "token"
POST = "chat.postMessage"
CONNECT = "apps.connections.open"  # takes the app's token instead

_BAD_TOKEN = frozenset(
    {
        *("invalid_auth", "not_authed", "token_revoked", "token_expired", "account_inactive"),
        *("not_allowed_token_type", "team_access_not_granted", "accesslimited"),
    }
)
NO_UPLOADS = frozenset(
    {
        *("file_uploads_disabled", "file_uploads_except_images_disabled"),
        *("file_type_not_allowed", "blocked_file_type"),
    }
)
SETUP_CODES = (
    _BAD_TOKEN
    | NO_UPLOADS
    | {"missing_scope", "messages_tab_disabled", "not_enabled", "storage_limit_reached"}
)
# A method may not be called again for days, so only a repeated refusal keeps it on the list.
_REMEMBERED_FOR = timedelta(minutes=10)


@dataclass(frozen=True)
class Lockout:
    code: str
    seen_at: datetime


class Lockouts:
    """Learnt from this process's own calls. The first call that works clears a lockout."""

    def __init__(self, now: Callable[[], datetime]) -> None:
        self._now = now
        self._seen: dict[str, Lockout] = {}

    @property
    def current(self) -> dict[str, Lockout]:
        """The current lockouts, keyed by method or `TOKEN`."""
        oldest = self._now() - _REMEMBERED_FOR
        return {name: it for name, it in self._seen.items() if name == TOKEN or it.seen_at > oldest}

    @property
    def dms_refused_at(self) -> datetime | None:
        """When Slack last refused all DMs; None if they are thought to work."""
        seen = (it.seen_at for name, it in self.current.items() if name in (TOKEN, POST))
        return max(seen, default=None)

    def note_refusal(self, method: str, code: str) -> bool:
        """Record a refusal. True if it is a new lockout of this one method."""
        is_token = code in _BAD_TOKEN and method != CONNECT
        name = TOKEN if is_token else method
        known = self.current.get(name)
        self._seen[name] = Lockout(code, self._now())
        if method == POST:
            self._seen[POST] = self._seen[name]
        if known and known.code == code:
            return False
        log.error(
            "Slack refuses SLACK_BOT_TOKEN: no DM, form or Home until it is replaced"
            if is_token
            else "Slack refuses a method to the whole app: check its settings and the workspace's",
            extra={"method": method, "code": code},
        )
        return not is_token

    def note_success(self, method: str) -> None:
        for name in (method,) if method == CONNECT else (method, TOKEN):
            if self._seen.pop(name, None):
                log.info("Slack no longer refuses", extra={"method": name})
