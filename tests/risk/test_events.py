from datetime import timedelta

import pytest

CLOSE = {"Encerramento": ["Fechar este evento"]}


async def open_form(user, event):
    user.close_modals()
    await user.command(f"/risco evento {event.code.lower()}")
    return await user.modal("Situação")


async def send(user, event, values):
    return await (await open_form(user, event)).submit(values)


async def test_the_list_has_ones_own_and_ones_groups_open_events(world, risk, site, ana):
    site.assign(ana, "Sem prazo <!channel>")
    site.assign(ana, "Encerrado", Status=2)
    team = risk.add_group("Segurança", [site.people[ana]])
    risk.add_event("Do grupo", Responsible=team, Deadline=world.clock() + timedelta(days=3))
    risk.add_event("Da xará", Responsible=risk.add_person(ana.name, "outra@example.com"))
    site.assign(ana, "Mais novo")

    listed = await world.say(ana, "/risco")

    assert listed.buttons == ["Abrir"] * 3
    assert listed.text.index("Do grupo") < listed.text.index("Mais novo")
    assert "prazo 14/03/2026 08:00" in listed.text
    assert "Sem prazo <!channel>" in listed.text


async def test_a_long_list_is_cut_and_says_so(world, risk, site, ana):
    risk.add_events(1200, Responsible=site.people[ana])
    risk.calls.clear()
    assert "Mostrando 20 de 500+" in (await world.say(ana, "/risco events")).text
    assert risk.calls.count("events") == 1


async def test_comment_progress_and_close(world, site, ana):
    event = site.assign(ana)
    await ana.click(await world.say(ana, "/risco"), "Abrir")
    await (await ana.modal("Situação")).submit({"Comentário": "ok"})
    await ana.dm("comentário incluído")
    await send(ana, event, {"Comentário": "ok", "Novo progresso": "50%"})
    await ana.dm("progresso em 50%")
    await send(ana, event, CLOSE)
    await ana.dm("evento fechado")
    assert (event.comments, event["Progress"], event["Status"]) == (["ok", "ok"], 50, 2)
    assert event["LastUpdatedBy"] == site.people[ana].login
    assert (await open_form(ana, event)).fields == []


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({}, "Comentário"),
        ({"Novo progresso": "5"}, "Comentário"),
        ({"Comentário": "a", "Novo progresso": "101"}, "Novo progresso"),
        ({"Comentário": "a", "Novo progresso": "-1"}, "Novo progresso"),
    ],
)
async def test_a_bad_form_sends_nothing(world, risk, site, ana, values, field):
    assert list((await send(ana, site.assign(ana), values)).errors) == [field]
    await world.settle()
    assert risk.calls.count(method="PUT") == 0


async def test_the_form_offers_only_what_the_person_may_do(site, ana):
    event = site.assign(ana)
    event.privileges = ("progress_edit",)
    labels = [field.label for field in (await open_form(ana, event)).fields]
    assert labels == ["Comentário", "Novo progresso"]
    event.privileges = ("progress_view",)
    assert "só pode ler" in (await open_form(ana, event)).text


@pytest.mark.parametrize(
    ("typed", "reply"),
    [("EVT1", "não encontrou"), ("count", "não encontrou"), ("../info/me", "só o código")],
)
async def test_a_wrong_code_is_explained(world, ana, typed, reply):
    await ana.command(f"/risco evento {typed}")
    await ana.until(lambda: reply in ana.seen())


async def test_a_form_is_answered_while_risk_manager_hangs_and_redelivery_adds_nothing(
    world, risk, site, ana
):
    event = site.assign(ana)
    gate = risk.faults.hold("events/*", method="PUT")
    submission = await send(ana, event, {"Comentário": "feito"})
    await ana.modal("O resultado chega")
    await gate.reached()
    await submission.redeliver()
    gate.release()
    await world.settle()
    await submission.redeliver()
    await world.settle()
    assert event.comments == ["feito"]
    assert sum("comentário incluído" in dm.text for dm in ana.dms) == 1


