import asyncio
import logging
import socket
import traceback
from datetime import UTC, date, datetime

import pytest

from secullum import (
    NotSentError,
    OutcomeUnknownError,
    Person,
    Quota,
    QuotaError,
    RefusedError,
    SecullumError,
)

MARCH = date(2026, 3, 1), date(2026, 3, 10)
FAULTS = {
    "cut": lambda faults, route, **scope: faults.cut(route, **scope),
    "503": lambda faults, route, **scope: faults.status(503, route, **scope),
    "page": lambda faults, route, **scope: faults.html(route, **scope),
    "400 page": lambda faults, route, **scope: faults.html(route, status=400, **scope),
    "redirect": lambda faults, route, **scope: faults.status(302, route, **scope),
    "half": lambda faults, route, **scope: faults.status(200, route, body='[{"Id":9},{"I', **scope),
}
each_fault = pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)


@pytest.mark.parametrize("body", ["OK", "true", '"Incluído"', '{"Id": 9', "<string>OK</string>"])
async def test_any_success_that_is_not_a_web_page_is_one(standin, client, person, body):
    standin.faults.status(200, "Incluir", body=body, after_commit=True)
    await client.punch(person)
    assert len(standin.punches()) == 1


@pytest.mark.parametrize("status", [413, 414, 431])
async def test_a_proxy_that_finds_a_request_too_large_refuses_it(standin, client, person, status):
    standin.faults.html("Incluir", status=status)
    with pytest.raises(RefusedError) as refusal:
        await client.punch(person)
    assert f"HTTP {status}" in refusal.value.reason


@pytest.mark.parametrize("fault", sorted(FAULTS.keys() - {"half"}))
async def test_a_punch_with_no_clear_answer_is_not_sent_again(standin, client, person, fault):
    FAULTS[fault](standin.faults, "Incluir", after_commit=True)

    with pytest.raises(OutcomeUnknownError):
        await client.punch(person)

    assert len(standin.punches()) == 1


@each_fault
async def test_a_read_outlives_a_passing_fault(standin, client, person, fault):
    fault(standin.faults, "Configuracoes")
    fault(standin.faults, "Funcionarios")

    settings, employees = await asyncio.gather(client.punch_settings(person), client.employees())

    assert settings.automatic_justification
    assert len(employees) == 1


async def test_a_read_gives_up_after_three_tries(standin, client):
    standin.faults.status(500, "Justificativas", times=None)

    with pytest.raises(OutcomeUnknownError):
        await client.justifications()

    assert standin.calls.count("Justificativas") == 3


async def test_a_calculation_is_never_retried(standin, client, person):
    standin.faults.status(500, "Calcular", headers={"x-rate-limit-remaining": "7"})

    with pytest.raises(OutcomeUnknownError) as caught:
        await client.calculate(*MARCH, person)

    assert caught.value.quota == Quota(7, None)
    assert standin.calls.count("Calcular") == 1


async def test_a_spent_quota_says_when_it_is_back(standin, client, person):
    standin.quota.spend(99)
    spent = Quota(0, datetime(2026, 3, 11, 12, tzinfo=UTC))
    assert (await client.calculate(*MARCH, person)).quota == spent

    with pytest.raises(QuotaError) as caught:
        await client.calculate(*MARCH, person)

    assert (caught.value.retry_after, caught.value.quota) == (3594, spent)


async def test_no_connection_means_not_sent(standin, connect, person):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        client = connect(api_url=f"http://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(NotSentError):
            await client.punch(person)


async def test_a_deadline_that_falls_while_connecting_means_not_sent(connect, person):
    with socket.create_server(("127.0.0.1", 0)) as mute:  # it never answers the TLS greeting
        client = connect(api_url=f"https://127.0.0.1:{mute.getsockname()[1]}", timeout=1)
        with pytest.raises(NotSentError):
            await client.punch(person)


async def test_a_deadline_that_falls_in_the_login_means_not_sent(standin, connect, person):
    standin.faults.hold("Token")

    with pytest.raises(NotSentError):
        await connect(timeout=0.2).punch(person)


async def test_a_hung_punch_ends_with_an_unknown_outcome(standin, connect, person):
    standin.faults.hold("Incluir")

    with pytest.raises(OutcomeUnknownError, match="in time"):
        await connect(timeout=3).punch(person)


async def test_hung_reads_are_bounded_and_hold_up_no_punch(standin, client, person):
    gate = standin.faults.hold("Justificativas", times=None)
    reads = asyncio.gather(*(client.justifications() for _ in range(50)))
    await standin.until(lambda: gate.hits >= 32)

    await client.punch(person)

    assert (gate.hits, len(standin.punches())) == (32, 1)
    gate.release()
    assert all(await reads)


async def test_cancelled_punches_give_their_connections_back(standin, client, person):
    gate = standin.faults.hold("Incluir", times=None)
    punches = [asyncio.create_task(client.punch(person)) for _ in range(70)]
    await standin.until(lambda: gate.hits == 64)
    for punch in punches:
        punch.cancel()
    await asyncio.wait(punches)
    gate.drop()

    await client.punch(person)

    assert len(standin.punches()) == 1


async def test_a_refusal_carries_secullums_words(standin, client, person):
    standin.demands.justification = True

    with pytest.raises(RefusedError) as caught:
        await client.punch(person)

    assert caught.value.reason == "O campo Justificativa é obrigatório."
    assert [problem.property for problem in caught.value.problems] == ["Justificativa"]
    assert standin.calls.count("Incluir") == 1


@pytest.mark.parametrize("status", [200, 400, 401, 404, 429, 500])
async def test_no_error_or_log_quotes_a_secret(standin, client, ana, caplog, status):
    caplog.set_level(logging.DEBUG)
    body = f'[{{"Message": "{ana.cpf}", "DataHora": "{ana.cpf}x"}}]'
    standin.faults.status(status, "InclusaoPonto/Pendencias", body=body, times=None)

    with pytest.raises(SecullumError) as caught:
        await client.punch_entries(Person(ana.cpf))

    error = caught.value
    assert (error.__cause__, error.__context__) == (None, None)
    told = "".join(traceback.format_exception(error)) + repr(error) + caplog.text
    for secret in (ana.cpf, standin.url, standin.password, *standin.account.tokens):
        assert secret not in told


async def test_the_observer_hears_each_call_once_and_cannot_fail_it(standin, connect, person):
    heard = []

    def observer(route, error):
        heard.append((route, type(error)))
        raise RuntimeError

    client = connect(observer=observer)
    await client.punch_entries(person)
    standin.faults.cut("Incluir")
    with pytest.raises(OutcomeUnknownError):
        await client.punch(person)

    assert heard == [
        ("InclusaoPonto/Pendencias", type(None)),
        ("InclusaoPonto/Incluir", OutcomeUnknownError),
    ]
