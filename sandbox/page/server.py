"""Serves the page, keeps it up to date, and lets only the page itself drive the sandbox."""

import asyncio
import json
from collections.abc import Awaitable, Callable, Mapping, Sequence
from importlib import resources
from pathlib import PurePath
from urllib.parse import quote

from aiohttp import web
from aiohttp.typedefs import Handler

from sandbox.page.gestures import perform
from sandbox.page.screen import screen_of
from sandbox.serving import LoopbackServer
from sandbox.slack import NoAckError, SlackStandIn, User
from sandbox.slack.shapes import Json

Switch = Callable[[bool], Awaitable[None]]
"""Called with the switch's new position."""

SUGGESTIONS = ("cheguei", "quanto falta?", "/ponto bater", "/ponto horas semana", "/ponto ajuda")

_REFRESH_SECONDS = 0.05
_CONTENT_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class DemoPage(LoopbackServer):
    """Shows Slack as each of `people` (a user and a role) sees it.

    `switches` are on/off controls by label, all off at first. `shortcuts` gives the callback id
    of each global shortcut by label. `suggestions` are texts offered above the message box.
    """

    def __init__(
        self,
        slack: SlackStandIn,
        people: Sequence[tuple[User, str]],
        switches: Mapping[str, Switch] | None = None,
        *,
        shortcuts: Mapping[str, str] | None = None,
        suggestions: Sequence[str] = SUGGESTIONS,
    ) -> None:
        if not people:
            raise ValueError("The page needs at least one person")
        self._slack = slack
        self._people = list(people)
        self._switches = dict(switches or {})
        self._positions = dict.fromkeys(self._switches, False)
        self._shortcuts = dict(shortcuts or {})
        self._suggestions = list(suggestions)

    def application(self) -> web.Application:
        application = web.Application(middlewares=[self._only_from_this_page])
        application.on_response_prepare.append(_add_headers)
        for file in (resources.files(__package__) / "static").iterdir():
            if content_type := _CONTENT_TYPES.get(PurePath(file.name).suffix):
                path = "/" + file.name.removesuffix("index.html")
                application.router.add_get(path, _serving(file.read_bytes(), content_type))
        application.router.add_get("/live", self._stream)
        application.router.add_get("/files/{file_id}", self._download)
        application.router.add_post("/gesture", self._gesture)
        return application

    @web.middleware
    async def _only_from_this_page(
        self, request: web.Request, handler: Handler
    ) -> web.StreamResponse:
        # Host stops DNS rebinding; Origin stops forms and scripts on other sites.
        address = f"http://{request.headers.get('Host')}"
        origin = request.headers.get("Origin", address if request.method == "GET" else None)
        ours = (self.url, self.url.replace("127.0.0.1", "localhost"))
        if address not in ours or origin != address:
            raise web.HTTPForbidden(text=f"Abra a demonstração em {self.url}")
        return await handler(request)

    async def _stream(self, request: web.Request) -> web.StreamResponse:
        """Send the whole state as a server-sent event whenever any of it changes."""
        user = self._person(request)
        response = web.StreamResponse(headers={"Content-Type": "text/event-stream"})
        await response.prepare(request)
        sent = None
        while request.transport is not None and not request.transport.is_closing():
            version = [person.changes for person, _ in self._people], dict(self._positions)
            if version != sent:
                sent = version
                await response.write(f"data: {json.dumps(self._state(user))}\n\n".encode())
            await asyncio.sleep(_REFRESH_SECONDS)
        return response

    def _state(self, user: User) -> Json:
        members = (m for m in self._slack.users.values() if not m.deleted and not m.is_bot)
        return {
            "me": user.id,
            "people": [
                {"id": person.id, "name": person.name, "role": role, "dms": len(person.dms)}
                for person, role in self._people
            ],
            "members": [{"id": member.id, "name": member.name} for member in members],
            "switches": self._positions,
            "shortcuts": self._shortcuts,
            "suggestions": self._suggestions,
            **screen_of(user),
        }

    async def _gesture(self, request: web.Request) -> web.Response:
        user = self._person(request)
        try:
            match gesture := await request.json():
                case {"kind": "switch", "name": str(name), "on": bool(on)}:
                    await self._switches[name](on)
                    self._positions[name] = on
                    return web.json_response({})
            return web.json_response(await perform(user, gesture))
        except NoAckError:
            raise web.HTTPBadGateway(text="O app não respondeu. Tente de novo.") from None
        except LookupError:
            raise web.HTTPNotFound(text="Isso não está mais na tela.") from None
        except (ValueError, TypeError):
            raise web.HTTPBadRequest(text="Não foi possível entender o que foi enviado.") from None

    async def _download(self, request: web.Request) -> web.Response:
        for message in self._person(request).messages:
            for file in message.files:
                if file.id == request.match_info["file_id"]:
                    disposition = f"attachment; filename*=UTF-8''{quote(file.name, safe='')}"
                    headers = {"Content-Disposition": disposition}
                    return web.Response(body=file.content, headers=headers)
        raise web.HTTPNotFound(text="Arquivo não encontrado.")

    def _person(self, request: web.Request) -> User:
        wanted = request.query.get("person")
        for person, _ in self._people:
            if not wanted or person.id == wanted:
                return person
        raise web.HTTPNotFound(text="Essa pessoa não faz parte da demonstração.")


def _serving(content: bytes, content_type: str) -> Handler:
    async def serve(_: web.Request) -> web.Response:
        return web.Response(body=content, content_type=content_type, charset="utf-8")

    return serve


async def _add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
