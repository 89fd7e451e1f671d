"""Walks every route of the manuals, and holds the table in the docs to what each method calls."""

import inspect
import re
from collections import defaultdict
from datetime import date, datetime, time
from pathlib import Path

import pytest

from sandbox.secullum.invented import COMPANY
from sandbox.secullum.numbers import invent_cpf
from secullum import RESOURCES, Location, MissingRouteError, PunchKind, PunchStatus, Secullum

ROOT = Path(__file__).parents[2]
DOCS = (ROOT / "docs/secullum-client.md").read_text(encoding="utf-8")
MONDAY, TUESDAY = date(2026, 3, 9), date(2026, 3, 10)


def documented():
    """The methods under each verb and route of the table."""
    rows = re.findall(r"(?m)^\| `((?:GET|POST|DELETE)[A-Z, ]*) (\S+)` \| (.*) \|$", DOCS)
    return {
        (verb, route): set(re.findall(r"`(\w+)`", methods))
        for verbs, route, methods in rows
        for verb in verbs.split(", ")
    }


class Walker:
    """A client that notes which routes each of its methods reaches."""

    def __init__(self, client, standin):
        self.client, self.calls = client, standin.calls
        self.reached = defaultdict(set)
        self.method = None

    def __getattr__(self, method):
        self.settle()
        self.method = method
        return getattr(self.client, method)

    def settle(self):
        for call in self.calls:
            assert call.status == 200, call
            self.reached[call.method, call.route] |= (
                {self.method} if call.route != "Token" else set()
            )
        self.calls.clear()


async def walk_account(walker, standin):
    assert (await walker.claims()).email == standin.username
    assert [bank.name for bank in await walker.banks()] == ["Aurora"]
    assert (await walker.bank()).id == standin.account.bank.id


async def walk_people(walker, standin, ana, person):
    standin.special_table = True
    standin.add_structure("Sul", [ana])
    standin.edit(ana, structure="Sul", photo="Zm90bw==")
    assert await walker.employees() == await walker.employments(person)
    assert await walker.employee_photo(ana.id) == b"foto"
    assert [(one.city, one.state) for one in await walker.companies()] == [("São Paulo", "SP")]
    assert await walker.structures() == ["Sul"]
    assert [one.cpf for one in await walker.structure_managers("Sul")] == [ana.cpf]
    assert [one.pis for one in await walker.structure_employees("Sul")] == [ana.pis]
    (schedule,) = await walker.schedules()
    assert schedule.days[0].periods == [(time(8), time(12)), (time(13), time(17))]
    assert [day.workload_minutes for day in schedule.days] == [480] * 5 + [0, 0]
    (change,) = await walker.changes()
    assert change.employee_id == ana.id
    await walker.mark_change_done(change.id)
    assert await walker.changes() == []


async def walk_punches(walker, standin, ana, person):
    assert (await walker.punch_settings(person)).server_time == datetime(2026, 3, 11, 8, 0, 7)
    standin.demands.device = "slack"
    at, place = datetime(2026, 3, 11, 7, 1, 2), Location(0, -46.6, 20)
    await walker.punch(
        person, offline_at=at, justification="Casa", location=place, photo=b"foto", device="slack"
    )
    (punch,) = standin.punches(ana)
    assert (punch.justification, punch.location, punch.photo) == (
        "Casa",
        (0, -46.6, 20),
        "Zm90bw==",
    )
    (entry,) = await walker.punch_entries(person)
    assert (entry.at, entry.status) == (at, PunchStatus.ACCEPTED)


async def walk_cards(walker, standin, ana, person):
    standin.work(ana, MONDAY, "08:00", "12:00", "12:01", "23:50")
    await walker.clear_column(person, MONDAY, "Entrada2", "Repetida")
    await walker.move_to_day(person, MONDAY, "Saida2", TUESDAY)
    await walker.swap_columns(person, TUESDAY, "Entrada1", "Saida1")
    await walker.add_manual_punch(person, TUESDAY, "Entrada1", time(9), "Esqueceu")
    await walker.justify_period(person, MONDAY, 2, "ATESTAD")
    assert standin.card(ana, MONDAY) == ["08:00", "12:00", "ATESTAD", "ATESTAD"]
    assert standin.card(ana, TUESDAY) == ["09:00", "23:50"]

    days = MONDAY, TUESDAY
    everybodys = [day async for day in walker.company_time_card(*days)]
    assert everybodys == await walker.time_card(*days, person)
    punches = await walker.raw_punches(*days, person)
    assert [one.time for one in punches if one.kind == PunchKind.DISREGARDED] == [time(12, 1)]
    assert await walker.company_raw_punches(*days, origin=2) == punches[-1:]
    assert [one async for one in walker.raw_punches_from(punches[0].id)] == punches
    for totals_only, rows in ((False, 2), (True, 0)):
        report = await walker.calculate(*days, person, totals_only=totals_only)
        assert report.totals["Normais"] == standin.totals(ana, *days)["Normais"]
        assert len(report.rows) == rows


async def walk_leaves(walker, person):
    offered = {
        one.code: one.name for one in await walker.justifications() if one.usable_by_employees
    }
    assert (offered["FERIAS"], offered["DOAÇÃO"]) == ("Férias", "DOAÇÃO")
    assert not {"INSS", "FÉRIAS"} & set(offered)
    days = date(2026, 4, 6), date(2026, 4, 15)
    await walker.add_leave(person, *days, "FERIAS", "Viagem")
    (leave,) = await walker.leaves(*days, person)
    assert (leave.first_day, leave.last_day, leave.reason) == (*days, "Viagem")
    await walker.delete_leave(person, *days)
    assert await walker.company_leaves(*days) == []


