import csv
import re
from datetime import UTC, datetime
from pathlib import Path

import pytest
from yarl import URL

from sandbox.riskmanager import RiskManagerStandIn
from tests.support.plain_client import PlainClient

TABLE = Path(__file__).parents[4] / "shared/reference/riskmanager/operations.tsv"
BACK = "http://127.0.0.1/back"


@pytest.fixture
async def risk(clock):
    async with RiskManagerStandIn(clock) as risk:
        yield risk


@pytest.fixture
async def http(risk):
    token = risk.oauth.access_token(risk.application_user)
    headers = {"Authorization": f"OAuth2 {token}"}
    async with PlainClient(headers=headers) as http:
        yield http


def code_of(answer):
    return answer.json()["app_errors"][0]["error_code"] if answer.is_error else None


@pytest.mark.skipif(not TABLE.exists(), reason="the manual's table of routes is not here")
async def test_every_route_of_the_manual_is_served_on_its_base_to_a_token(risk, http):
    rows = list(csv.DictReader(TABLE.read_text().splitlines(), delimiter="\t"))
    known = {(row["method"], row["base"], row["path"]) for row in rows if row["area"] != "auth"}
    bases = {"RM": risk.url, "WF": risk.workflow_url}
    for method, base, path in known:
        filled, body = re.sub(r"\{\w+\}", "7", path), None if method == "GET" else {}
        answer = await http.request(method, bases[base] + filled, json=body)
        assert code_of(answer) != "InvalidApiCall", path
        bearer = {"Authorization": http.headers["Authorization"].replace("OAuth2", "Bearer")}
        answer = await http.request(method, bases[base] + filled, json=body, headers=bearer)
        assert code_of(answer) == "InvalidOrNoToken", path
        other = "WF" if base == "RM" else "RM"
        if (method, other, path) not in known:
            answer = await http.request(method, bases[other] + filled, json=body)
            assert code_of(answer) == "InvalidApiCall", path


async def test_a_code_works_once_and_its_refresh_token_until_revoked(risk, http):
    ana = risk.add_person("Ana Lima", "ana@example.com")
    risk.oauth.redirect_uris.append(BACK)
    client = {"client_id": risk.client_id, "client_secret": risk.client_secret}
    start = URL(f"{risk.url}/APIIntegration/AuthorizeFeatures").with_query(
        response_type="code", client_id=risk.client_id, redirect_uri=BACK, state="s"
    )

    async def token(**form):
        return (await http.post(f"{risk.url}/APIIntegration/Token", data=client | form)).json()

    with pytest.raises(PermissionError):
        await risk.sign_in(str(start.update_query(redirect_uri=BACK + "/")), ana)
    back = URL(await risk.sign_in(str(start), ana)).query
    assert list(back) == ["code"]
    grant = {"grant_type": "authorization_code", "code": back["code"], "redirect_uri": BACK}
    tokens = await token(**grant)
    assert tokens["expires_in"] == "86400"
    assert await token(**grant) == {"error": "invalid_grant"}
    renewal = {"grant_type": "refresh_token", "refresh_token": tokens["refresh_token"]}
    renewed = await token(**renewal)
    assert "refresh_token" not in renewed
    signed = {"Authorization": f"OAuth2 {renewed['access_token']}"}
    assert (await http.get(f"{risk.url}/api/info/me", headers=signed)).json()["Name"] == "Ana Lima"
    assert risk.calls[-1].acted_as is ana
    risk.oauth.revoke(ana)
    assert await token(**renewal) == {"error": "invalid_grant"}


@pytest.mark.parametrize(
    ("query", "titles"),
    [
        ({"$filter": "Responsible eq 'D''Ávila'"}, "a"),
        ({"$filter": "not (Progress gt 10) and substringof('b',Title) or Status eq 2"}, "bc"),
        ({"$filter": "Deadline lt datetime'2026-04-02'"}, "b"),
        ({"$filter": "CustomAttributes/tags/any(i: i eq 'rh')"}, "c"),
        ({"status": "1", "$orderby": "Progress asc, Title desc"}, "ba"),
        ({"page": "2", "page_size": "2"}, "c"),
        ({"$filter": "Cpf eq '1'"}, None),
        ({"$filter": "Title eq 'D'Ávila'"}, None),
        ({"page_size": "1001"}, None),
    ],
)
async def test_events_are_filtered_ordered_and_paged(risk, http, query, titles):
    risk.add_event("a", Responsible=risk.add_group("D'Ávila"), Progress=50)
    risk.add_event("b", Deadline=datetime(2026, 4, 1, 3, tzinfo=UTC))
    risk.add_event("c", Status=2, CustomAttributes={"tags": ["rh"]})
    answer = await http.get(f"{risk.workflow_url}/api/events", params=query)
    if titles is None:
        assert code_of(answer) == "InvalidQueryStringParameterValue"
    else:
        assert "".join(event["Title"] for event in answer.json()) == titles


async def test_an_event_is_created_updated_and_closed(risk, http):
    new = {"Title": "t", "Description": "d", "Urgency": 4, "Deadline": "/Date(1775012400000)/"}
    code = (await http.post(f"{risk.workflow_url}/api/events", json=new)).json()
    url = f"{risk.workflow_url}/api/events/{code}"
    assert r'"\/Date(1775012400000-0200)\/"' in (await http.get(url)).text
    assert code_of(await http.put(url, json={"Progress": 5})) == "ValidationRequired"
    risk.applies_updates = False
    assert (await http.put(url, json={"Comment": "lost"})).json() is False
    risk.applies_updates = True
    assert (await http.put(url, json={"Status": 2, "Comment": "done"})).json() is True
    late = await http.put(url, json={"Progress": 5, "Comment": "late"})
    assert code_of(late) == "WorkflowEventMustBeInProgressToUpdate"
    assert risk.events[code].comments == ["done"]


async def test_put_blocks_a_user_and_post_sends_a_password(risk, http):
    ana = risk.add_person("Ana Lima", "ana@example.com")
    url = f"{risk.url}/api/administration/users/{ana.id}"
    assert code_of(await http.post(url, json={"Status": "Blocked"})) == "ValidationRequired"
    await http.post(url, json={"CreatePassword": True})
    assert (ana.status, ana.passwords_sent) == ("Active", 1)
    await http.put(url, json={"Status": "Blocked"})
    assert (ana.status, ana.passwords_sent) == ("Blocked", 1)
