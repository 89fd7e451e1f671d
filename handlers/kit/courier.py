"""Delivers stored notices as DMs."""

import contextlib
import logging
from collections.abc import Awaitable, Callable
from dataclasses import replace
from datetime import timedelta
from typing import Any, TypeVar

from pydantic import ValidationError

from handlers.kit.answers import Message, Rewrite, say
from handlers.kit.delivery_faults import (
    DmStuck,
    SlackSetupFault,
    dm_stuck,
    file_not_sent,
    setup_fault,
)
from handlers.kit.lockouts import CONNECT, POST
from handlers.kit.retries import STUCK_AFTER, Retries
from handlers.kit.sender import (
    TIMEOUT,
    RateLimitedError,
    Sender,
    SlackError,
    SlackRefusedError,
    SlackUnavailableError,
)
from handlers.kit.text import Languages, Translator
from ponto.core.context import Context
from ponto.core.notices import Notice
from ponto.core.worker import Worker
from ponto.people.hr import tell_hr
from store.core import notices
from store.core.errors import StoreError
from store.core.notices import NoticeRow
from store.core.transaction import Tx
from store.people import members

log = logging.getLogger(__name__)
N = TypeVar("N", bound=Notice)
Posted = tuple[str, str]  # channel and timestamp

_LEASE = TIMEOUT * 4 + timedelta(seconds=5)  # an upload takes four calls
_SLOTS = 4
_WHILE_LOCKED_OUT = timedelta(seconds=30)  # between tries, however many notices wait
_FOR_ROOM = timedelta(seconds=5)
_WORTH_REWRITING_FOR = timedelta(minutes=30)  # then the news is posted as a new message
_TOPIC = "topic:"  # starts the id of a message's first block


class UnreadableNoticeError(Exception):
    """The notice cannot be decrypted here. A replica with a newer key may be able to."""


class _NoRoomError(RateLimitedError):
    """The limit is our own: what is left of Slack's is kept for bad news."""


