from datetime import date

import pytest

from secullum import NotFoundError, OutcomeUnknownError, Person

DAY = date(2026, 3, 10)


@pytest.mark.parametrize("blank", [None, "", " ", ".-", "000.000.000-00"])
def test_a_blank_person_is_refused(blank):
    with pytest.raises(ValueError, match="CPF or a PIS"):
        Person(blank, blank)


def test_a_person_keeps_digits_and_shows_none():
    person = Person(" 012.3-4", "")

    assert (person.cpf, person.pis, repr(person)) == ("01234", None, "Person(cpf=***, pis=None)")


@pytest.mark.parametrize("case", ["no CPF", "no PIS", "unknown CPF", "server of 2023"])
async def test_every_call_finds_the_person_and_nobody_else(standin, client, ana, case):
    standin.old_routes = standin.old_header = case == "server of 2023"
    standin.work(ana, DAY, "07:00")
    standin.add_leave(ana, date(2026, 4, 1), date(2026, 4, 2))
    bia = standin.hire("Bia", cpf=case != "no CPF" or None, pis=case != "no PIS" or None)
    standin.work(bia, DAY, "09:00")
    person = Person(bia.cpf, bia.pis)
    if case == "unknown CPF":
        standin.edit(bia, cpf="")
    april = date(2026, 4, 1), date(2026, 4, 2)

    await client.punch(person)
    await client.add_leave(person, *april, "FERIAS")

    assert len(standin.punches(bia)) == len(await client.punch_entries(person)) == 1
    assert not (await client.punch_settings(person)).on_leave
    assert [day.employee_id for day in await client.time_card(DAY, DAY, person)] == [bia.id]
    assert [one.employee_id for one in await client.raw_punches(DAY, DAY, person)] == [bia.id]
    assert [one.id for one in await client.employments(person)] == [bia.id]
    assert (await client.calculate(DAY, DAY, person)).rows[0].values["Entrada 1"] == "09:00"
    assert [one.id for one in await client.leaves(*april, person)] == [standin.leaves(bia)[0].id]
    await client.delete_leave(person, *april)
    assert (len(standin.leaves(ana)), len(standin.leaves(bia))) == (1, 0)


async def test_a_server_that_ignores_the_cpf_shows_nobodys_card(standin, client, ana):
    standin.old_routes = True
    standin.hire("Bia")

    with pytest.raises(OutcomeUnknownError, match="other people"):
        await client.time_card(DAY, DAY, Person(ana.cpf))


async def test_an_empty_list_by_cpf_is_checked_by_pis(standin, client, person):
    await client.punch(person)
    await client.add_leave(person, DAY, DAY, "FERIAS")
    standin.faults.status(200, "InclusaoPonto/Pendencias", body="[]")
    standin.faults.status(200, "FuncionariosAfastamentos", body="[]")

    assert len(await client.punch_entries(person)) == 1
    assert len(await client.leaves(DAY, DAY, person)) == 1


async def test_an_empty_list_is_not_believed_while_the_check_fails(standin, client, person):
    standin.faults.status(200, "InclusaoPonto/Pendencias", body="[]")
    standin.faults.status(500, "InclusaoPonto/Pendencias", times=None)

    with pytest.raises(OutcomeUnknownError):
        await client.punch_entries(person)


async def test_an_unknown_person_is_not_found(standin, client, ana, person):
    standin.remove(ana)

    with pytest.raises(NotFoundError):
        await client.punch(person)
