import json
import tracemalloc
from datetime import UTC, datetime
from uuid import UUID

import httpx
import pytest

from riskmanager import (
    MAX_FILE_BYTES,
    AmbiguousNameError,
    EventStateError,
    EventStatus,
    FileTooLargeError,
    ForbiddenError,
    InvalidValueError,
    NotAppliedError,
    NotFoundError,
    Party,
    UserStatus,
    where,
)

DEADLINE = datetime(2026, 3, 31, 21, tzinfo=UTC)


async def test_the_life_of_an_event(site, session):
    group, ana = site.add_group("RH"), site.add_person("Ana Lima", "ana@example.com")
    code = await session.create_event(
        "Desligamento",
        "Revisar acessos",
        4,
        responsible=Party(name="RH", type="Group"),
        involved=[Party(name=ana.name)],
        deadline=DEADLINE,
        severity=None,
    )
    await session.update_event(code, progress=50, comment="Crachá devolvido")
    assert "close" in await session.event_privileges(code)
    await session.update_event(code, status=EventStatus.CLOSED, comment="Feito")

    event = await session.event(code)
    assert (event.status, event.progress, event.deadline) == (EventStatus.CLOSED, 50, DEADLINE)
    assert (event.responsible_data.id, event.involved) == (group.id, ("Ana Lima",))
    comments = {update.comment async for update in session.event_updates(code)}
    assert comments >= {"Crachá devolvido", "Feito"}
    with pytest.raises(EventStateError):
        await session.update_event(code, comment="Tarde demais")


async def test_custom_attributes_are_set_and_erased(site, session):
    code = site.add_event("Auditoria", CustomAttributes={"origem": "ponto", "nota": 7}).code
    await session.update_event(code, custom_attributes={"nota": None, "revisao": DEADLINE})
    assert (await session.event(code)).custom_attributes == {"origem": "ponto", "revisao": DEADLINE}


async def test_refusals_are_typed(site, session):
    event = site.add_event("Auditoria")
    with pytest.raises(InvalidValueError) as refusal:
        await session.update_event(event.code, progress=101, comment="Demais")
    assert (refusal.value.code, refusal.value.field) == ("ValidationOutOfRange", "Progress")
    assert "0, 100" in refusal.value.reason
    with pytest.raises(NotFoundError):
        await session.event("EVT0")
    site.add_group("RH"), site.add_group("RH")
    with pytest.raises(AmbiguousNameError):
        await session.update_event(event.code, responsible=Party(name="RH", type="Group"))
    site.applies_updates = False
    with pytest.raises(NotAppliedError):
        await session.update_event(event.code, comment="Olá")
    event.privileges = ()
    with pytest.raises(ForbiddenError):
        await session.event(event.code)


@pytest.mark.parametrize("title", ["D'Ávila & Cia + 100% #1", "x' or Title ne 'x"])
async def test_a_filter_finds_its_value_and_no_other(site, session, title):
    site.add_event("Outro")
    site.add_event(title, Status=2)
    wanted = site.add_event(title)
    found = session.events(filter=where("Title").eq(title), status=EventStatus.OPEN)
    assert [event.code async for event in found] == [wanted.code]


async def test_cancelled_is_a_status_to_ask_for(site, session):
    codes = [site.add_event("Evento", Status=status).code for status in EventStatus]
    assert [it.code async for it in session.events(status=EventStatus.CANCELLED)] == codes[:1]
    assert [it.code async for it in session.events(status=[0, 2])] == codes[::2]


@pytest.mark.parametrize(("events", "pages"), [(0, 1), (9, 1), (10, 2), (25, 3)])
async def test_every_page_is_followed(site, session, events, pages):
    site.add_events(events)
    assert [event.code async for event in session.events(page_size=10)] == list(site.events)
    assert sum(call.route == "events" for call in site.calls) == pages


async def test_a_hundred_thousand_events_stream_in_constant_memory(scripted):
    row = {"Code": "EVT1", "Status": 1, "Description": "x" * 200}
    page = json.dumps([row] * 500).encode()

    def answer(request):
        assert request.url.params["page_size"] == "500"
        is_past_the_end = int(request.url.params["page"]) > 200
        return httpx.Response(200, content=b"[]" if is_past_the_end else page + b" ")

    seen = 0
    tracemalloc.start()
    try:
        async for _ in scripted(answer).events():
            seen += 1
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert seen == 100_000
    assert peak < 3_000_000  # the answers alone add up to 25 MB


async def test_a_file_of_10_mb_goes_and_one_byte_more_does_not(site, session):
    code, data = site.add_event("Auditoria").code, b"\xff" * MAX_FILE_BYTES
    with pytest.raises(FileTooLargeError):
        await session.attach(code, "grande.bin", data + b"!", "Prova")
    assert not site.calls
    id = await session.attach(code, "ação.bin", data, "Prova")
    assert [(it.id, it.file_name) for it in await session.attachments(code)] == [(id, "ação.bin")]
    assert (await session.attachment(code, id)).data == data


async def test_only_workflow_queries_are_listed_to_run(site, session):
    site.add_query("Ativos", [], "organization")
    site.add_query("Abertos", [{"Prazo": DEADLINE}] * 3)
    [query] = await session.workflow_queries()
    rows = [row async for row in session.run_query(query.id, page_size=2)]
    assert (query.name, rows) == ("Abertos", [{"Prazo": DEADLINE}] * 3)


async def test_a_person_is_found_and_blocked(site, session):
    ana = site.add_person("Ana Lima", "ana@example.com")
    site.add_group("RH", [ana])
    filter = where("Email").eq(ana.email) & where("Id").eq(UUID(ana.id))
    [found] = [person async for person in session.people(filter=filter)]
    await session.set_user_status(found.id, UserStatus.BLOCKED)
    assert (site.calls[-1].method, site.calls[-1].body) == ("PUT", {"Status": "Blocked"})
    person = await session.person(ana.id)
    assert (person.status, [group.name for group in person.groups]) == (UserStatus.BLOCKED, ["RH"])
    assert ana.passwords_sent == 0
