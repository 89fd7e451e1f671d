"""The one path of every request: find its route, check who asks, run it, answer in time."""

import asyncio
import contextlib
import logging
import secrets
import time
from collections.abc import Awaitable, Callable, Coroutine
from dataclasses import replace
from typing import Any

from handlers.kit.answers import Answer, Message
from handlers.kit.call import Call
from handlers.kit.commands import Routed, route_command, route_phrase
from handlers.kit.delivery_faults import with_dm_warning
from handlers.kit.direct_messages import Deliveries, DirectMessage, direct_message
from handlers.kit.exchange import (
    ClickExchange,
    CommandExchange,
    Exchange,
    FormExchange,
    MessageExchange,
)
from handlers.kit.explanations import apologise, explain
from handlers.kit.flood import FloodGuard
from handlers.kit.intents import route_for, serve
from handlers.kit.phrase_buttons import PHRASE_BUTTON, phrase_in
from handlers.kit.redraws import OpenReplies, Redraws
from handlers.kit.routes import PONTO, Route, Routes
from handlers.kit.scopes import MEMBER_EVENTS
from handlers.kit.sender import Sender, SlackError
from handlers.kit.text import Languages
from handlers.kit.workspace import SlackWorkspace
from ponto.core.context import Clock
from ponto.core.errors import OutsiderError
from ponto.core.worker import finish
from ponto.people.actors import Actor, Actors
from ponto.rules.phrases import Phrase, dated

log = logging.getLogger(__name__)
Body = dict[str, Any]


