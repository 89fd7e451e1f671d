import json
from datetime import date

import pytest
from validate_docbr import CPF, PIS

from sandbox.secullum.numbers import invent_cpf


@pytest.mark.parametrize(
    ("route", "key", "record"),
    [
        ("Funcoes", {"descricao": "Chefe"}, {"Descricao": "Chefe"}),
        ("Departamentos", {"descricao": "TI"}, {"Descricao": "TI"}),
        ("MotivosDemissao", {"descricao": "Pedido"}, {"Descricao": "Pedido"}),
        ("Justificativas", {"descricao": "AT. MED"}, {"NomeAbreviado": "AT. MED"}),
        ("Arquivos/Tipos", {"descricao": "Recibo"}, {"Descricao": "Recibo"}),
        (
            "Atividades",
            {"descricao": "Ronda"},
            {"Descricao": "Ronda", "DescricaoAbreviada": "R", "TipoAtividade": 0},
        ),
        (
            "PerguntasAdicionais",
            {"descricao": "Camisa", "grupo": "EPI"},
            {"Descricao": "Camisa", "Grupo": "EPI", "Ordem": 1, "Tamanho": 3},
        ),
    ],
)
async def test_a_registry_validates_upserts_and_deletes(api, route, key, record):
    assert await api.refusal(route) == list(record)
    await api.write(route, **record)
    (saved,) = await api.read(route, **key)
    assert record.items() <= saved.items()
    await api.write(route, **record)
    assert await api.read(route, **key) == [saved]
    assert (await api.delete(route, params=key)).status_code == 200
    assert await api.read(route, **key) == []
    assert (await api.delete(route, params=key)).status_code == 400


async def test_a_post_blanks_what_it_leaves_out(api):
    (company,) = await api.read("Empresas")
    await api.write("Empresas", **company | {"Fax": "123"})
    del company["Fax"]
    await api.write("Empresas", **company)
    assert await api.read("Empresas") == [company | {"Fax": None}]


async def test_a_saved_schedule_changes_the_card(api, ana):
    (schedule,) = await api.read("Horarios", numero=ana.schedule.number)
    assert [day["Carga"] for day in schedule["Dias"]] == [480] * 5 + [0, 0]
    schedule["Dias"][2]["Entrada1"] = "7h"
    assert await api.refusal("Horarios", **schedule) == ["Entrada1"]
    schedule["Dias"][2]["Entrada1"] = "07:00"
    await api.write("Horarios", **schedule)
    (row,) = await api.read("Batidas", dataInicio="2026-03-11", dataFim="2026-03-11")
    assert row["MemoriaEntrada1"] == "07:00"
    assert (await api.delete("Horarios", params={"numero": schedule["Numero"]})).status_code == 400


async def test_employee_rows_are_big_masked_and_include_the_dismissed(api, secullum, ana):
    secullum.dismiss(ana)
    rehired = secullum.hire(ana.name, cpf=ana.cpf, pis=None)
    for number in range(98):
        secullum.hire(f"Pessoa {number}")
    everyone = await api.read("Funcionarios/Cpf", cpf="")
    assert len(everyone) == 100
    assert all(CPF().validate(row["Cpf"]) and len(row["Cpf"]) == 14 for row in everyone)
    assert all(PIS().validate(row["NumeroPis"]) for row in everyone[2:])
    assert len(everyone[0]) >= 70
    assert len(json.dumps(everyone[0])) > 2500
    both = await api.read("Funcionarios/Cpf", cpf=ana.cpf)
    assert [row["Demissao"] for row in both] == ["2026-03-10T00:00:00", None]
    await api.write("InclusaoPonto/Incluir", Cpf=ana.cpf)
    assert len(secullum.punches(rehired)) == 1


