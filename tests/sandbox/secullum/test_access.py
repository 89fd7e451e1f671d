import asyncio

import httpx
import pytest

INCLUIR = "InclusaoPonto/Incluir"


async def test_wrong_password_is_an_invalid_grant(api):
    response = await api.log_in(password="wrong")
    assert (response.status_code, response.json()["error"]) == (400, "invalid_grant")


async def test_token_dies_after_an_hour_or_when_told(api, secullum, clock):
    clock.advance(minutes=59)
    assert (await api.get("Funcoes")).status_code == 200
    clock.advance(minutes=1)
    assert (await api.get("Funcoes")).status_code == 401
    await api.log_in()
    assert (await api.get("Funcoes")).status_code == 200
    secullum.expire_tokens()
    assert (await api.get("Funcoes")).status_code == 401


async def test_claims_and_banks_of_mixed_products(api, secullum):
    token = api.headers["Authorization"].split()[1]
    claims = await api.post(f"{secullum.auth_url}/ReinvidicacoesToken", data={"token": token})
    assert claims.json()["email"] == secullum.username
    secullum.add_bank("Filial")
    banks = await api.read(f"{secullum.auth_url}/ContasSecullumExterno/ListarBancos/")
    assert [bank["clienteId"] for bank in banks] == ["3", "6", "3"]


async def test_each_edition_takes_only_its_own_bank_header(api, secullum):
    guid = secullum.account.bank.identifier.replace("-", "")
    response = await api.get("Funcoes", headers={"secullumidbancoselecionado": guid})
    assert response.status_code == 401
    secullum.old_header = True
    assert (await api.get("Funcoes")).status_code == 401
    assert (await api.get("Funcoes", headers={"secullumbancoselecionado": guid})).status_code == 200


async def test_the_2023_routes_know_people_by_pis(api, secullum, ana):
    secullum.old_routes = True
    assert (await api.get("Funcionarios/Cpf", params={"cpf": ana.cpf})).status_code == 404
    assert (await api.get("Estruturas")).status_code == 404
    assert await api.refusal(INCLUIR, Cpf=ana.cpf) == ["Cpf"]
    await api.write(INCLUIR, Pis=ana.pis)


@pytest.mark.parametrize("after_commit", [False, True])
async def test_faults_strike_once_on_either_side_of_the_commit(api, secullum, ana, after_commit):
    secullum.faults.cut("Incluir", after_commit=after_commit)
    with pytest.raises(httpx.TransportError):
        await api.write(INCLUIR, Cpf=ana.cpf)
    secullum.faults.html("Incluir", after_commit=after_commit)
    assert (await api.write(INCLUIR, Cpf=ana.cpf)).text.startswith("<!DOCTYPE")
    secullum.faults.status(502, after_commit=after_commit)
    assert (await api.post(INCLUIR, json={"Cpf": ana.cpf})).status_code == 502
    assert len(secullum.punches(ana)) == 3 * after_commit
    await api.write(INCLUIR, Cpf=ana.cpf)
    assert [call.status for call in secullum.calls.to("Incluir")] == [499, 200, 502, 200]


async def test_a_lasting_fault_spares_other_routes_and_ends_when_cleared(api, secullum):
    fault = secullum.faults.status(500, "Token", times=None)
    assert [(await api.log_in()).status_code for _ in range(3)] == [500] * 3
    assert (await api.get("Funcoes")).status_code == 200
    fault.clear()
    assert (await api.log_in()).status_code == 200


@pytest.mark.parametrize(("ending", "committed"), [("release", 1), ("drop", 0)])
async def test_a_held_request_outlives_its_caller(api, secullum, ana, ending, committed):
    gate = secullum.faults.hold("Incluir")
    caller = asyncio.create_task(api.write(INCLUIR, Cpf=ana.cpf))
    await gate.reached()
    caller.cancel()
    await asyncio.gather(caller, return_exceptions=True)
    assert secullum.punches(ana) == []
    getattr(gate, ending)()
    await secullum.until(lambda: secullum.calls[-1].status)
    assert len(secullum.punches(ana)) == committed


async def test_an_outage_cuts_connections_and_ends_on_the_same_port(api, secullum):
    gate = secullum.faults.hold("Funcoes")
    caller = asyncio.create_task(api.get("Funcoes"))
    await gate.reached()
    await secullum.stop_listening()
    with pytest.raises(httpx.TransportError):
        await caller
    with pytest.raises(httpx.ConnectError):
        await api.get("Funcoes")
    await secullum.listen_again()
    assert await api.read("Funcoes") == []


@pytest.mark.parametrize("name", ["Inclur", "Pendencias"])
async def test_a_mistyped_or_ambiguous_route_name_is_an_error(secullum, name):
    with pytest.raises(ValueError, match="Pendencias"):
        secullum.faults.cut(name)
    with pytest.raises(ValueError, match="Pendencias"):
        secullum.calls.count(name)
