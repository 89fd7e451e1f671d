import pytest

from sandbox.secullum.numbers import masked_cpf as masked


async def can_punch(world, user):
    world.clock.advance(minutes=2)
    return "a caminho" in (await world.say(user, "/ponto bater")).text


async def ask_for_link(user, number, document="CPF"):
    await user.command("/ponto vincular")
    form = await user.modal("Informe seu CPF")
    return await form.submit({"Documento": document, "Número do CPF ou PIS": number})


async def test_an_e_mail_links_whatever_its_case_and_spaces(world):
    ana = world.hire("Ana", email=" Ana@Example.com ", slack={"email": "ana@example.COM"})
    await world.start()
    assert await can_punch(world, ana)


async def test_someone_who_joined_slack_a_moment_ago_can_punch(world):
    record = world.secullum.hire("Ana", "ana@example.com")
    await world.start()
    assert await can_punch(world, world.join_slack(record))


@pytest.mark.parametrize(
    "profile",
    [{"guest": True}, {"email_confirmed": False}, {"email": "other@example.com"}, {"email": None}],
)
async def test_who_is_not_proven_is_told_that_nothing_was_recorded(world, profile):
    ana = world.hire("Ana", slack=profile)
    await world.start()
    reply = await world.say(ana, "/ponto bater")
    await world.settle()
    assert "Nada foi registrado" in reply.text
    assert reply.buttons == ["Vincular minha conta"]
    assert world.secullum.punches() == []


async def test_a_shared_e_mail_links_nobody_but_a_rehire_is_no_sharing(world):
    shared = world.hire("Ana", email="team@example.com")
    world.secullum.hire("Bruno", "team@example.com")
    world.secullum.dismiss(world.secullum.hire("Caio", "caio@example.com"))
    rehired = world.hire("Caio", email="caio@example.com")
    await world.start()
    assert not await can_punch(world, shared)
    assert await can_punch(world, rehired)


async def test_a_change_of_e_mail_moves_no_link(world):
    ana, bruno = world.hire("Ana"), world.hire("Bruno")
    await world.start()
    ana.email, bruno.email = bruno.email, ana.email
    await world.refresh()
    assert await can_punch(world, ana)
    await world.settle()
    assert (len(world.punches(ana)), len(world.punches(bruno))) == (1, 0)


async def test_a_link_lasts_through_the_day_of_dismissal_and_no_longer(world):
    ana = world.hire("Ana")
    world.secullum.dismiss(world.record(ana), on=world.clock.today)
    await world.start()
    assert await can_punch(world, ana)
    await world.wait(minutes=1)
    world.clock.advance(days=1)
    assert not await can_punch(world, ana)


async def test_a_deactivation_frees_the_record_for_the_persons_new_account(world):
    old = world.hire("Ana")
    await world.start()
    old.deleted = True
    new = world.join_slack(world.record(old))
    await world.refresh()
    assert await can_punch(world, new)


async def test_an_empty_or_failed_refresh_unlinks_nobody(world):
    ana = world.hire("Ana")
    await world.start()
    for status in (200, 503):
        fault = world.secullum.faults.status(
            status, "Funcionarios", body="[]", content_type="application/json", times=None
        )
        await world.refresh()
        assert fault.hits
        assert await can_punch(world, ana)
        fault.clear()


async def test_a_pilot_serves_only_its_departments(world):
    inside, outside = world.hire("Ana", department="Operações"), world.hire("Bruno")
    await world.start(PONTO_DEPARTMENTS="operacoes, RH")
    assert await can_punch(world, inside)
    assert "Seu departamento" in (await world.say(outside, "/ponto bater")).text


@pytest.mark.parametrize("document", ["CPF", "PIS"])
async def test_a_typed_number_links_only_once_hr_approves(world, document):
    ana = world.hire("Ana Ribeiro", email=None)
    record = world.record(ana)
    await world.start()
    number = f" {masked(record.cpf)} " if document == "CPF" else " ".join(record.pis)

    await ask_for_link(ana, number, document)
    assert not await can_punch(world, ana)
    request = await world.hr.dm("Ana Ribeiro")
    assert record.cpf not in str(request.raw)
    await world.hr.click(request, "Aprovar")

    await ana.dm("aprovado")
    assert await can_punch(world, ana)


async def test_wrong_digits_are_an_inline_error(world):
    ana = world.hire("Ana", email=None)
    cpf = world.record(ana).cpf
    await world.start()
    for number, problem in [
        (cpf[:-1] + str((int(cpf[-1]) + 1) % 10), "não é válido"),
        ("111.111.111-11", "não é válido"),
        ("191", "11 dígitos"),
    ]:
        result = await ask_for_link(ana, number)
        assert problem in result.errors["Número do CPF ou PIS"]
        ana.close_modals()
    await world.settle()
    assert world.hr.dms == []


async def test_the_reply_does_not_reveal_whose_number_it_is_and_a_link_is_not_taken_over(world):
    bruno = world.hire("Bruno Siqueira")
    stranger = world.secullum.hire("Gone")
    world.secullum.remove(stranger)
    curious = [world.slack.add_user("Eve One"), world.slack.add_user("Eve Two")]
    await world.start()

    seen = []
    for eve, cpf in zip(curious, (world.record(bruno).cpf, stranger.cpf), strict=True):
        await ask_for_link(eve, cpf)
        await world.hr.click(await world.hr.dm(eve.name), "Aprovar")
        await world.settle()
        seen.append([(await eve.modal("Pedido enviado")).text, *(dm.text for dm in eve.dms)])
        assert not await can_punch(world, eve)

    assert seen[0] == seen[1]
    assert await can_punch(world, bruno)
