"""The few web pages that the bot serves: their frame, and headers that keep them private."""

import html
from pathlib import Path
from string import Template

from aiohttp import web

from handlers.kit.text import Languages, Translator, Words, as_text

_FOLDER = Path(__file__).parent
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'unsafe-inline'; script-src 'self'; connect-src 'self'; "
        "base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",  # the address holds a ticket
    "X-Content-Type-Options": "nosniff",
}


def fill(template: str, **values: Words) -> str:
    """One of the templates beside this file, with every value escaped."""
    escaped = {name: html.escape(as_text(value).plain) for name, value in values.items()}
    return Template(asset(template)).substitute(escaped)


def asset(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


def page(t: Translator, title: Words, body: str, *, status: int = 200) -> web.Response:
    """`body` is HTML, from `fill`."""
    head = fill("head.html", language=t.locale.replace("_", "-"), title=title)
    return web.Response(text=head + body, content_type="text/html", status=status, headers=_HEADERS)


def message_page(t: Translator, title: Words, text: Words, *, status: int = 200) -> web.Response:
    return page(t, title, fill("message.html", title=title, text=text), status=status)


def browser_language(languages: Languages, request: web.Request) -> Translator:
    """For a visitor whom we cannot identify."""
    return languages.of(request.headers.get("Accept-Language", "").replace("*", ""))
