import socket

import httpx
import pytest

from riskmanager import (
    ForbiddenError,
    InvalidValueError,
    NotConfiguredError,
    NotSentError,
    OutcomeUnknownError,
    RefusedError,
)


def complaint(code):
    detail = {"error_code": code, "parameter_name": None, "values": None}
    return {"error": "x", "error_description": "Ana Lima", "app_errors": [detail]}


@pytest.mark.parametrize(
    ("status", "body", "kind"),
    [
        (401, complaint("UnauthorizedToken"), ForbiddenError),
        (500, complaint("ValidationRequired"), InvalidValueError),
        (200, complaint("WorkflowManageEventConfigurationNotSet"), NotConfiguredError),
        (404, complaint("InvalidApiCall"), RefusedError),
        (400, complaint("Ana Lima <ana@example.com>"), RefusedError),
        (400, complaint("Unexpected"), OutcomeUnknownError),
        (503, complaint("ServerTooBusy"), OutcomeUnknownError),
        (400, ["Ana Lima"], RefusedError),
        (429, None, NotSentError),
        (302, None, OutcomeUnknownError),
        (200, ["Ana Lima"], OutcomeUnknownError),
        (200, {"Name": "Ana Lima"}, OutcomeUnknownError),
    ],
)
async def test_the_code_decides_and_the_text_quotes_nothing(scripted, status, body, kind):
    with pytest.raises(kind) as failure:
        await scripted(lambda _: httpx.Response(status, json=body)).me()
    assert type(failure.value) is kind
    assert not any(word in repr(failure.value) for word in ("Ana", "s3cret", "127.0.0.1"))


@pytest.mark.parametrize("fault", ["cut", "html", "status"])
async def test_a_write_whose_answer_is_lost_is_not_repeated(site, session, fault):
    arguments = [502] * (fault == "status")
    getattr(site.faults, fault)(*arguments, "events", after_commit=True)
    with pytest.raises(OutcomeUnknownError):
        await session.create_event("Título", "Texto", 3)
    assert len(site.events) == 1


async def test_a_hang_ends_at_the_deadline(site, connect):
    session = connect(timeout=2).as_application()
    site.faults.hold("events")
    with pytest.raises(OutcomeUnknownError, match="in time"):
        await session.create_event("Título", "Texto", 3)
    site.faults.clear()


@pytest.mark.parametrize("step", ["Token", "info"])
async def test_a_hang_before_the_request_means_that_it_was_not_sent(site, connect, step):
    site.faults.hold(step)
    with pytest.raises(NotSentError):
        await connect(timeout=0.3).as_application().create_event("Título", "Texto", 3)
    site.faults.clear()
    assert not site.events


async def test_a_closed_port_means_not_sent(connect):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unheard.getsockname()[1]}"
        with pytest.raises(NotSentError, match="could not be reached"):
            await connect(workflow_url=url).as_application().create_event("Título", "Texto", 3)


async def test_a_server_with_put_turned_off_says_so(site, session):
    site.faults.html("events/*", status=405)
    with pytest.raises(RefusedError) as refusal:
        await session.update_event("EVT1", comment="Olá")
    assert "PUT and DELETE" in refusal.value.reason


async def test_the_workflow_address_is_asked_for_once(site, session):
    for _ in range(2):
        assert await session.call("GET", "/api/events/count") == 0
    assert [call.route for call in site.calls] == ["Token", "info", "events/count", "events/count"]


@pytest.mark.parametrize("announced", ["http://127.0.0.1:9/wf", "", "/wf", None])
async def test_tokens_never_follow_an_address_less_secure_than_ours(scripted, announced):
    def answer(request):
        assert request.url.path == "/rm/api/info"
        return httpx.Response(200, json={"WorkflowServicesUrl": announced})

    with pytest.raises(NotSentError, match="workflow address"):
        await scripted(answer, "https://127.0.0.1:9/rm", None).event("EVT1")


async def test_a_cookie_is_never_sent_back(scripted):
    sent = []

    def answer(request):
        sent.append((request.headers["Authorization"], request.headers.get("Cookie")))
        return httpx.Response(200, json={"Id": "1"}, headers={"Set-Cookie": "who=ana; Path=/"})

    session = scripted(answer)
    await session.me(), await session.me()
    assert sent == [("OAuth2 s3cret", None)] * 2