async def test_an_employee_is_posted_flat_and_read_nested(api, ana):
    (row,) = await api.read("Funcionarios")
    assert "HorarioNumero" in await api.refusal("Funcionarios", **row)
    flat = {
        "Nome": "Davi Luz",
        "NumeroFolha": "9",
        "Cpf": invent_cpf(9),
        "Admissao": "2026-01-05",
        "EmpresaCnpjCpf": row["Empresa"]["Documento"],
        "HorarioNumero": row["Horario"]["Numero"],
        "DepartamentoDescricao": "Vendas",
        "FuncaoDescricao": "Vendedor",
    }
    assert await api.refusal("Funcionarios", **flat | {"HorarioNumero": 99}) == ["HorarioNumero"]
    await api.write("Funcionarios", **flat, Email="d@example.com", Foto="Zg==", AlterouFoto=True)
    await api.write("Funcionarios", **flat, Demissao="2026-02-01")
    (saved,) = await api.read("Funcionarios/Cpf", cpf=flat["Cpf"])
    assert (saved["Departamento"]["Descricao"], saved["Email"]) == ("Vendas", None)
    assert (await api.read("Funcionarios/fotos", funcionarioId=saved["Id"]))["Foto"] == "Zg=="
    await api.write("Funcionarios", **flat, DuplicarDemitido=True)
    assert len(await api.read("Funcionarios/Cpf", cpf=flat["Cpf"])) == 2
    await api.delete("Funcionarios/Cpf", params={"cpf": flat["Cpf"]})
    assert await api.read("Funcionarios/Cpf", cpf=flat["Cpf"]) == [saved]


async def test_structures_link_people_to_managers(api, secullum, ana):
    assert (await api.get("Estruturas")).json()[0]["Message"] == "Nenhuma estrutura encontrada."
    boss = secullum.hire("Rita Melo")
    people = {"Responsaveis": [{"Cpf": boss.cpf}], "FuncionariosVinculados": [ana.pis]}
    await api.write("Estruturas", Descricao="Sul", **people)
    assert await api.read("Estruturas") == ["Sul"]
    (manager,) = await api.read("Estruturas/Responsaveis", descricao="Sul")
    (member,) = await api.read("Estruturas/Funcionarios", descricaoEstrutura="Sul")
    assert (manager["Nome"], member["Nome"]) == (boss.name, ana.name)
    assert (await api.get("Estruturas/Responsaveis?drescricao=Sul")).status_code == 400
    await api.delete("Estruturas?descricao=Sul")
    assert ana.structure is None


async def test_the_special_table_lists_changes_until_they_are_marked(api, secullum, ana):
    assert (await api.get("Pendencias")).status_code == 404
    secullum.special_table = True
    secullum.add_leave(ana, date(2026, 4, 1), date(2026, 4, 2))
    secullum.dismiss(ana)
    leave, dismissal = await api.read("Pendencias")
    assert await api.refusal("Pendencias", Id=leave["Id"], NomeComputador="bot") == ["Erro"]
    await api.write("Pendencias", Id=leave["Id"], NomeComputador="bot", Erro="")
    assert await api.read("Pendencias") == [dismissal]


async def test_activities_are_entered_changed_and_deleted(api, secullum, ana):
    secullum.hire("Beto Paz")
    route = "AtividadesLancamentos"
    await api.write("Atividades", Descricao="Ronda", DescricaoAbreviada="R", TipoAtividade=0)
    entry = {"AtividadeDescricao": "Ronda", "DataInicio": "2026-03-10", "HoraInicio": "08:00"}
    assert await api.refusal(route, **entry, LancarParaTodos=True) == ["DataFim"]
    await api.write(route, **entry, DataFim="2026-03-10", HoraFim="09:00", LancarParaTodos=True)
    (hers,) = await api.read(route, funcionarioCpf=ana.cpf)
    await api.write(route, **hers | {"HoraInicio": "08:30"})
    (later,) = await api.read(route, dataInicio="2026-03-10", horaInicio="08-15")
    assert later["Id"] == hers["Id"]
    await api.delete(route, params={"idLancamentoAtividade": hers["Id"]})
    assert len(await api.read(route)) == 1
