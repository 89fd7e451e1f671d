from datetime import date

import pytest

FIRST, LAST = date(2026, 5, 4), date(2026, 5, 18)


@pytest.fixture
async def ana(world):
    person = world.hire("Ana Ribeiro")
    world.admins.append(world.hire("Heitor Lima"))
    await world.start()
    return person


async def ask(user, first=FIRST, last=LAST, kind="Férias", reason=None):
    user.close_modals()
    await user.command("/ponto afastamento")
    form = await user.modal("Primeiro dia")
    values = {"Tipo": kind, "Primeiro dia": first, "Último dia": last}
    return await form.submit(values | ({"Motivo": reason} if reason else {}))


def leaves(world, user):
    return [
        (it.first, it.last, it.code, it.reason) for it in world.secullum.leaves(world.record(user))
    ]


async def test_the_menu_offers_only_what_employees_may_use(ana):
    await ana.command("/ponto afastamento")
    form = await ana.modal("Primeiro dia")
    options = form.raw["blocks"][0]["element"]["options"]
    assert [option["text"]["text"] for option in options] == [
        "Atestado médico (exige atestado)",
        "DOAÇÃO",
        "Férias",
        "Folga do banco de horas",
        "Licença casamento",
    ]
    assert "Não escreva diagnóstico" in form.text


async def test_the_first_decision_wins_and_every_approver_sees_it(world, ana):
    await ask(ana, reason="<!channel> viagem")
    hers, his = [await admin.dm("Ana Ribeiro") for admin in world.admins]
    assert hers.buttons == ["Aprovar", "Recusar"]
    assert "Férias" not in hers.notification
    _, approve = his.button("Aprovar")

    await world.hr.click(hers, "Aprovar")
    late = await world.admins[1].forge_click(approve["action_id"], approve["value"])
    await world.settle()

    assert "não está mais pendente" in (await late.message()).text
    assert leaves(world, ana) == [(FIRST, LAST, "FERIAS", "<!channel> viagem")]
    assert ["aprovado" in dm.text for dm in ana.dms] == [True]
    for message in (hers, his):
        assert "aprovado por @Helena Duarte" in message.text
        assert message.buttons == []


async def test_a_refusal_needs_a_reason_and_gives_it(world, ana):
    await ask(ana)
    await world.hr.click(await world.hr.dm("Ana Ribeiro"), "Recusar")
    form = await world.hr.modal("Recusar")
    assert (await form.submit({"Motivo": " "})).errors
    await form.submit({"Motivo": "Equipe desfalcada <!here>"})
    await world.settle()

    [dm] = ana.dms
    assert "recusado" in dm.text
    assert "Equipe desfalcada <!here>" in dm.text
    assert leaves(world, ana) == []


async def test_a_pending_request_can_be_withdrawn_and_then_not_approved(world, ana):
    await ask(ana)
    request = await world.hr.dm("Ana Ribeiro")
    _, approve = request.button("Aprovar")
    await ana.click(await world.say(ana, "/ponto pendencias"), "Cancelar pedido")
    await request.showing("cancelado")
    await world.hr.forge_click(approve["action_id"], approve["value"])
    await world.settle()
    assert leaves(world, ana) == []
    assert not (await ask(ana)).errors


async def test_wrong_dates_and_overlaps_are_inline_errors(world, ana):
    world.secullum.add_leave(world.record(ana), date(2026, 4, 1), date(2026, 4, 10))
    world.secullum.add_leave(world.record(world.hr), FIRST, LAST)
    assert not (await ask(ana)).errors

    for first, last, field, problem in [
        (LAST, FIRST, "Último dia", "antes do primeiro"),
        (date(2062, 5, 4), date(2062, 5, 5), "Primeiro dia", "mais de um ano"),
        (date(2026, 6, 1), date(2027, 7, 1), "Último dia", "doze meses"),
        (date(2026, 4, 10), date(2026, 4, 12), "Primeiro dia", "01/04/2026 a 10/04/2026"),
        (LAST, date(2026, 5, 20), "Primeiro dia", "04/05/2026 a 18/05/2026"),
    ]:
        assert problem in (await ask(ana, first, last)).errors[field]


async def test_a_kind_that_the_menu_did_not_offer_is_refused(ana):
    await ana.command("/ponto afastamento")
    result = await ana.forge_submission(await ana.modal("Primeiro dia"), {"Tipo": "INSS"})
    assert "não está mais disponível" in result.errors["Tipo"]


async def test_a_medical_note_goes_to_hr(ana):
    await ask(ana, kind="Atestado médico (exige atestado)")
    await ana.modal("entregue-o ao RH")


async def test_a_leave_typed_into_secullum_meanwhile_is_not_overlapped(world, ana):
    await ask(ana)
    world.secullum.add_leave(world.record(ana), LAST, LAST, "INSS")
    await world.hr.click(await world.hr.dm("Ana Ribeiro"), "Aprovar")
    await ana.dm("nada foi lançado")
    assert len(leaves(world, ana)) == 1


async def test_nobody_decides_their_own_request_unless_nobody_else_could(world, ana):
    await ask(world.hr)
    request = await world.admins[1].dm("Helena Duarte")
    own = await world.hr.click(request, "Aprovar")
    assert "outra pessoa" in (await own.message()).text
    assert world.hr.dms == []

    await world.start(PONTO_ADMINS=world.hr.id)
    await ask(world.hr, date(2026, 6, 1), date(2026, 6, 5))
    await world.hr.click(await world.hr.dm("01/06/2026"), "Aprovar")
    await world.settle()
    assert len(leaves(world, world.hr)) == 1


async def test_a_redelivered_form_is_one_request(world, ana):
    await (await ask(ana)).redeliver()
    await world.settle()
    assert len(world.hr.dms) == 1


async def test_a_vacation_that_breaks_the_rules_warns_both_sides_and_still_goes(world, ana):
    world.secullum.edit(world.record(ana), admitted=date(2020, 1, 6))
    for month in (1, 2, 7):
        world.secullum.add_leave(world.record(ana), date(2026, month, 9), date(2026, month, 14))
    await world.refresh()

    await ask(ana, date(2026, 3, 19), date(2026, 3, 21))

    request = await world.hr.dm("Ana Ribeiro")
    for shown in (await ana.modal("Pedido enviado"), request):
        for words in ("4 períodos", "3 dias", "14 dias", "sáb 21/03", "8 dias de antecedência"):
            assert words in shown.text
    await world.hr.click(request, "Aprovar")
    await ana.dm("aprovado")


async def test_a_sound_vacation_gets_no_warning(world, ana):
    await ask(ana)
    assert "CLT" not in (await world.hr.dm("Ana Ribeiro")).text


async def test_a_leave_that_may_have_landed_is_not_said_to_be_unwritten(world, ana):
    await ask(ana)
    faults = world.secullum.faults
    faults.cut("FuncionariosAfastamentos", method="POST", after_commit=True)
    await world.hr.click(await world.hr.dm("Ana Ribeiro"), "Aprovar")
    await world.settle()
    faults.status(400, body="Consulta bloqueada", method="GET", times=None)
    await world.wait(seconds=10)

    await ana.dm("Não sei dizer se ele chegou ao Secullum")
    assert len(leaves(world, ana)) == 1
