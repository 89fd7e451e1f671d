from dataclasses import fields
from datetime import date, timedelta

import pytest

from sandbox.secullum import DIALECTS, FALSE_REFUSALS, Demands, Dialect, SecullumStandIn
from tests.sandbox.secullum.conftest import Api, Clock

INCLUDE, LIST = "InclusaoPonto/Incluir", "InclusaoPonto/Pendencias/Cpf"
SETTINGS = "InclusaoPonto/Configuracoes/Cpf"
TODAY = {"dataInicio": "2026-03-11", "dataFim": "2026-03-11"}
LATE = {"MarcacaoOffline": True, "DataHora": "2026-03-11T08:02:41"}


async def listed(api, employee):
    return [row["DataHora"] for row in await api.read(LIST, cpf=employee.cpf)]


async def first_slot(api, employee):
    [row] = await api.read("Batidas", funcionarioCpf=employee.cpf, **TODAY)
    return row["Entrada1"]


@pytest.mark.parametrize(
    ("dialect", "in_list", "on_card"),
    [
        ("list_empty", [], ["08:02"]),
        ("list_late", [], ["08:02"]),
        ("list_times_utc_unmarked", ["2026-03-11T11:02:41"], ["08:02"]),
        ("list_times_utc_marked", ["2026-03-11T11:02:41Z"], ["08:02"]),
        ("list_times_offset", ["2026-03-11T08:02:41.0000004-03:00"], ["08:02"]),
        ("list_times_missing", [None], ["08:02"]),
        ("list_offline_to_the_minute", ["2026-03-11T08:02:00"], ["08:02"]),
        ("list_offline_at_arrival", ["2026-03-11T09:00:00"], ["08:02"]),
        ("list_offline_omitted", [], ["08:02"]),
        ("list_only_pending", [], ["08:02"]),
        ("offline_stamped_on_arrival", ["2026-03-11T09:00:00"], ["09:00"]),
        ("offline_read_as_utc", ["2026-03-11T05:02:41"], ["05:02"]),
        ("offline_rejected_later", ["2026-03-11T08:02:41"], []),
        ("offline_dropped", [], []),
        ("card_rounds", ["2026-03-11T08:02:41"], ["08:03"]),
        ("card_late", ["2026-03-11T08:02:41"], []),
    ],
)
async def test_what_becomes_of_a_late_punch(api, secullum, ana, dialect, in_list, on_card):
    secullum.speak(dialect)
    await api.write(INCLUDE, Cpf=ana.cpf, **LATE)
    assert (await listed(api, ana), secullum.card(ana)) == (in_list, on_card)


async def test_the_card_lags_behind_the_verdict(api, secullum, clock, ana):
    secullum.verdict_delay = 40
    secullum.speak(card_lag=60)
    await api.write(INCLUDE, Cpf=ana.cpf)
    clock.advance(seconds=99)
    assert await first_slot(api, ana) is None
    clock.advance(seconds=1)
    assert await first_slot(api, ana) == "09:00"


async def test_card_and_list_can_hold_a_persons_own_wall_time(api, secullum):
    marcia = secullum.hire("Márcia Lopes", zone="America/Manaus")
    secullum.speak("all_in_own_zone")
    await api.write(INCLUDE, Cpf=marcia.cpf)
    await api.write(INCLUDE, Cpf=marcia.cpf, MarcacaoOffline=True, DataHora="2026-03-11T07:12")
    assert secullum.card(marcia) == ["07:12", "08:00"]
    assert await listed(api, marcia) == ["2026-03-11T07:12:00", "2026-03-11T08:00:00"]
    assert (await api.read(SETTINGS, cpf=marcia.cpf))["DataHoraServidor"] == "2026-03-11T08:00:00"


async def test_writes_can_be_read_back_only_after_a_lag(api, secullum, clock, ana):
    secullum.speak(write_lag=60)
    edit = {"Data": "2026-03-11", "Coluna": "Entrada1", "Hora": "08:00", "Motivo": "Esqueci"}
    await api.write("CartaoPonto/Manual", Cpf=ana.cpf, **edit)
    leave = {"Inicio": "2026-03-11", "Fim": "2026-03-11", "JustificativaNome": "FERIAS"}
    await api.write("FuncionariosAfastamentos", Cpf=ana.cpf, **leave)

    async def read_back():
        return await first_slot(api, ana), len(await api.read("FuncionariosAfastamentos", **TODAY))

    assert await read_back() == (None, 0)
    clock.advance(seconds=60)
    assert await read_back() == ("08:00", 1)


