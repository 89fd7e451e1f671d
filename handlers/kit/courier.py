"""Delivers stored notices as DMs."""

import logging
from collections.abc import Callable
from datetime import timedelta
from typing import Any, TypeVar

from handlers.kit.answers import Message, say
from handlers.kit.sender import TIMEOUT, RateLimitedError, Sender, SlackError, SlackRefusedError
from handlers.kit.text import Languages, Translator
from ponto.context import Context
from ponto.jobs import retry_delay
from ponto.notices import Notice
from ponto.worker import Worker
from store import members, notices
from store.errors import StoreError
from store.notices import NoticeRow
from store.transaction import Tx

log = logging.getLogger(__name__)
N = TypeVar("N", bound=Notice)

_LEASE = TIMEOUT * 4 + timedelta(seconds=5)  # an upload takes four calls
_SLOTS = 4
# Nothing will ever reach such a recipient. Any other refusal, a revoked token say, may be mended.
_UNREACHABLE = ("user_not_found", "channel_not_found", "user_disabled", "cannot_dm_bot")
_GONE = ("message_not_found", "cant_update_message", "edit_window_closed", "channel_not_found")
_AFTER_A_REFUSAL = timedelta(minutes=1)


class Courier:
    """A notice stays until Slack confirms it, so it is repeated only if that answer is lost."""

    def __init__(self, context: Context, sender: Sender, languages: Languages) -> None:
        self._db = context.db
        self._sender = sender
        self._languages = languages
        self._renderers: dict[str, Callable[[Translator, dict[str, Any]], Message]] = {}
        # Sent, but the database would not take that down; each with the changes that it is owed.
        self._unrecorded: list[tuple[NoticeRow, dict[str, Any]]] = []
        self.vetoes: list[Callable[[Tx, NoticeRow], bool]] = []  # true: it is no longer wanted
        self.worker = Worker("courier", context.db, self._claim, self._deliver, slots=_SLOTS)
        context.db.watch(notices.table, self.worker.wake)

    def renders(self, notice: type[N], render: Callable[[Translator, N], Message]) -> None:
        self._renderers[notice.kind] = lambda t, facts: render(t, notice.model_validate(facts))

    def _claim(self, tx: Tx, limit: int) -> list[NoticeRow]:
        self._record_late(tx)
        if self._sender.is_paused("chat.postMessage"):
            return []
        return notices.claim(tx, self._renderers.keys(), limit, _LEASE)

    def _record_late(self, tx: Tx) -> None:
        """Each is forgotten only once it is seen to be closed, since this commit may fail too."""
        for notice, changes in list(self._unrecorded):
            if not notices.change(tx, notice, **changes):
                self._unrecorded.remove((notice, changes))

    async def _deliver(self, notice: NoticeRow) -> None:
        changes: dict[str, Any] = {"due_at": None}
        try:
            if posted := await self._send(notice):
                changes |= {"channel": posted[0], "message_ts": posted[1]}
        except SlackError as error:
            log.warning("notice not delivered", extra={"notice": notice.id, "cause": error})
            if (delay := _retry_in(error, notice)) is not None:
                await self._db.write(lambda tx: notices.change(tx, notice, due_at=tx.now + delay))
                return
        try:
            await self._db.write(lambda tx: notices.change(tx, notice, **changes))
        except StoreError:
            self._unrecorded.append((notice, changes))
            raise

    async def _send(self, notice: NoticeRow) -> tuple[str, str] | None:
        is_unwanted, member, earlier = await self._db.read(
            lambda tx: (
                self._is_unwanted(tx, notice),
                members.get(tx, notice.recipient),
                notices.posted_on_topic(tx, notice),
            )
        )
        if is_unwanted:
            return None
        message = self._render(self._languages.of(member.locale if member else None), notice)
        if earlier and earlier.channel and earlier.message_ts:
            try:
                await self._sender.rewrite(earlier.channel, earlier.message_ts, message)
                return None
            except SlackRefusedError as error:
                if error.code not in _GONE:
                    raise
        return await self._sender.post(notice.recipient, message)

    def _is_unwanted(self, tx: Tx, notice: NoticeRow) -> bool:
        is_stale = notice.expires_at is not None and notice.expires_at < tx.now
        return is_stale or any(veto(tx, notice) for veto in self.vetoes)

    def _render(self, t: Translator, notice: NoticeRow) -> Message:
        try:
            return self._renderers[notice.kind](t, notice.facts)
        except Exception:
            # One broken notice must not hold up everything after it for this person.
            log.exception("could not render a notice", extra={"notice": notice.id})
            return say(t("I have news that I could not display. Please check `/ponto pending`."))


def _retry_in(error: SlackError, notice: NoticeRow) -> timedelta | None:
    if isinstance(error, RateLimitedError):
        return error.retry_after
    if isinstance(error, SlackRefusedError):
        return None if error.code in _UNREACHABLE or error.is_about_content else _AFTER_A_REFUSAL
    return retry_delay(notice.claims)
