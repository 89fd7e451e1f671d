from datetime import date

import pytest

from store.core import audit

FIRST, LAST = date(2026, 5, 4), date(2026, 5, 8)
LEAVES = "FuncionariosAfastamentos"


@pytest.fixture
async def ana(world):
    person = world.hire("Ana Ribeiro")
    world.admins.append(world.hire("Heitor Lima"))
    await world.start()
    return person


async def open_tool(world, label, name=None):
    world.hr.close_modals()
    await world.hr.click(await world.say(world.hr, "/ponto rh"), label)
    if name is not None:
        return await (await world.hr.modal("Nome ou nº")).submit({"Nome ou nº": name})
    return None


async def file_leave(world, name="ana", first=FIRST, last=LAST, kind="Atestado médico"):
    await open_tool(world, "Lançar ausência", name)
    form = await world.hr.modal("Primeiro dia")
    return await form.submit({"Tipo": kind, "Primeiro dia": first, "Último dia": last})


async def cancel_leave(world, which="04/05/2026 a 08/05/2026"):
    await open_tool(world, "Cancelar ausência", "ana")
    form = await world.hr.modal("Qual ausência?")
    await form.submit({"Qual ausência?": which})


async def link(world, name, user):
    await open_tool(world, "Vincular alguém", name)
    return await (await world.hr.modal("Conta do Slack")).submit({"Conta do Slack": user.id})


async def unlink(world, name):
    await open_tool(world, "Desvincular alguém", name)
    await (await world.hr.modal("não volta sozinho")).submit()


def days(world, user):
    return [(it.first, it.last) for it in world.secullum.leaves(world.record(user))]


async def acts_of_hr(world):
    db = world.bot.core.context.db
    entries = await db.read(lambda tx: audit.entries(tx, None, None, with_details=False))
    return [entry.action for entry in entries if entry.actor == world.hr.id]


async def test_every_tool_is_refused_to_an_employee(world, ana):
    for command in ("/ponto rh", "/ponto vínculos"):
        assert "permissão" in (await world.say(ana, command)).text
    menu = await world.say(world.hr, "/ponto hr")
    for label in menu.buttons:
        reply = await ana.click(menu, label)
        assert "permissão" in (await reply.message()).text
    assert "já está vinculada" in (await world.say(ana, "/ponto vínculo")).text


async def test_a_filed_leave_is_written_once_and_both_hear_of_it_once(world, database_url):
    ana = world.hire("Ana Ribeiro")
    await world.start(DATABASE_URL=database_url)
    world.secullum.faults.cut(LEAVES, method="POST", after_commit=True)
    await file_leave(world)
    await world.wait(minutes=1)
    await world.refresh()

    assert days(world, ana) == [(FIRST, LAST)]
    [hers], [outcome] = ana.dms, world.hr.dms
    assert "Atestado médico" in hers.text
    assert "Atestado" not in hers.notification + outcome.notification
    assert "lançada: 04/05/2026 a 08/05/2026" in outcome.text
    assert await acts_of_hr(world) == ["hr.file_leave.asked", "hr.file_leave.done"]
    assert "outra ausência" in str((await file_leave(world)).errors)


async def test_hr_may_use_any_enabled_kind_for_someone_outside_slack(world):
    world.secullum.add_justification("SUSP", "Suspensão", NaoPermitirFuncionariosUtilizar=True)
    first, second = world.secullum.hire("José Silva"), world.secullum.hire("José Silva")
    await world.start()
    assert (await open_tool(world, "Lançar ausência", "maria")).errors
    await open_tool(world, "Lançar ausência", "SILVA jose")
    picker = await world.hr.modal("Pessoa")
    await picker.submit({"Pessoa": f"José Silva · folha {second.payroll_number}"})
    form = await world.hr.modal("Primeiro dia")
    await form.submit({"Tipo": "Suspensão", "Primeiro dia": FIRST, "Último dia": LAST})

    await world.hr.dm("avise-a por outro meio")
    assert [len(world.secullum.leaves(it)) for it in (first, second)] == [0, 1]


