"""One odd row, or one failing list, harms no other."""

import json
from datetime import date

import pytest

from tests.leaves.test_requests import ask, leaves
from tests.people.test_linking import can_punch

HALF_AN_EMOJI = "\ud83d"


def answer_with(world, route, rows):
    body = json.dumps(rows)
    return world.secullum.faults.status(
        200, route, body=body, content_type="application/json", times=None
    )


async def metrics(world):
    core = world.bot.core
    return (await core.metrics.scrape(core.context.db)).decode()


async def test_odd_values_are_repaired_and_counted_and_a_dismissal_is_followed(world, database_url):
    oddities = [
        {"Nome": "Ana\0 Lima"},
        {"Nome": "B" * 5000},
        {"Departamento": {"Descricao": "".join(map(str, range(5000)))}},
        {"Horario": {"Numero": 2**70}},
        {"Estrutura": {"Id": "x", "Descricao": "Sul\0"}},
        {"Admissao": "outro dia", "PermiteInclusaoPontoManual": "talvez"},
        {"Demissao": "0000-00-00"},
    ]
    people = [world.hire(f"Pessoa {number}") for number in range(len(oddities))]
    for person, oddity in zip(people, oddities, strict=True):
        world.record(person).details.update(oddity)
    people[0].name = f"Ana\0 {HALF_AN_EMOJI}"
    world.secullum.hire("Sem conta", "".join(map(str, range(5000)))).details["Id"] = 2**40
    await world.start(DATABASE_URL=database_url)

    counted = await metrics(world)
    assert 'pontobot_odd_rows_total{fate="repaired",source="Funcionarios"} 7' in counted
    assert 'pontobot_odd_rows_total{fate="skipped",source="Funcionarios"} 1' in counted
    assert 'pontobot_odd_rows_total{fate="repaired",source="users.list"} 1' in counted
    world.secullum.dismiss(world.record(people[1]))
    await world.refresh()
    assert [it for it in people if not await can_punch(world, it)] == [people[1]]


async def test_no_odd_row_lets_a_dismissed_person_punch(world):
    oddities = [
        {"Demissao": "10/03/2026"},
        {"Demissao": "ontem"},
        {"Cpf": None, "NumeroPis": ""},
        {"Id": None},
        {"Id": 2**40},
        {"Nome": ["Ana"]},
    ]
    people = [world.hire(f"Pessoa {number}") for number in range(len(oddities) + 1)]
    await world.start()
    for person, oddity in zip(people, oddities, strict=False):
        world.secullum.dismiss(world.record(person))
        world.record(person).details.update(oddity)
    twice = world.record(people[-1])
    double = world.secullum.hire(twice.name, twice.email, cpf=twice.cpf)
    double.details["Id"] = twice.id
    world.secullum.dismiss(twice)
    await world.refresh()
    await world.refresh()

    assert [it for it in people if await can_punch(world, it)] == []
    [told] = world.hr.dms
    assert "data de demissão" in told.text
    assert "@Pessoa 1" in told.text

    world.record(people[1]).details["Demissao"] = None
    await world.refresh()
    assert await can_punch(world, people[1])


async def test_a_listener_that_fails_holds_back_no_change(world, database_url):
    world.expects_errors = True
    ana = world.hire("Ana")
    await world.start(DATABASE_URL=database_url)
    directory = world.bot.core.directory
    for listeners in (directory.on_employee_changed, directory.on_link_changed):
        listeners.insert(0, lambda *_: 1 / 0)
    world.secullum.dismiss(world.record(ana))
    bruno = world.hire("Bruno")
    await world.refresh()

    assert (await can_punch(world, ana), len(bruno.dms)) == (False, 1)
    assert 'fate="skipped",source="listeners"} 4' in await metrics(world)


async def test_broken_text_that_somebody_types_is_filed_without_it(world, database_url):
    ana = world.hire("Ana")
    await world.start(DATABASE_URL=database_url)
    await ask(ana, reason=f"Via\0gem{HALF_AN_EMOJI}")
    await world.settle()
    await world.hr.click(await world.hr.dm("Ana"), "Aprovar")
    await world.settle()
    [(*_, reason)] = leaves(world, ana)
    assert "Viagem" in reason


async def test_odd_justifications_are_left_out_of_the_menu(world):
    ana = world.hire("Ana")
    codes = ["", " ", None, "X" * 200, "FERIAS", "FERIAS"]
    rows = [{"NomeAbreviado": it, "NomeCompleto": f"Fé{HALF_AN_EMOJI}rias"} for it in codes]
    answer_with(world, "Justificativas", [*rows, None])
    await world.start()
    await ask(ana)
    await world.settle()
    assert "Férias" in (await world.hr.dm("Ana")).text
    assert 'fate="skipped",source="Justificativas"} 6' in await metrics(world)


async def test_an_odd_leave_hides_no_other(world):
    ana = world.hire("Ana")
    await world.start()
    hers = {"Cpf": world.record(ana).cpf, "Inicio": "2026-05-04", "Fim": "2026-05-08"}
    rows = [hers | {"Fim": None}, 7, hers | {"Id": 2**70, "Motivo": HALF_AN_EMOJI}]
    answer_with(world, "FuncionariosAfastamentos", rows)
    await world.refresh()
    assert ["04/05" in it.text for it in ana.dms] == [True]


@pytest.mark.parametrize("route", ["Empresas", "Justificativas", "Funcionarios"])
async def test_the_other_lists_are_copied_while_one_fails(world, route):
    ana = world.hire("Ana")
    await world.start()
    world.secullum.faults.status(500, route, times=None)
    world.secullum.add_leave(world.record(ana), date(2026, 5, 4), date(2026, 5, 8))
    await world.refresh()
    assert (len(ana.dms), world.hr.dms) == (1, [])


async def test_hr_hears_once_of_a_failing_copy_and_again_after_it_has_recovered(world):
    await world.start()
    for times in (1, 2):
        fault = world.secullum.faults.status(404, "Empresas", times=None)
        await world.wait(minutes=40, step=600)
        assert len(world.hr.dms) == times
        assert 'pontobot_copy_failing_seconds{copy="Empresas"} 1800' in await metrics(world)
        fault.clear()
        await world.refresh()
        assert "pontobot_copy_failing_seconds{" not in await metrics(world)
    assert "Empresas" in world.hr.dms[0].text
    assert "SECULLUM_API_URL" in world.hr.dms[0].text


async def test_hr_is_told_which_switch_keeps_the_employees_from_being_read(world):
    await world.start()
    world.secullum.lgpd_authorised = False
    await world.wait(minutes=30, step=600)
    [told] = world.hr.dms
    assert "Funcionarios" in told.text
    assert "LGPD" in told.text


async def test_a_structure_that_fails_keeps_no_other_from_being_read(world):
    marcos = world.hire("Marcos")
    world.hire("Bia", structure="Norte")
    ana = world.hire("Ana", structure="Sul")
    world.secullum.add_structure("Sul", [world.record(marcos)])
    world.secullum.faults.status(404, "Estruturas/Responsaveis", times=1)
    await world.start()
    await ask(ana)
    await world.settle()
    assert (len(marcos.dms), world.hr.dms) == (1, [])
