"""Saved queries: listed in one place, and run in the module that each belongs to."""

from sandbox.riskmanager.odata import select
from sandbox.riskmanager.records import SavedQuery
from sandbox.riskmanager.site import RM, WF, Request, Routes
from sandbox.riskmanager.wire import Json, RefusedError, page_of


def _visible(request: Request) -> list[SavedQuery]:
    return [it for it in request.site.queries if not it.audience or request.user in it.audience]


def listing(request: Request) -> list[Json]:
    def row(query: SavedQuery) -> Json:
        place = f"{WF}/api" if query.module == "workflow" else f"{RM}/api/{query.module}"
        link = f"{request.origin}{place}/queries/{query.id}"
        return {
            "Id": query.id,
            "Name": query.name,
            "Description": query.name,
            "Type": query.module.title(),
            "UpdatedOn": request.site.now(),
            "Links": [{"Uri": link, "Rel": "run", "Name": "Execute"}],
        }

    fields = ("Id", "Name", "Description", "Type", "UpdatedOn")
    return select(map(row, _visible(request)), request.query, fields)


def routes(module: str) -> Routes:
    def find(request: Request) -> SavedQuery:
        for query in _visible(request):
            if query.module == module and request.ids[0] in (query.id, query.name):
                return query
        raise RefusedError("EntityNotFound", "query", status=404)

    path = "queries/*" if module == "workflow" else f"{module}/queries/*"
    return {
        f"GET {path}": lambda request: page_of(find(request).rows, request.query),
        f"GET {path}/count": lambda request: len(find(request).rows),
        f"GET {path}/metadata": lambda request: _metadata(find(request)),
    }


def _metadata(query: SavedQuery) -> Json:
    flags = {"IsGroup": False, "IsCustomAttribute": False}
    columns = [
        {"Name": name, "Caption": name, "Type": "Number" if isinstance(value, int) else "Text"}
        | flags
        for row in query.rows[:1]
        for name, value in row.items()
    ]
    return {"Id": query.id, "Name": query.name, "Columns": columns}
