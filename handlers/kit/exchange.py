"""Gets an answer to the person: in the ack if it is ready in time, else by the next best way."""

import asyncio
import contextlib
import json
import logging
from dataclasses import replace
from typing import Any

from handlers.kit.answers import Answer, FormErrors, Message, Modal, say
from handlers.kit.blocks import plain, section
from handlers.kit.delivery_faults import with_dm_warning
from handlers.kit.redraws import Redraws, ShownAt
from handlers.kit.routes import Route
from handlers.kit.sender import RateLimitedError, Sender, SlackError, SlackRefusedError
from handlers.kit.text import Translator

log = logging.getLogger(__name__)

# Seconds. Slack allows three from when it sent the request.
_QUICK_ACK = 0.8
_LAST_ACK = 2.5
_ACK_IN_FLIGHT = 0.5
_LONGEST_PAUSE = 60
# Bytes of JSON. Socket Mode drops an ack of over 20,480 with its envelope, or closes the socket.
_LARGEST_ACK = 20_000


class Exchange:
    """An event, which has nowhere to answer. The other kinds of request build on it."""

    def __init__(
        self,
        sender: Sender,
        redraws: Redraws,
        route: Route,
        *,
        body: dict[str, Any],
        user: str,
        t: Translator,
    ) -> None:
        self.t = t
        self.ack: asyncio.Future[dict[str, Any]] = asyncio.get_running_loop().create_future()
        self.shown_at: ShownAt | None = None  # where its answer can be rewritten, if anywhere
        self._sender = sender
        self._redraws = redraws
        self._turn = redraws.next_turn()
        self._route = route
        self._body = body
        self._user = user
        view = body.get("view") or {}
        self._modal_id: str | None = view.get("id") if view.get("type") == "modal" else None
        # A submission's ack changes the view, and Slack does not tell us the new hash.
        is_click_in_modal = self._modal_id and body.get("type") == "block_actions"
        self._hash: str | None = view.get("hash") if is_click_in_modal else None
        self._trigger: str | None = body.get("trigger_id")
        self._showing = asyncio.Lock()

    @property
    def ack_within(self) -> float:
        return 0

    async def stall(self) -> None:
        """Ack now. A placeholder must not cover an answer that has just arrived."""
        if not self.ack.done():
            await self._ask_to_wait()

    async def _ask_to_wait(self) -> None:
        self._acknowledge({})

    async def answer(self, answer: Answer, *, is_error: bool = False) -> None:
        self._acknowledge({})

    async def _show(self, modal: Modal) -> bool:
        """Open a modal, or change the one that is open. False if the person still needs telling."""
        async with self._showing:
            try:
                if self._modal_id:
                    # The result of an action must always be shown; a plain redraw is dropped for a
                    # newer view.
                    is_redraw = self._route.is_query or modal.form is not None
                    return await self._update(self._modal_id, modal) or is_redraw
                if trigger := self._trigger:
                    self._trigger = None
                    opened = await self._sender.call(
                        "views.open", trigger_id=trigger, view=modal.payload()
                    )
                    self._modal_id = opened["view"]["id"]
                    return True
            except SlackError as error:
                log.warning("could not show a modal", extra={"cause": error})
            return False

    async def _update(self, modal_id: str, modal: Modal) -> bool:
        """Update the modal. False if it has changed or been closed since the click."""
        try:
            return await self._redraws.update(
                modal_id, modal.payload(), seen=self._hash, turn=self._turn
            )
        except SlackRefusedError as error:
            if self._hash and error.code == "not_found":
                return False
            raise

    def _acknowledge(self, payload: dict[str, Any]) -> bool:
        """Put the payload in the ack. False if it is too late or too large."""
        if self.ack.done() or len(json.dumps(payload)) > _LARGEST_ACK:
            return False
        self.ack.set_result(payload)
        return True

    def _as_modal(self, message: Message) -> Modal:
        t = self.t
        return Modal(t("Time clock"), message.fallback or message.blocks, close=t("Close"))

    async def _deliver(self, answer: Answer) -> None:
        """Deliver after the ack: by the open modal, the response URL, a new modal or a DM."""
        t = self.t
        if isinstance(answer, Modal):
            if await self._show(answer):
                return
            answer = say(t("I could not open the form. Please try again."))
            if not self._sender.can_dm:
                answer = with_dm_warning(t, answer)
        if not isinstance(answer, Message):
            return
        if answer.opens and await self._show(answer.opens):
            if "response_url" in self._body:
                await self._sender.respond(self._body["response_url"], answer)
            return
        async with self._showing:  # let a "loading" modal finish opening
            response_url = self._body.get("response_url")
        if (self._modal_id or not response_url) and await self._show(self._as_modal(answer)):
            return
        if response_url:
            with contextlib.suppress(SlackError):
                await self._sender.respond(response_url, answer)
                # After a click, the URL rewrites the clicked message and not one that it added.
                self.shown_at = response_url if answer.replaces else None
                return
        self.shown_at = await self._sender.post(self._user, answer)