class Dispatcher:
    def __init__(
        self,
        routes: Routes,
        *,
        actors: Actors,
        workspace: SlackWorkspace,
        sender: Sender,
        languages: Languages,
        clock: Clock,
    ) -> None:
        self._routes = routes
        self._actors = actors
        self._workspace = workspace
        self._sender = sender
        self._languages = languages
        self._clock = clock
        self._deliveries = Deliveries()
        self._flood = FloodGuard()
        self._redraws = Redraws(sender)
        self.open_replies = OpenReplies(sender, clock.now)
        self._tasks: set[asyncio.Task[None]] = set()
        self._unacked: set[asyncio.Future[Body]] = set()
        self.on_ack: list[Callable[[str, float], None]] = []  # the route's name, and seconds
        self.before_handler: list[Callable[[str, Body], Awaitable[None]]] = []  # with the user
        self.on_member_event: list[Callable[[Body], Awaitable[None]]] = []  # Slack's user object

    async def dispatch(self, body: Body) -> Body:
        """Handle a request and return the ack's payload. The handler may outlast this call."""
        if (body.get("event") or {}).get("type") in MEMBER_EVENTS:
            self._spawn(self._follow_member(body["event"].get("user")))
            return {}
        started, now = time.monotonic(), self._clock.now()
        message = direct_message(body)
        kind, routed = self._find_route(body, message)
        user = _user_of(body)
        if routed is None or user is None:
            return {}
        route = routed.route
        exchange = kind(
            self._sender, self._redraws, route, body=body, user=user, t=self._languages.portuguese
        )
        if message:
            first_ack = self._deliveries.first_ack(message.identity, exchange.ack)
            if first_ack is not exchange.ack:
                await asyncio.wait([first_ack])
                return {}
        identity = message.identity if message else _identity_of(body)
        # Slack's clock may be a little ahead of ours, and nothing is timed in the future.
        received_at = min(message.typed_at, now) if message else now

        async def run() -> Answer:
            actor = await self._identify(user, body, exchange)
            if route.is_query:
                self._flood.admit(user, now)
            for prepare in () if route.is_punch else self.before_handler:  # they may write
                await prepare(user, body)
            key, can_dm = f"{user}:{identity}", self._sender.can_dm
            phrase = routed.phrase or Phrase()
            call = Call(
                actor, exchange.t, routed.value, key, received_at, started, body, can_dm, phrase
            )
            if routed.phrase:
                return await self._serve(call)
            route.access.check(actor)
            return await route.handler(call)

        self._unacked.add(exchange.ack)
        exchange.ack.add_done_callback(self._unacked.discard)
        self._spawn(self._answer(exchange, route, user, run))
        await asyncio.wait([exchange.ack], timeout=exchange.ack_within)
        if not exchange.ack.done():
            self._spawn(exchange.stall())
        ack = await exchange.ack
        for observe in self.on_ack:
            observe(route.name, time.monotonic() - started)
        return ack

    async def acks_sent(self) -> None:
        """Wait briefly until no ack is pending, so that closing the connection loses none."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(3):
                while self._unacked:
                    await asyncio.wait(self._unacked)
                    await asyncio.sleep(0.01)  # for Bolt to put them on the wire

    async def idle(self) -> None:
        while self._tasks:
            await asyncio.wait(self._tasks)

    async def stop(self, patience: float) -> None:
        await finish(self._tasks, patience)

    async def _follow_member(self, user: Body) -> None:
        """Nobody waits for an answer, and the next copy of the directory makes up for a failure."""
        try:
            for follow in self.on_member_event:
                await follow(user)
        except Exception as error:
            log.warning("member event not followed", extra={"cause": type(error).__name__})

    def _spawn(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def _find_route(
        self, body: Body, message: DirectMessage | None
    ) -> tuple[type[Exchange], Routed | None]:
        routes = self._routes
        if message:
            return MessageExchange, route_command(routes, PONTO, message.text)
        if "command" in body:
            return CommandExchange, route_command(routes, body["command"], body.get("text") or "")
        match body.get("type"):
            case "block_actions":
                action = body["actions"][0]
                value = action.get("value") or (action.get("selected_option") or {}).get("value")
                name = action["action_id"].partition(":")[0]
                if name == PHRASE_BUTTON:
                    return ClickExchange, route_phrase(routes, phrase_in(value or ""))
                return ClickExchange, _routed(routes.actions.get(name), value)
            case "shortcut":
                return ClickExchange, _routed(routes.shortcuts.get(body["callback_id"]))
            case "view_submission":
                view = body["view"]
                route = routes.forms.get(view.get("callback_id"))
                return FormExchange, _routed(route, view.get("private_metadata"))
            case "event_callback":
                return Exchange, _routed(routes.events.get(body["event"]["type"]))
        return Exchange, None

    async def _identify(self, user: str, body: Body, exchange: Exchange) -> Actor:
        if not await self._is_from_our_workspace(user, body):
            raise OutsiderError
        actor = await self._actors.identify(user)
        exchange.t = self._languages.of(actor.locale)
        if actor.is_outsider:
            raise OutsiderError
        return actor

    async def _serve(self, call: Call) -> Answer:
        """Who asks decides which route serves a phrase, and which day "ontem" is."""
        route = route_for(self._routes, call.phrase, call.actor)
        route.access.check(call.actor)
        if call.phrase.when or call.phrase.duration:
            today = self._clock.of(call.actor.linked).local(call.received_at).date()
            call = replace(call, phrase=dated(call.phrase, today, self._clock.policy.closing_day))
        return await serve(route, call)

    async def _is_from_our_workspace(self, user_id: str, body: Body) -> bool:
        """Check the workspace, as Bolt does not: by the person's team, else the channel's."""
        user, team = body.get("user") or {}, body.get("team") or {}
        own_team = user.get("team_id") or (body.get("event") or {}).get("user_team")
        team_id = own_team or body.get("team_id") or team.get("id")
        enterprise_id = body.get("enterprise_id") or (body.get("enterprise") or {}).get("id")
        if self._workspace.is_ours(team_id, enterprise_id):
            return True
        # On Enterprise Grid that team may be any of the person's workspaces.
        is_grid = enterprise_id or team.get("enterprise_id")
        return bool(is_grid) and await self._workspace.has_member(user_id)

    async def _answer(
        self,
        exchange: Exchange,
        route: Route,
        user: str,
        run: Callable[[], Coroutine[Any, Any, Answer]],
    ) -> None:
        is_error = False
        try:
            answer = await run()
        except Exception as error:
            is_error = True
            answer = explain(self._routes, exchange.t, error, route=route, user=user)
        # A punch's reply has its own warning.
        if isinstance(answer, Message) and not (self._sender.can_dm or route.is_punch):
            answer = with_dm_warning(exchange.t, answer)
        try:
            await exchange.answer(answer, is_error=is_error)
            if isinstance(answer, Message) and answer.awaits and exchange.shown_at:
                self.open_replies.keep(answer.awaits, exchange.shown_at, exchange.t)
        except SlackError as error:
            log.warning("answer lost", extra={"route": route.name, "user": user, "cause": error})
        except Exception as error:
            apology = apologise(exchange.t, error, route=route, user=user)
            with contextlib.suppress(SlackError):
                await exchange.answer(apology, is_error=True)


def _routed(route: Route | None, value: str | None = None) -> Routed | None:
    return Routed(route, value or "") if route else None


def _user_of(body: Body) -> str | None:
    user = body.get("user_id") or (body.get("user") or {}).get("id")
    user = user or (body.get("event") or {}).get("user")
    return user if isinstance(user, str) else None


def _identity_of(body: Body) -> str:
    return body.get("trigger_id") or body.get("event_id") or secrets.token_hex(16)
