import copy
import json
from datetime import date

import pytest

from secullum import MissingRouteError, RecordError


async def test_changing_one_field_of_an_employee_keeps_the_others(standin, client):
    ana = standin.hire("Ana Lima", "ana@example.com", structure="Sul")
    employees = client.registry("Funcionarios")
    before = await employees.get({"Cpf": ana.cpf})

    plan = await employees.save({"NumeroPis": ana.pis, "DepartamentoDescricao": "Vendas"})

    after = await employees.get({"Cpf": ana.cpf})
    assert plan.changed == ("DepartamentoDescricao",)
    differing = {name for name in before | after if (before[name] or None) != (after[name] or None)}
    assert (differing, ana.department) == ({"DepartamentoDescricao"}, "Vendas")
    assert (ana.structure, ana.email) == ("Sul", "ana@example.com")


async def test_a_dismissals_reason_outlives_a_change_to_another_field(client, ana):
    await client.registry("MotivosDemissao").save({"Descricao": "Acordo"})
    key = {"Cpf": ana.cpf}
    await client.registry("Funcionarios").save(key | {"MotivoDemissaoDescricao": "Acordo"})
    reason = ana.details["MotivoDemissaoId"]

    plan = await client.registry("Funcionarios").save(key | {"Email": "nova@example.com"})

    assert (plan.changed, plan.at_risk) == (("Email",), ())
    assert ana.details["MotivoDemissaoId"] == reason is not None


async def test_a_plan_names_the_ids_that_it_cannot_keep(client, ana):
    ana.details |= {"MotivoDemissaoId": 999, "Filtro1Id": 4}
    employees, key = client.registry("Funcionarios"), {"Cpf": ana.cpf}

    kept = await employees.plan(key | {"Email": "nova@example.com"})
    cleared = await employees.plan(key | {"MotivoDemissaoDescricao": None})

    assert kept.at_risk == ("Filtro1Id", "MotivoDemissaoId")
    assert (cleared.changed, cleared.at_risk) == (("MotivoDemissaoDescricao",), ("Filtro1Id",))


@pytest.mark.parametrize("source", ["manual", "swagger"])
@pytest.mark.parametrize("spelling", ["TipoAtividade", "tipoDeAtividade"])
async def test_an_activitys_kind_has_two_spellings(standin, client, source, spelling):
    standin.speak(follows=source)
    activities, key = client.registry("Atividades"), {"Descricao": "Ronda"}

    await activities.save(key | {"DescricaoAbreviada": "R", spelling: 1})
    await activities.save(key | {"DescricaoAbreviada": "RO"})

    assert (await activities.get(key))["TipoAtividade"] == 1


async def test_a_server_that_takes_no_schedule_says_so(standin, client, ana):
    standin.speak("follows_swagger")

    with pytest.raises(MissingRouteError):
        await client.registry("Horarios").save({"Numero": ana.schedule.number, "Descricao": "Novo"})


async def test_saving_what_is_there_writes_nothing(standin, client, ana):
    plan = await client.registry("Funcionarios").save({"Cpf": ana.cpf, "Admissao": ana.admitted})

    assert plan.changed == ()
    assert standin.calls.count("Funcionarios", method="POST") == 0


async def test_a_rehired_persons_current_employment_is_the_one_changed(standin, client, ana):
    standin.dismiss(ana)
    again = standin.hire("Ana Lima", cpf=ana.cpf, department="Vendas")

    await client.registry("Funcionarios").save({"Cpf": ana.cpf, "Nome": "Ana Luz"})

    assert (again.name, again.department, again.dismissed) == ("Ana Luz", "Vendas", None)


async def test_a_pis_does_not_reach_somebody_with_another_cpf(standin, client, ana):
    gone = standin.hire("Bia")
    standin.remove(gone)

    with pytest.raises(RecordError, match="another Cpf"):
        await client.registry("Funcionarios").delete({"Cpf": gone.cpf, "NumeroPis": ana.pis})


async def test_one_option_of_a_schedule_changes_alone(standin, client, ana):
    schedules, key = client.registry("Horarios"), {"Numero": ana.schedule.number}
    expected = copy.deepcopy(await schedules.get(key))
    expected["Opcoes"]["ToleranciaRefeicoesMinutos"] = 7

    await schedules.save(key | {"Opcoes": {"ToleranciaRefeicoesMinutos": 7}})

    assert await schedules.get(key) == expected


async def test_a_structure_keeps_its_people_and_never_loses_its_parent(standin, client, ana):
    bia = standin.hire("Bia", cpf=None, structure="Sul")
    standin.add_structure("Sul", parent="Diretoria")
    change = {"Descricao": "Sul", "Responsaveis": [{"Cpf": ana.cpf}]}

    with pytest.raises(RecordError, match="EstruturaPaiDescricao"):
        await client.registry("Estruturas").save(change)
    await client.registry("Estruturas").save(change | {"EstruturaPaiDescricao": "Diretoria"})

    south = standin.structures["Sul"]
    assert (south.managers, south.parent, bia.structure) == ([ana], "Diretoria", "Sul")


async def test_a_leave_is_never_filed_twice(standin, client, ana):
    leaves = client.registry("FuncionariosAfastamentos")
    day = date(2026, 4, 1)
    leave = {"Cpf": ana.cpf, "Inicio": day, "Fim": day, "JustificativaNome": "FERIAS"}

    await leaves.save(leave)
    await leaves.save(leave)
    with pytest.raises(RecordError, match="delete it"):
        await leaves.save(leave | {"Motivo": "Viagem"})

    assert len(standin.leaves(ana)) == 1


async def test_a_server_that_ignores_the_key_gives_no_wrong_record(standin, client):
    standin.faults.status(200, "Funcoes", body=json.dumps([{"Descricao": "Analista"}]))

    assert await client.registry("Funcoes").delete({"Descricao": "Gerente"}) is None


@pytest.mark.parametrize(
    ("route", "method", "given", "message"),
    [
        ("Funcionarios", "delete", {"Cpf": " ", "NumeroPis": "000"}, "needs Cpf, or NumeroPis"),
        ("Funcionarios", "records", {"pis": ""}, "blank or unknown"),
        ("FuncionariosAfastamentos", "records", {"funcionarioCpf": "1"}, "blank or unknown"),
        ("Funcoes", "save", {"Descricao": "A", "Nome": "B"}, "no field Nome"),
        ("Atividades", "save", {"Descricao": "A"}, "needs DescricaoAbreviada, TipoAtividade"),
        ("AtividadesLancamentos", "save", {"LancamentoAtividadeId": 9}, "No record has"),
        ("Equipamentos", "delete", {"Id": 1}, "only be read"),
    ],
)
async def test_what_cannot_be_done_writes_nothing(standin, client, route, method, given, message):
    with pytest.raises(RecordError, match=message):
        await getattr(client.registry(route), method)(given)

    assert {call.method for call in standin.calls.to(route)} <= {"GET"}