async def test_hr_leaves_their_own_record_to_a_colleague(world, ana):
    await unlink(world, "helena")
    for tool in ("Lançar ausência", "Cancelar ausência"):
        await open_tool(world, tool, "helena")
        await world.hr.modal("outra pessoa do RH")
    await link(world, "helena", world.hr)
    await world.hr.modal("outra pessoa do RH")


async def test_the_only_admin_may_file_their_own_leave(world):
    await world.start()
    await file_leave(world, "helena")
    await world.settle()
    assert days(world, world.hr) == [(FIRST, LAST)]


async def test_a_leave_waits_out_an_outage_and_the_next_is_not_queued_behind_it(world, ana):
    outage = world.secullum.faults.status(503, LEAVES, times=None)
    await file_leave(world)
    await file_leave(world, first=date(2026, 6, 1), last=date(2026, 6, 1))
    await world.hr.modal("Esta não foi enviada")
    await world.wait(minutes=2)
    await world.hr.dm("ainda aguarda")
    outage.clear()
    await world.wait(minutes=1)
    assert days(world, ana) == [(FIRST, LAST)]
    assert len(world.hr.dms) == 2


async def test_a_cancellation_takes_that_leave_alone_and_is_not_sent_twice(world, ana):
    other = (date(2026, 5, 11), date(2026, 5, 12))
    for period in ((FIRST, LAST), other):
        world.secullum.add_leave(world.record(ana), *period)
    world.secullum.add_leave(world.record(world.hr), FIRST, LAST)
    world.secullum.faults.cut(LEAVES, method="DELETE", after_commit=True)
    await cancel_leave(world)
    await world.wait(minutes=1)

    assert (days(world, ana), days(world, world.hr)) == ([other], [(FIRST, LAST)])
    assert world.secullum.calls.count(LEAVES, method="DELETE") == 1
    await ana.dm("cancelou sua ausência")
    await world.hr.dm("cancelada: 04/05/2026")
    assert await acts_of_hr(world) == ["hr.cancel_leave.asked", "hr.cancel_leave.done"]


@pytest.mark.parametrize("other", [(FIRST, LAST), (LAST, LAST)])
async def test_a_leave_that_shares_days_with_another_is_not_cancelled(world, ana, other):
    world.secullum.add_leave(world.record(ana), FIRST, LAST)
    world.secullum.add_leave(world.record(ana), *other, "ATESTAD")
    await cancel_leave(world, "04/05/2026 a 08/05/2026 · Férias")
    await world.hr.dm("poderia ser excluída junto")
    assert len(days(world, ana)) == 2


async def test_a_leave_is_not_cancelled_by_a_pis_that_two_people_have(world):
    ana = world.hire("Ana Ribeiro", cpf=None)
    bruno = world.hire("Bruno", pis=world.record(ana).pis)
    for person in (ana, bruno):
        world.secullum.add_leave(world.record(person), FIRST, LAST)
    await world.start()
    await open_tool(world, "Cancelar ausência", "ana")
    form = await world.hr.modal("Qual ausência?")
    option = form.raw["blocks"][1]["element"]["options"][0]["value"]
    await form.submit({"Qual ausência?": option})
    await world.hr.dm("mesmo PIS")
    assert days(world, ana) == days(world, bruno) == [(FIRST, LAST)]


async def test_a_leave_replaced_since_the_form_opened_is_left_alone(world, ana):
    leave = world.secullum.add_leave(world.record(ana), FIRST, LAST)
    await open_tool(world, "Cancelar ausência", "ana")
    form = await world.hr.modal("Qual ausência?")
    world.secullum.remove_leave(leave)
    world.secullum.add_leave(world.record(ana), FIRST, LAST, "ATESTAD")
    await form.submit({"Qual ausência?": "04/05/2026"})
    await world.hr.dm("já tinha excluído ou alterado")
    assert days(world, ana) == [(FIRST, LAST)]


