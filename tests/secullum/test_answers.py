import asyncio
import json
from datetime import UTC, date, datetime, time, timedelta, timezone

import httpx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sandbox.secullum import NIGHT
from secullum import OutcomeUnknownError, PunchStatus, ScheduleDay, Source
from secullum.answers import elements, failure

DAY = date(2026, 3, 9)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(-1e30, 1e30) | st.text('ã"\\],[ 😀'),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text("aç]"), inner, max_size=3),
    max_leaves=6,
)


async def in_pieces(data, size):
    pieces = (data[at : at + size] for at in range(0, len(data), size))

    async def chunk():
        return next(pieces, b"")

    return [element async for element in elements(chunk)]


def answer(standin, route, rows):
    standin.faults.status(200, route, body=json.dumps(rows), times=None)


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(JSON, max_size=4), st.integers(1, 9), st.sampled_from([None, 1]))
def test_an_array_reads_the_same_however_it_is_cut(array, size, indent):
    data = json.dumps(array, ensure_ascii=False, indent=indent).encode("utf-8-sig")

    assert asyncio.run(in_pieces(data, size)) == array


@pytest.mark.parametrize("data", [b"", b"[", b"[1", b"[1,", b"[1 2]", b"[1]]", b"{}", b"null"])
async def test_anything_but_a_whole_array_is_unreadable(data):
    with pytest.raises(OutcomeUnknownError):
        await in_pieces(data, 2)


async def test_a_long_array_lets_other_tasks_run():
    reading = asyncio.create_task(in_pieces(json.dumps([{}] * 2000).encode(), 10**6))
    turns = 0
    while not reading.done():
        turns += 1
        await asyncio.sleep(0)

    assert turns > 100


@pytest.mark.parametrize(
    ("headers", "seconds"),
    [
        ({"retry-after": "90"}, 90),
        ({"retry-after": "Wed, 11 Mar 2026 11:01:30 GMT"}, 90),
        ({"x-rate-limit-reset": "2026-03-11T08:01:30-03:00"}, 90),
        ({"x-rate-limit-reset": "1773226890"}, 90),
        ({"retry-after": "soon", "x-rate-limit-reset": "1h"}, None),
    ],
)
def test_the_wait_is_read_in_any_spelling(headers, seconds):
    now = datetime(2026, 3, 11, 11, tzinfo=UTC)

    assert failure(429, httpx.Headers(headers), b"", now).retry_after == seconds


@pytest.mark.parametrize(
    "body", ["Período fechado", '"Período fechado"', '{"message": "Período fechado"}']
)
def test_a_refusal_is_read_in_any_shape(body):
    error = failure(400, httpx.Headers(), body.encode(), datetime.now(UTC))

    assert error.reason == "Período fechado"


async def test_an_employee_is_slim_and_flat(standin, client):
    ana = standin.hire("Ana Lima", "ana@example.com", pis=None, structure="Sul", hour_bank=None)
    standin.dismiss(ana, DAY)

    (found,) = await client.employees()

    assert (found.name, found.cpf, found.pis, found.email) == (ana.name, ana.cpf, None, ana.email)
    assert (found.department, found.structure, found.dismissed_on) == (ana.department, "Sul", DAY)
    assert (found.schedule_number, found.has_hour_bank) == (ana.schedule.number, False)
    assert ana.cpf not in repr(found)


async def test_a_malformed_employee_does_not_sink_the_list(standin, client):
    rows = [{"Id": 1, "Demissao": "ontem"}, None, {"Id": 2, "Demissao": "", "Estrutura": ""}]
    answer(standin, "Funcionarios", rows)

    assert [employee.id for employee in await client.employees()] == [2]


async def test_a_list_of_nothing_but_malformed_employees_is_not_an_empty_company(standin, client):
    answer(standin, "Funcionarios", [{"Codigo": 1}])

    with pytest.raises(OutcomeUnknownError):
        await client.employees()


async def test_entries_come_oldest_first_and_an_unknown_status_is_pending(standin, client, person):
    rows = [
        {"DataHora": "2026-03-09T09:00:00-04:00", "Status": 7},
        {"DataHora": "2026-03-09T08:00:00.1234567", "Status": "2", "MotivoRejeicao": "Longe"},
    ]
    answer(standin, "InclusaoPonto/Pendencias", rows)

    assert [(one.at, one.status, one.reason) for one in await client.punch_entries(person)] == [
        (datetime(2026, 3, 9, 8, 0, 0, 123456), PunchStatus.REJECTED, "Longe"),
        (datetime(2026, 3, 9, 9, tzinfo=timezone(timedelta(hours=-4))), PunchStatus.PENDING, None),
    ]


@pytest.mark.parametrize("rows", [[{"Status": 1}], None])
async def test_a_malformed_entry_fails_the_call(standin, client, person, rows):
    answer(standin, "InclusaoPonto/Pendencias", rows)

    with pytest.raises(OutcomeUnknownError):
        await client.punch_entries(person)


async def test_a_night_shift_keeps_its_order_and_its_dates(standin, client, ana, person):
    standin.edit(ana, schedule=NIGHT)
    standin.work(ana, DAY, "22:03", "00:00")

    (day,) = await client.time_card(DAY, DAY, person)

    assert [(slot.column, slot.time, slot.expected, slot.source) for slot in day.slots[:3]] == [
        ("Entrada1", time(22, 3), time(22), Source(DAY, 0, 1)),
        ("Saida1", time(0), time(2), Source(date(2026, 3, 10), 0, 1)),
        ("Entrada2", None, time(3), None),
    ]


async def test_a_cell_is_a_time_a_code_or_nothing(standin, client, person):
    cells = {"Entrada1": "08:00:30*", "Saida1": "AT. MED", "Entrada2": ""}
    answer(standin, "Batidas", [{"FuncionarioId": 1, "Data": "2026-03-09T00:00:00"} | cells])

    (day,) = await client.time_card(DAY, DAY, person)

    read = [(slot.time, slot.code) for slot in day.slots]
    assert read == [(time(8), None), (None, "AT. MED"), *[(None, None)] * 8]


@pytest.mark.parametrize(
    ("times", "periods"),
    [
        (["08:00", "00:00", "00:00", "14:00"], [(time(8), time(14))]),
        (["20:00", "00:00", "01:00", "05:00"], [(time(20), time(0)), (time(1), time(5))]),
        (["", "", None, None], []),
    ],
)
def test_a_schedules_padding_is_not_a_break(times, periods):
    row = dict(zip(["Entrada1", "Saida1", "Entrada2", "Saida2"], times, strict=True))

    assert ScheduleDay.model_validate(row | {"DiaSemana": 0}).periods == periods