class ClickExchange(Exchange):
    """A button or a shortcut. Its ack shows nothing, and a punch's waits for the commit."""

    @property
    def ack_within(self) -> float:
        return _LAST_ACK if self._route.is_punch else _QUICK_ACK

    async def _ask_to_wait(self) -> None:
        t = self.t
        self._acknowledge({})
        if self._route.opens_form and not self._modal_id:
            await self._show(Modal(t("Time clock"), [section(t("Loading…"))], close=t("Close")))

    async def answer(self, answer: Answer, *, is_error: bool = False) -> None:
        self._acknowledge({})
        await self._deliver(answer)


class CommandExchange(ClickExchange):
    async def _ask_to_wait(self) -> None:
        t = self.t
        if self._route.is_punch:
            waiting = t("I have not managed to save this punch yet. I will confirm in a moment.")
            self._acknowledge(_private(say(waiting)))
        elif not self._route.opens_form:
            self._acknowledge(_private(say(t("One moment, I am looking it up…"))))
        await super()._ask_to_wait()

    async def answer(self, answer: Answer, *, is_error: bool = False) -> None:
        if isinstance(answer, Message):
            answer = replace(answer, replaces=False)
            # Slack's refusal of a chart can be seen only outside the ack.
            if not answer.fallback and self._acknowledge(_private(answer)):
                self.shown_at = self._body.get("response_url")
                if answer.opens:
                    await self._show(answer.opens)
                return
        await super().answer(answer)


class MessageExchange(Exchange):
    """A plain message in the DM is answered there. Slack delivers again what is not acked, so a
    punch's ack waits for the commit."""

    @property
    def ack_within(self) -> float:
        return _LAST_ACK if self._route.is_punch else 0

    async def answer(self, answer: Answer, *, is_error: bool = False) -> None:
        self._acknowledge({})
        try:
            await self._deliver(answer)
        except RateLimitedError as error:
            # Silence would pass for a punch, so this is worth the wait.
            await asyncio.sleep(min(error.retry_after.total_seconds(), _LONGEST_PAUSE))
            await self._deliver(answer)


class FormExchange(Exchange):
    """A submitted form is answered in the ack."""

    @property
    def ack_within(self) -> float:
        return _LAST_ACK

    async def _ask_to_wait(self) -> None:
        t = self.t
        working = self._as_modal(say(t("Sending…")))
        self._acknowledge({"response_action": "update", "view": working.payload()})

    async def answer(self, answer: Answer, *, is_error: bool = False) -> None:
        if self._acknowledge(self._response(answer, is_error)):
            return
        t = self.t
        await self.stall()  # if the answer was in time, but too large for the ack
        await asyncio.sleep(_ACK_IN_FLIGHT)  # or Slack applies "Sending…" over the answer
        if isinstance(answer, FormErrors):
            answer = say(t("Nothing was sent:"), *answer.errors.values())
        await self._deliver(answer or say(t("Done.")))

    def _response(self, answer: Answer, is_error: bool) -> dict[str, Any]:
        if answer is None:
            return {}
        if isinstance(answer, FormErrors):
            errors = {name: plain(text)["text"] for name, text in answer.errors.items()}
            return {"response_action": "errors", "errors": errors}
        modal = answer if isinstance(answer, Modal) else self._as_modal(answer)
        # An error goes on top of the form, so that closing it leads back to what was typed.
        return {"response_action": "push" if is_error else "update", "view": modal.payload()}


def _private(message: Message) -> dict[str, Any]:
    return message.payload() | {"response_type": "ephemeral"}
