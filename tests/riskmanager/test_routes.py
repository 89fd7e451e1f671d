import re

import httpx
import pytest

from riskmanager import (
    Base,
    InvalidCallError,
    NotFoundError,
    UnknownRouteError,
    find_route,
    routes,
    where,
)
from tests.riskmanager.table import shared_table


def test_the_declared_routes_are_those_of_the_shared_table():
    table = {
        (it["area"], it["method"], it["base"], it["path"], it["paged"] == "y", it["odata"] == "y")
        for it in shared_table()
    }
    declared = [(it.area, it.method, it.base, it.path, it.paged, it.filtered) for it in routes()]
    assert sorted(declared) == sorted(table)


def test_every_route_is_found_from_a_concrete_path():
    for route in routes():
        path = re.sub(r"\{\w+\}", "x1", route.path)
        assert find_route(route.method, path, route.base) == route


async def test_every_route_is_answered_by_the_stand_in(site, session):
    ana, group = site.add_person("Ana Lima", "ana@example.com"), site.add_group("RH")
    code = site.add_event("Revisar acessos").code
    for module in ("workflow", "organization", "risk", "compliance"):
        site.add_query("Em aberto", [{"Total": 3}], module)
    attachment = await session.attach(code, "nota.txt", b"oi", "Nota")
    ids = {"event_code": code, "attachment_id": attachment, "query": "Em aberto"}
    ids |= {"person_id": ana.id, "group_id": group.id}
    record = dict.fromkeys(("Title", "Description", "Comment", "FileName", "Login"), "texto")
    record |= {"Name": ana.name, "Email": ana.email, "Urgency": 3, "Data": b"oi"}
    user = {"PersonId": ana.id, "Login": "nova", "Status": "Active", "CreatePassword": True}

    for route in (route for route in routes() if route.area != "auth"):
        values = [ids.get(name, "7") for name in re.findall(r"\{(\w+)\}", route.path)]
        body = None if route.method == "GET" else user if route.area == "admin" else record
        if body and route.path.endswith(("/involved", "/members")):
            body = [{"Id": ana.id, "Type": "Person"}]
        await session.call(route.method, route.path, *values, body=body, base=route.base)
        call = site.calls[-1]
        base = site.workflow_url if route.base is Base.WORKFLOW else site.url
        expected = httpx.URL(base).path + route.path.format_map(_Sevens(ids))
        assert (call.method, call.path) == (route.method, expected)
        assert call.acted_as is site.application_user


class _Sevens(dict):
    def __missing__(self, _):
        return "7"


@pytest.mark.parametrize(
    ("path", "declared", "base"),
    [
        ("/api/events/count", "/api/events/count", "WF"),
        ("api/Events/EVT1/", "/api/events/{event_code}", "WF"),
        ("/api/queries", "/api/queries", "RM"),
        ("/api/queries/Abertos", "/api/queries/{query}", "WF"),
        ("/api/info/me", "/api/info/me", "RM"),
        ("/api/objects/ERMRisk/3", "/api/objects/ERMRisk/{risk_id}", "RM"),
        ("/api/objects/info/livro/attributes", "/api/objects/info/{object}/attributes", "RM"),
    ],
)
def test_the_most_literal_route_wins(path, declared, base):
    route = find_route("get", path)
    assert (route.path, route.base) == (declared, base)


@pytest.mark.parametrize(
    ("method", "path", "words"),
    [
        ("GET", "/api/evnts", "nearest is /api/events"),
        ("DELETE", "/api/events/EVT1", "takes only GET, PUT"),
        ("DELETE", "/api/objects/livro/count", "takes only GET"),
        ("GET", "", "no such path"),
    ],
)
async def test_an_unknown_route_is_not_called(site, session, method, path, words):
    with pytest.raises(UnknownRouteError, match=words):
        await session.call(method, path)
    assert not site.calls


@pytest.mark.parametrize("code", ["", "..", "../people", "a\\b", "a\nb", "count", "Types"])
async def test_a_value_cannot_lead_to_another_route(site, session, code):
    with pytest.raises(NotFoundError):
        await session.event(code)
    assert not site.calls


@pytest.mark.parametrize("name", ["Ações & 100% #1?", "a%2Fb", "{query}"])
async def test_a_value_in_a_path_arrives_as_it_is(site, session, name):
    site.add_query(name, [{"Total": 3}])
    assert [row async for row in session.run_query(name)] == [{"Total": 3}]


@pytest.mark.parametrize(
    ("path", "options", "words"),
    [
        ("/api/events/count", {"filter": where("Urgency").eq(5)}, "takes no filter"),
        ("/api/events", {"body": {}}, "takes no body"),
        ("/api/events/{event_code}", {}, "one value for each placeholder"),
        ("/APIIntegration/AuthorizeFeatures", {}, "OAuth"),
    ],
)
async def test_a_call_that_makes_no_sense_is_not_made(site, session, path, options, words):
    with pytest.raises(InvalidCallError, match=words):
        await session.call("GET", path, **options)
    assert not site.calls