async def test_a_removed_link_comes_back_only_through_hr(world, ana):
    await unlink(world, "ana")
    await ana.dm("removeu o vínculo")
    await world.refresh()
    assert "não sei quem" in (await world.say(ana, "/ponto bater")).text

    assert "vinculada a outra pessoa" in str((await link(world, "ana", world.admins[1])).errors)
    assert (await link(world, "ana", world.slack.add_user("Robô", is_bot=True))).errors
    await link(world, "ana", ana)
    await ana.dm("vinculou a sua conta")
    await ana.command("/ponto bater")
    await world.settle()
    assert len(world.punches(ana)) == 1
    assert await acts_of_hr(world) == ["unlink.removed", "link.hr"]


async def test_each_unlinked_person_is_listed_under_the_reason(world):
    world.hire("Sem Email", email=None)
    for name in ("Gêmeo Um", "Gêmeo Dois"):
        world.secullum.hire(name, "equipe@example.com")
    world.secullum.hire("Fora Doslack", "fora@example.com")
    world.hire("Con Vidada", slack={"guest": True})
    world.hire("Não Confirmou", slack={"email_confirmed": False})
    world.hire("Re Movido")
    leaver = world.hire("De Sativada")
    world.secullum.dismiss(world.record(world.hire("Ex Funcionário")))
    await world.start()
    await unlink(world, "movido")
    leaver.deleted = True
    await world.refresh()

    text = (await world.say(world.hr, "/ponto vínculos")).text
    expected = [
        *("8 pessoas", "O RH removeu", "Re Movido", "Sem e-mail", "Sem Email"),
        *("Mais de um funcionário", "Gêmeo Dois", "Gêmeo Um", "Nenhuma conta", "Fora Doslack"),
        *("e-mail confirmado", "Não Confirmou", "convidado", "Con Vidada"),
        *("desativada", "De Sativada"),
    ]
    assert sorted(expected, key=text.index) == expected


async def test_a_long_list_is_paged_and_a_vague_search_is_refused(world):
    for number in range(101):
        world.secullum.hire(f"Pessoa {number:03} <!here> {'&' * 80}")
    await world.start()
    page = await world.say(world.hr, "/ponto links")
    for number in (2, 3):
        await world.hr.click(page, "Próxima")
        await page.showing(f"Página {number} de 3")
    assert "Pessoa 100" in page.text
    assert "Próxima" not in page.buttons
    assert "mais de 100" in str((await open_tool(world, "Vincular alguém", "pessoa")).errors)


async def test_everyone_is_welcomed_only_when_hr_confirms_and_never_twice(world, database_url):
    staff = [world.hire(f"Pessoa {number}") for number in range(55)]
    outside = world.hire("Fora do Piloto", department="Vendas")
    await world.start(DATABASE_URL=database_url, PONTO_DEPARTMENTS="Administrativo")
    await open_tool(world, "Dar boas-vindas")
    form = await world.hr.modal("55 pessoas")
    await world.settle()
    assert not any(person.dms for person in staff)

    await form.submit()
    await world.wait(minutes=1)
    await world.hr.dm("já receberam")
    await world.hr.forge_submission(
        form.raw | {"callback_id": "hr.welcome", "submit": {"type": "plain_text", "text": "Enviar"}}
    )
    await world.wait(minutes=1)
    assert {len(person.dms) for person in staff} == {1}
    assert outside.dms == []


async def test_caches_hear_of_every_change_to_a_persons_leaves(world):
    ana, bruno = (world.record(world.hire(name)) for name in ("Ana Ribeiro", "Bruno"))
    await world.start()
    heard = []
    world.bot.core.card_updates.listeners.append(lambda tx, employee_id: heard.append(employee_id))
    for act in (file_leave, cancel_leave):
        await act(world)
        await world.settle()
    leave = world.secullum.add_leave(bruno, FIRST, LAST)
    await world.refresh()
    world.secullum.remove_leave(leave)
    await world.refresh()
    await world.refresh()
    assert heard == [ana.id, ana.id, bruno.id, bruno.id]