class Courier:
    """Sends the outbox. A notice stays until Slack confirms it, so only a lost reply repeats it."""

    def __init__(self, context: Context, sender: Sender, languages: Languages) -> None:
        self._context = context
        self._db = context.db
        self._sender = sender
        self._languages = languages
        self._retries = Retries(context, sender.lockouts)
        self._renderers: dict[str, Callable[[Translator, Any], Message]] = {}
        self._follow_ups: dict[str, Callable[[Any], Awaitable[None]]] = {}
        self._good_news: set[str] = set()  # kinds
        # Notices that were sent but could not be marked so, each with the changes still to store.
        self._unrecorded: list[tuple[NoticeRow, dict[str, Any]]] = []
        self.vetoes: list[Callable[[Tx, NoticeRow], bool]] = []  # true drops the notice
        # While one is true, good news leaves part of Slack's allowance of DMs unspent.
        self.bad_news_ahead: list[Callable[[Tx], bool]] = []
        self._is_keeping_room = False
        self.on_loss: list[Callable[[str], None]] = []  # why a notice's content was not delivered
        self.worker = Worker("courier", context.db, self._claim, self._handle, slots=_SLOTS)
        context.db.watch(notices.table, self.worker.wake)
        sender.on_lockout.append(self._tell_of_lockout)
        self.renders(SlackSetupFault, setup_fault)
        self.renders(DmStuck, dm_stuck)

    def renders(self, notice: type[N], render: Callable[[Translator, N], Message]) -> None:
        self._renderers[notice.kind] = lambda t, facts: render(t, notice.model_validate(facts))
        if notice.is_good_news:
            self._good_news.add(notice.kind)

    def follows(self, notice: type[N], act: Callable[[N], Awaitable[None]]) -> None:
        """Have `act` called after each try at such a notice, even one that is not wanted."""
        self._follow_ups[notice.kind] = lambda facts: act(notice.model_validate(facts))

    async def adopt_clicked(self, user: str, click: dict[str, Any]) -> None:
        """Record a clicked message whose posting was never confirmed, so it gets updates."""
        where = click.get("container") or {}
        channel, ts = where.get("channel_id"), where.get("message_ts")
        first = ((click.get("message") or {}).get("blocks") or [{}])[0]
        if channel and ts and (mark := first.get("block_id", "")).startswith(_TOPIC):
            topic = mark.removeprefix(_TOPIC)
            await self._db.write(lambda tx: notices.adopt(tx, user, topic, channel, ts))

    async def _tell_of_lockout(self, method: str, code: str) -> None:
        if method in (POST, CONNECT):
            return  # no DM can say it, or only the operator can mend it
        fault = SlackSetupFault(method=method, code=code)
        once = f"slack setup:{method.partition('.')[0]}:{code}"
        with contextlib.suppress(StoreError):  # it is in the log
            await self._db.write(lambda tx: tell_hr(tx, self._context, fault, once=once))

    def _claim(self, tx: Tx, limit: int) -> list[NoticeRow]:
        self._record_late(tx)
        refused_at = self._sender.lockouts.dms_refused_at
        if refused_at and tx.now < refused_at + _WHILE_LOCKED_OUT:
            return []
        kinds, followed, held = self._renderers.keys(), self._follow_ups.keys(), None
        self._is_keeping_room = not self._sender.has_posts_to_spare and any(
            may_come(tx) for may_come in self.bad_news_ahead
        )
        # A follow-up posts no DM, so it need not wait for Slack's limit on them.
        if self._sender.is_paused(POST):
            held = notices.Held(kinds, but_for_a_first_try=followed)
        elif self._is_keeping_room:
            held = notices.Held(self._good_news & followed, but_for_a_first_try=followed)
        return notices.claim(tx, kinds, limit, _LEASE, self._good_news, held)

    def _record_late(self, tx: Tx) -> None:
        """Retry marking notices as sent. Each is kept until its row reads as closed."""
        for notice, changes in list(self._unrecorded):
            if not notices.change(tx, notice, **changes):
                self._unrecorded.remove((notice, changes))

    async def _handle(self, notice: NoticeRow) -> None:
        await self._deliver(notice)
        if follow_up := self._follow_ups.get(notice.kind):
            with contextlib.suppress(ValidationError):  # the delivery has reported it
                await follow_up(notice.facts)

    async def _deliver(self, notice: NoticeRow) -> None:
        changes: dict[str, Any] = {"due_at": None}
        try:
            if posted := await self._send(notice):
                changes |= {"channel": posted[0], "message_ts": posted[1]}
        except StoreError:
            raise
        except _NoRoomError as error:
            await self._retries.put_off(notice, error)
            return
        except Exception as error:
            if isinstance(error, SlackError):
                log.warning("notice not delivered", extra={"notice": notice.id, "cause": error})
            else:
                log.exception("could not send a notice", extra={"notice": notice.id})
            if isinstance(error, SlackRefusedError) and error.is_about_recipient:
                self._count_loss("recipient_gone")
            elif await self._retries.put_off(notice, error):
                return
            else:
                self._count_loss("refused")
        try:
            await self._db.write(lambda tx: notices.change(tx, notice, **changes))
        except StoreError:
            self._unrecorded.append((notice, changes))
            raise

    async def _send(self, notice: NoticeRow) -> Posted | None:
        is_vetoed, is_superseded, member, earlier = await self._db.read(
            lambda tx: (
                self._is_vetoed(tx, notice),
                notices.is_superseded(tx, notice),
                members.get(tx, notice.recipient),
                notices.posted_on_topic(tx, notice),
            )
        )
        if is_vetoed:
            return None
        t = self._languages.of(member.reads_in if member else None)
        message = self._render(t, notice)
        rewrite = message.rewrite
        if is_superseded and rewrite is not Rewrite.NONE:
            return None
        is_stale = notice.expires_at is not None and notice.expires_at < self._context.clock.now()
        if file := message.file:
            code = None
            try:
                if not is_stale:
                    return await self._sender.post(notice.recipient, message)
            except SlackRefusedError as error:
                if not self._sender.can_dm:
                    raise
                code = error.code
            message = file_not_sent(t, file, code)
        elif is_stale:
            return None
        if notice.failures >= STUCK_AFTER and notice.failures % 2:
            # A 5xx can be about the content too, so every other try is the summary alone.
            message = message.simpler_forms()[-1]
        if notice.topic and message.blocks:
            first, *rest = message.blocks
            message = replace(message, blocks=[first | {"block_id": _TOPIC + notice.topic}, *rest])
        posted = None
        if not await self._rewrite(notice, earlier, message, rewrite):
            if rewrite is Rewrite.ONLY:
                return None
            posted = await self._post(notice, message)
        self._retries.note_delivery()
        return posted

    async def _post(self, notice: NoticeRow, message: Message) -> Posted | None:
        if self._is_keeping_room and notice.kind in self._good_news:
            raise _NoRoomError(POST, _FOR_ROOM)
        return await self._sender.post(notice.recipient, message)

    async def _rewrite(
        self, notice: NoticeRow, copies: list[Posted], message: Message, rewrite: Rewrite
    ) -> bool:
        """Edit the earlier messages on its topic. False if none could be edited."""
        rewritten, can_wait = False, rewrite in (Rewrite.ALL, Rewrite.ONLY)
        if not can_wait:
            is_prompt = rewrite is Rewrite.LATEST and self._sender.has_edits_to_spare
            copies = copies[-1:] if is_prompt else []
        for channel, ts in copies:
            try:
                await self._sender.rewrite(channel, ts, message)
                rewritten = True
            except SlackUnavailableError:
                age = self._context.clock.now() - notice.created_at
                if can_wait and age < _WORTH_REWRITING_FOR:
                    raise
            except SlackRefusedError as error:
                if can_wait and error.is_about_setup:
                    raise
                log.warning("message not rewritten", extra={"notice": notice.id, "cause": error})
        return rewritten

    def _is_vetoed(self, tx: Tx, notice: NoticeRow) -> bool:
        try:
            return any(veto(tx, notice) for veto in self.vetoes)
        except StoreError:
            raise
        except Exception:
            log.exception("could not tell if a notice is wanted", extra={"notice": notice.id})
            return False

    def _render(self, t: Translator, notice: NoticeRow) -> Message:
        if notice.facts is notices.UNREADABLE and notice.failures < STUCK_AFTER - 1:
            raise UnreadableNoticeError
        try:
            return self._renderers[notice.kind](t, notice.facts)
        except Exception:
            # One broken notice must not hold up everything after it for this person.
            log.exception("could not render a notice", extra={"notice": notice.id})
            self._count_loss("unreadable")
            return say(t("I have news that I could not display. Please check `/ponto pending`."))

    def _count_loss(self, cause: str) -> None:
        for count in self.on_loss:
            count(cause)