def new_records(ana, schedule):
    return {
        "Empresas": COMPANY | {"Documento": "11.222.333/0001-81"},
        "Horarios": {name: schedule[name] for name in RESOURCES["Horarios"].fields} | {"Numero": 9},
        "Funcoes": {"Descricao": "P&D + 100%"},
        "Departamentos": {"Descricao": "Expedição", "Nfolha": "7"},
        "Estruturas": {"Descricao": "Norte", "Responsaveis": [{"Cpf": ana.cpf}]},
        "Funcionarios": {
            "Nome": "Bia Reis",
            "Cpf": invent_cpf(9),
            "NumeroFolha": "9",
            "Admissao": MONDAY,
            "EmpresaCnpjCpf": ana.company,
            "HorarioNumero": ana.schedule.number,
            "DepartamentoDescricao": "Vendas",
            "FuncaoDescricao": "Analista",
        },
        "MotivosDemissao": {"Descricao": "Pedido"},
        "FuncionariosAfastamentos": {
            "NumeroPis": ana.pis,
            "Inicio": MONDAY,
            "Fim": TUESDAY,
            "JustificativaNome": "FERIAS",
        },
        "Justificativas": {"NomeAbreviado": "AT. MED", "Ajuste": True},
        "PerguntasAdicionais": {"Descricao": "Camisa?", "Grupo": "RH", "Ordem": 1, "Tamanho": 3},
        "Atividades": {"Descricao": "Ronda", "DescricaoAbreviada": "R", "TipoAtividade": 1},
        "AtividadesLancamentos": {
            "FuncionarioCpf": ana.cpf,
            "AtividadeDescricao": "Ronda",
            "DataInicio": MONDAY,
            "HoraInicio": "10:00",
        },
        "Arquivos/Tipos": {"Descricao": "Contrato", "ExigirValidade": True},
    }


async def walk_registries(walker, ana):
    assert (await walker.registry("Equipamentos").get({"Id": 1}))["EnderecoIP"] == "192.0.2.10"
    (schedule,) = await walker.registry("Horarios").records()
    added = {}
    for route, values in new_records(ana, schedule).items():
        registry = walker.registry(route)
        before = await registry.records()
        assert (await registry.save(values)).before is None
        (added[route],) = (record for record in await registry.records() if record not in before)
    assert {"Equipamentos", *added} == set(RESOURCES)
    for route, record in reversed(added.items()):
        registry = walker.registry(route)
        assert (await registry.get(record)).items() >= record.items()
        assert await registry.delete(record) == record
        assert await registry.get(record) is None


async def test_every_route_works_and_is_documented(standin, client, ana, person):
    walker = Walker(client, standin)

    await walk_account(walker, standin)
    await walk_people(walker, standin, ana, person)
    await walk_cards(walker, standin, ana, person)
    await walk_punches(walker, standin, ana, person)
    await walk_leaves(walker, person)
    await walk_registries(walker, ana)

    walker.settle()
    assert walker.reached == documented()
    public = {name for name, _ in inspect.getmembers(Secullum) if not name.startswith("_")}
    assert set().union(*documented().values()) == public - {"aclose"}


@pytest.mark.parametrize("year", [2023, 2026])
def test_the_table_has_every_route_of_the_manual(year):
    manual = ROOT.parent / f"shared/reference/secullum/manual-{year}.txt"
    if not manual.exists():
        pytest.skip("the vendor's manuals are not beside the project")
    text = manual.read_text(encoding="utf-8")
    in_tables = re.findall(r"(?m)^\s*([A-Z][\w/]+)(?:\?\S*)?\s+(GET|POST|DELETE)\s", text)
    addresses = re.findall(r"/IntegracaoExterna/([A-Z][\w/]+)", text)
    table = documented()

    assert len(in_tables) > 20
    for route, verb in in_tables:
        route = route.removesuffix("/Cpf")
        assert {(verb, route), (verb, f"CartaoPonto/{route}")} & set(table), (verb, route)
    assert {address.rstrip("/") for address in addresses} <= {route for _, route in table}


async def test_the_example_in_the_docs_runs(standin, ana, clock, capsys):
    standin.work(ana, MONDAY, "08:00", "12:00")
    example = {}
    exec(re.search(r"(?s)```python\n(.*?)```", DOCS)[1], example)

    urls = {"auth_url": standin.auth_url, "api_url": standin.api_url}
    await example["show_march"](standin.username, standin.password, **urls)

    assert "Ana Lima 2026-03-09 08:00 12:00\n" in capsys.readouterr().out
    assert standin.tables["Departamentos"].get("Suporte")


async def test_paging_gives_no_punch_twice(standin, client):
    for number in range(26):
        standin.fill_card(standin.hire(f"Pessoa {number}"), date(2026, 1, 1), TUESDAY)
    assert len(standin.cards.sources) > 5000

    ids = [punch.id async for punch in client.raw_punches_from(0)]

    assert ids == sorted(standin.cards.sources)
    assert standin.calls.count("APartirDoId") == 2


async def test_a_company_may_have_no_structures_and_no_table_of_changes(client):
    assert await client.structures() == []
    with pytest.raises(MissingRouteError):
        await client.changes()