async def test_commands_are_acknowledged_while_risk_manager_hangs(risk, site, ana):
    event = site.assign(ana)
    gate = risk.faults.hold(times=None)
    listing = await ana.command("/risco")
    await ana.command(f"/risco evento {event.code}")
    await ana.modal("Carregando")
    gate.release()
    await listing.message("Revisar acessos")
    await ana.modal("Situação")


@pytest.mark.parametrize("after_commit", [False, True])
async def test_a_lost_reply_makes_one_comment(world, risk, site, ana, after_commit):
    event = site.assign(ana)
    risk.faults.cut("events/*", method="PUT", after_commit=after_commit)
    await send(ana, event, {"Comentário": "feito", "Novo progresso": "30"})
    await world.wait(minutes=1)
    await ana.dm("progresso em 30%")
    assert event.comments == ["feito"]


async def test_an_outcome_that_cannot_be_checked_is_called_unknown(world, risk, site, ana):
    event = site.assign(ana)
    event.privileges = ("progress_edit",)
    risk.faults.cut("events/*", method="PUT", after_commit=True)
    await send(ana, event, {"Comentário": "feito"})
    await world.wait(minutes=1)
    await ana.dm("Não sei dizer")
    assert event.comments == ["feito"]


async def test_an_earlier_comment_in_the_same_words_is_no_proof(world, risk, site, ana):
    event = site.assign(ana)
    await send(ana, event, {"Comentário": "ok"})
    await world.settle()
    risk.faults.cut("events/*", method="PUT")
    await send(ana, event, {"Comentário": "ok", "Novo progresso": "30"})
    await world.wait(minutes=4, step=30)
    await ana.dm("Não sei dizer")


async def test_an_outage_hands_the_comment_back(world, risk, site, ana):
    event = site.assign(ana)
    form = await open_form(ana, event)
    await risk.stop_listening()
    await form.submit({"Comentário": "texto longo"})
    await world.wait(minutes=4, step=30)
    assert "texto longo" in (await ana.dm("não foi alterado")).text
    await risk.listen_again()
    await world.wait(minutes=1, step=30)
    assert event.comments == []


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda risk, event: setattr(risk, "applies_updates", False), "não aplicou"),
        (lambda risk, event: risk.edit_event(event, Status=2), "não está mais aberto"),
        (lambda risk, event: setattr(event, "privileges", ()), "não tem permissão"),
        (lambda risk, event: risk.oauth.revoke(risk.people[-1]), "revogada"),
    ],
)
async def test_a_refusal_is_reported(world, risk, site, ana, spoil, words):
    event = site.assign(ana)
    form = await open_form(ana, event)
    spoil(risk, event)
    await form.submit({"Comentário": "feito"})
    await world.settle()
    assert words in (await ana.dm("não foi alterado")).text
    assert (event.comments, len(ana.dms)) == ([], 2)


async def test_a_saved_query_runs_by_name_or_from_the_menu(world, risk, ana):
    rows = [{"EventID": f"EVT{n}", "Criado": world.clock(), "USR": n} for n in range(30)]
    risk.add_query("Críticos & <urgentes>", rows)
    risk.add_query("Vazia", [])
    risk.add_query("Alheia", rows, audience=[risk.application_user])

    result = await world.say(ana, "/risco consulta criticos")
    assert "EVT19" in result.text and "EVT20" not in result.text
    assert "11/03/2026 08:00" in result.text and "Mostro até 20 linhas" in result.text
    menu = await world.say(ana, "/risco query alheia")
    assert menu.fields[0].options == ["Críticos & <urgentes>", "Vazia"]
    await (await menu.choose(menu.fields[0].key[1], "Vazia")).message("Nenhum resultado")


async def test_help_lists_each_command(world, ana):
    assert (await world.say(ana, "/risco ajuda")).text.count("/risco") == 5