def test_dialects_mix_and_a_mistyped_one_is_refused(secullum):
    secullum.speak("list_empty", "card_rounds", card_lag=5)
    assert str(secullum.dialect) == "list_reply=empty, card_lag=5, card_rounds=True"
    with pytest.raises(ValueError, match="list_reply must be one of"):
        secullum.speak(list_reply="blank")


def test_every_switch_has_a_named_dialect():
    named = [list(dialect.deviations) for dialect in DIALECTS.values()]
    assert all([switch.name] in named for switch in fields(Dialect))


async def test_every_named_dialect_answers_unlike_the_plain_one():
    plain = await _answers(Dialect())
    assert plain == await _answers(Dialect())
    for name, dialect in {**DIALECTS, **FALSE_REFUSALS}.items():
        assert await _answers(dialect, until_unlike=plain) != plain, name


async def _answers(dialect, until_unlike=None):
    clock, answers = Clock(), []
    clock.advance(minutes=1, seconds=40)
    async with SecullumStandIn(clock) as secullum, Api(secullum) as api:
        secullum.dialect = dialect
        await api.log_in()
        for method, route, values in _calls(secullum, clock):
            sent = {"params" if method == "GET" else "json": values}
            response = await api.request(method, route, **sent)
            reset = response.headers.get("x-rate-limit-reset")
            answers.append((response.status_code, response.text, reset))
            if until_unlike and answers[-1] != until_unlike[len(answers) - 1]:
                break
    return answers


def _calls(secullum, clock):
    """A morning that touches everything a dialect can change."""
    ana = secullum.hire("Ana Lima", zone="America/Manaus", structure="Vendas", hour_bank=90)
    bruno = secullum.hire("Bruno Reis")
    secullum.edit(bruno, may_punch=False, demands=Demands(justification=True))
    secullum.holidays.add(date(2026, 3, 10))
    secullum.app_punch(ana, secullum.local_now() - timedelta(days=2))
    secullum.app_punch(bruno)
    yield "GET", SETTINGS, {"cpf": ana.cpf}
    yield "GET", SETTINGS, {"cpf": bruno.cpf}
    yield "POST", INCLUDE, {"Cpf": bruno.cpf, "Justificativa": "Visita"}
    secullum.reject_next(ana, "Fora do local")
    for extra in ({}, {}, {}, LATE):
        yield "POST", INCLUDE, {"Cpf": ana.cpf, **extra}
    secullum.settle()
    secullum.verdict_delay = 60
    clock.advance(minutes=1)
    yield "POST", INCLUDE, {"Cpf": ana.cpf}
    yield "GET", LIST, {"cpf": ana.cpf}
    days = {"dataInicio": "2026-03-10", "dataFim": "2026-03-11", "funcionarioCpf": ana.cpf}
    yield "GET", "Batidas", days
    yield "GET", "FonteDados", days
    yield "GET", "Batidas", days | {"funcionarioCpf": "1"}
    yield "GET", "Funcionarios", {}
    yield "GET", "Funcionarios/fotos", {"funcionarioId": ana.id}
    yield "GET", "Estruturas", {}
    yield "POST", "Horarios", {}
    yield "GET", "Estruturas/Funcionarios", {"descricaoEstrutura": "Vendas"}
    leave = {"Inicio": "2026-03-11", "Fim": "2026-03-11", "JustificativaNome": "FERIAS"}
    for employee in (ana, ana, bruno):
        yield "POST", "FuncionariosAfastamentos", {"Cpf": employee.cpf, **leave}
    yield "GET", "FuncionariosAfastamentos/Cpf", days
    secullum.quota.limit = 2
    for route, first, last in (
        ("Calcular", "2026-01-01", "2026-01-31"),
        ("Calcular", "2026-02-01", "2026-03-02"),
        ("Calcular/SomenteTotais", "2026-03-01", "2026-03-02"),
    ):
        yield "POST", route, {"FuncionarioCpf": ana.cpf, "DataInicial": first, "DataFinal": last}
    twins = [secullum.hire("Caio Dias", cpf="12345678909") for _ in range(4)]
    for twin in twins:
        secullum.app_punch(twin, secullum.local_now() - timedelta(minutes=twin.id))
    secullum.dismiss(twins[0])
    secullum.dismiss(twins[-1])
    yield "GET", LIST, {"cpf": "12345678909"}
