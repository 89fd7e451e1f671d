"""Who must not learn of a request, and who must not act on their own record."""

import pytest

from ponto.people import privacy
from tests.leaves.test_requests import FIRST, LAST, ask, leaves
from tests.people.test_hr_tools import file_leave, link, unlink
from tests.support.teams import answer_to


async def export_of(world, user):
    def read(tx):
        return privacy.holdings(tx, privacy.identify(tx, user.id)).as_export()

    await world.settle()
    return str(await world.bot.core.context.db.read(read))


async def ask_to_link(user, number):
    await user.command("/ponto vincular")
    await (await user.modal("CPF")).submit({"number": number})


async def refuse(world, approver, reason):
    await approver.click(await approver.dm("Ana Ribeiro"), "Recusar")
    await (await approver.modal("Motivo")).submit({"Motivo": reason})
    await world.settle()


@pytest.mark.parametrize("role", ["manager", "hr"])
async def test_a_former_approver_sees_the_decision_and_nothing_else(world, staff, role):
    if role == "hr":
        world.secullum.add_structure("Sul", [])
    former = staff.marcos if role == "manager" else world.hr
    await world.start()
    await ask(staff.ana, kind="Atestado", reason="exames")
    await world.wait(hours=25, step=25 * 1800)
    assert [("exames" in it.text) for it in former.dms] == [True, True]

    if role == "hr":
        world.admins[:] = [staff.olga]
        await world.start()
    else:
        world.secullum.add_structure("Sul", [world.record(staff.olga)])
    await world.wait(minutes=65, step=65 * 60)
    await refuse(world, staff.olga, "falta o laudo")

    assert "falta o laudo" in staff.olga.dms[0].text
    for message in former.dms:
        assert "recusado por @Olga Prado" in message.text
        assert not [it for it in ("laudo", "exames", "Atestado") if it in message.text]


async def test_an_export_has_no_teammates_absence_and_no_subordinates_request(world, staff):
    world.secullum.add_leave(world.record(staff.bruno), FIRST, LAST)
    await world.start()
    await ask(staff.ana, kind="Atestado", reason="exames")
    await world.settle()
    assert "Bruno Siqueira" in staff.marcos.dms[0].text
    await refuse(world, staff.marcos, "falta o laudo")

    hers, his = await export_of(world, staff.ana), await export_of(world, staff.marcos)
    assert "exames" in hers and "laudo" in hers and "Bruno" not in hers
    assert "request.to_decide" in his
    assert not [it for it in ("exames", "Atestado", "laudo", "Bruno") if it in his]


async def test_an_export_does_not_tell_whose_number_somebody_typed(world, staff):
    stranger = world.slack.add_user("Gil Matos", email="gil@example.org", guest=True)
    await world.start()
    await ask_to_link(stranger, world.record(staff.ana).cpf)
    await refuse(world, world.hr, "não confere")

    his = await export_of(world, stranger)
    assert "gil@example.org" in his and "não confere" in his
    traces = ("Ana Ribeiro", staff.ana.email, staff.ana.id, "Vendas")
    assert not [it for it in traces if it in his]
    assert f"'employee_id': {world.record(staff.ana).id}" not in his
    assert "gil@example.org" not in await export_of(world, staff.ana)


@pytest.fixture
async def second_account(world, staff):
    """Helena has unlinked herself, and Olga is in HR too."""
    account = world.slack.add_user("Lena", email="lena@example.org")
    world.admins.append(staff.olga)
    await world.start()
    await unlink(world, "helena")
    return account


async def test_hr_does_not_hand_their_own_record_to_another_account(world, second_account):
    await link(world, "helena", second_account)
    assert "outra pessoa do RH" in world.hr.modals[-1].text

    await ask_to_link(second_account, world.record(world.hr).cpf)
    _, approve = (await world.admins[1].dm("Helena Duarte")).button("Aprovar")
    click = world.hr.forge_click(approve["action_id"], approve["value"])
    assert "por outra pessoa" in (await answer_to(world, click)).text


async def test_hr_does_not_act_on_their_own_record_through_another_account(world, second_account):
    olga = world.admins[1]
    await ask_to_link(second_account, world.record(world.hr).cpf)
    await olga.click(await olga.dm("Helena Duarte"), "Aprovar")
    await world.settle()

    world.hr.close_modals()
    await world.hr.command(f"/ponto cartão <@{second_account.id}> ontem", escape=False)
    assert "outra pessoa" in (await world.hr.modal("Pessoa")).text.lower()
    await ask(second_account)
    _, approve = (await olga.dm("férias")).button("Aprovar")
    await world.hr.forge_click(approve["action_id"], approve["value"])
    await world.settle()
    assert leaves(world, world.hr) == []


async def test_a_deactivated_colleague_does_not_keep_hr_from_their_own_record(world, staff):
    world.admins.append(staff.olga)
    await world.start()
    staff.olga.deleted = True
    await world.refresh()
    await file_leave(world, "helena")
    await world.settle()
    assert len(leaves(world, world.hr)) == 1


async def test_long_names_push_nothing_out_of_a_list_of_absences(world, staff):
    for n in range(25):
        away = world.secullum.hire(f"{n:02} " + "&<>" * 49, structure="Sul")
        world.secullum.add_leave(away, FIRST, LAST)
    await world.start()
    await ask(staff.bruno)
    await world.wait(minutes=16, step=960)  # or the two would share a DM
    await ask(staff.ana)
    await world.settle()

    lines = (await staff.marcos.dm("Pedido de @Ana Ribeiro")).text.splitlines()
    [away] = [it for it in lines if "&<>" in it]
    assert away.endswith(f"e mais {25 - away.count(', ') - 1}")
    assert [it for it in lines if it.endswith(": Bruno Siqueira")]


async def test_records_that_carry_hrs_address_are_not_hrs_own(world, staff):
    world.admins.append(staff.olga)
    await world.start()
    record = world.secullum.hire("Davi Melo", world.hr.email)
    await world.refresh()
    await file_leave(world, "davi")
    await world.settle()
    assert len(world.secullum.leaves(record)) == 1
