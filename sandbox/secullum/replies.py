"""Writing an answer in the form that a dialect gives it."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from aiohttp import web

from sandbox.faults import HTML_PAGE
from sandbox.secullum.dialect import Reply, TimeFormat
from sandbox.secullum.records import Json
from sandbox.secullum.wire import write_moment

Answer = Json | Iterable[Any] | web.Response | None
"""An object, a list, a response of its own, or None for an empty 200."""


def reply(form: Reply, content: Json | Iterable[Any]) -> Answer:
    match form:
        case "plain":
            return content
        case "empty":
            return {} if isinstance(content, dict) else []
        case "null":
            return web.json_response(None)
        case "wrapped":
            return {"Sucesso": True, "Dados": content if isinstance(content, dict) else [*content]}
        case "page":
            return web.Response(text=HTML_PAGE, content_type="text/html")
        case _:
            return web.Response(status=int(form))


def write_time(form: TimeFormat, moment: datetime) -> str | None:
    whole = moment.replace(microsecond=0)
    fraction = f"{write_moment(whole)}.{moment.microsecond:06d}4"
    utc = write_moment(whole.astimezone(UTC))
    return {
        "wall": write_moment(whole),
        "fraction": fraction,
        "offset": fraction + whole.isoformat()[-6:],
        "utc_marked": f"{utc}Z",
        "utc_unmarked": utc,
        "minutes": write_moment(whole.replace(second=0)),
        "day_first": f"{moment:%d/%m/%Y %H:%M:%S}",
        "missing": None,
    }[form]
