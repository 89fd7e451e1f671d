"""The routes that keep no state: each gives a plausible answer of the right shape."""

import base64
from uuid import UUID

from sandbox.riskmanager.odata import select
from sandbox.riskmanager.records import new_id
from sandbox.riskmanager.site import Handler, Request, Routes
from sandbox.riskmanager.wire import Json, RefusedError, check_file, page_of

ROWS = 25
"""How many rows every list has: more than two pages of the default size."""


def _rows(request: Request) -> list[Json]:
    now = request.site.now()
    rows = [
        {"Id": str(UUID(int=n)), "Name": f"Item {n:02}", "Deleted": False, "UpdatedOn": now}
        for n in range(1, ROWS + 1)
    ]
    return select(rows, request.query, None)


def _accept(answer: Handler) -> Handler:
    def handler(request: Request) -> object:
        if request.body is None:
            raise RefusedError("DataObjectRequired")
        return answer(request)

    return handler


def _upload(request: Request) -> str:
    check_file(request.fields)
    return new_id()


def _file(request: Request) -> Json:
    data = base64.b64encode(b"conteudo").decode()
    return {"Id": request.ids[-1], "FileName": "nota.txt", "Description": "", "Data": data}


def _attribute(name: str) -> Json:
    return {"VariableName": name, "Name": name.title(), "TypeName": "Text", "MaxLength": 100}


VERBS: dict[str, tuple[str, Handler]] = {
    "page": ("GET {}", lambda request: page_of(_rows(request), request.query)),
    "list": ("GET {}", _rows),
    "count": ("GET {}/count", lambda request: len(_rows(request))),
    "read": ("GET {}/*", lambda request: _rows(request)[0] | {"Id": request.ids[-1]}),
    "show": ("GET {}", lambda request: _rows(request)[0]),
    "create": ("POST {}", _accept(lambda _: new_id())),
    "number": ("POST {}", _accept(lambda _: ROWS + 1)),
    "edit": ("PUT {}/*", _accept(lambda _: None)),
    "set": ("PUT {}", _accept(lambda _: None)),
    "delete": ("DELETE {}/*", lambda _: None),
    "link": ("POST {}", _accept(lambda _: None)),
    "unlink": ("DELETE {}", _accept(lambda _: None)),
    "upload": ("POST {}", _upload),
    "download": ("GET {}/*", _file),
    "attributes": ("GET {}", lambda _: [_attribute("origem")]),
    "attribute": ("GET {}/*", lambda request: _attribute(request.ids[0])),
    "codes": ("GET {}", lambda _: [{"Code": "Workflow", "Name": "Workflow"}]),
}
REGISTRY = "page count read create edit"
FILES = "list count upload download delete"
WITH_ATTRIBUTES = ("assets", "businesscomponents", "perimeters", "people", "groups")

ON_BOTH = {"info/me/privileges": "codes", "info/me/profiles": "codes"}
ON_WORKFLOW = {
    "info/attributes": "attributes attribute",
    "events/types": "list count",
    "events/*/assets": "list link delete",
    "events/*/plans": "list count link edit delete",
}
ORGANIZATION = {
    "assets": REGISTRY,
    "assets/components": "page count edit",
    "assets/*/components": "create",
    "assets/*/businesscomponents": "page link unlink",
    "businesscomponents": REGISTRY,
    "businesscomponents/*/associations": "link unlink",
    "businesscomponents/*/associations/*": "page count",
    "businesscomponents/*/biadata": "show set",
    "businesscomponents/*/continuityrequirements": "show set",
    "perimeters": REGISTRY,
    "perimeters/*/children": "page count",
    "perimeters/*/managers": "link unlink",
    **{f"info/{kind}/attributes": "attributes" for kind in WITH_ATTRIBUTES},
    **{f"{kind}/*/attributes/*/files": FILES for kind in WITH_ATTRIBUTES},
}
ON_MAIN = {
    "info/me/preferences": "show",
    **{f"organization/{path}": verbs for path, verbs in ORGANIZATION.items()},
    "risk/projects": f"{REGISTRY} delete",
    "risk/projects/*/controlscope": "page count number edit delete",
    "risk/questionnaires": "read edit",
    "risk/questionnaires/*/attachments": "download delete",
    "risk/questionnaires/*/*/attachments": "number",
    "knowledge/knowledgebases": "page count read",
    "knowledge/knowledgebases/*/controls": "page read",
    "objects/ERMControl": "number",
    "objects/ERMRisk": "number",
    "objects/*": f"{REGISTRY} delete",
    "objects/*/*/*/files": FILES,
    "objects/*/*/snapshots": "page count",
    "objects/info/*/attributes": "attributes",
}


def routes(described: dict[str, str]) -> Routes:
    return {
        VERBS[verb][0].format(path): VERBS[verb][1]
        for path, verbs in (ON_BOTH | described).items()
        for verb in verbs.split()
    }
