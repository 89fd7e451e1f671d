from datetime import timedelta

import pytest
from sqlalchemy import select

from store.core import audit

ON = {"RISKMANAGER_OFFBOARDING": "true"}
DAY = timedelta(days=1)


@pytest.fixture
async def rita(world, site):
    rita = site.hire("Rita Lobo")
    world.admins.append(world.hire("Heitor Lima"))
    await site.start(**ON)
    return rita


async def dismiss(world, user, on=None):
    world.secullum.dismiss(world.record(user), on)
    await world.refresh()


async def answer(world, label):
    message = await world.hr.dm("Bloquear")
    await world.hr.click(message, label)
    await world.settle()
    return message


async def test_a_dismissal_becomes_an_event_and_on_approval_a_blocked_user(world, risk, site, rita):
    await dismiss(world, rita)
    [event] = risk.events.values()
    assert event["Title"].startswith("Desligamento: Rita Lobo")
    assert "Último dia: 10/03/2026" in event["Description"]
    assert site.people[rita].status == "Active"
    his = await world.admins[1].dm("Bloquear")
    assert "Rita" not in his.notification
    _, refuse = his.button("Recusar")

    hers = await answer(world, "Aprovar")
    late = await world.admins[1].forge_click(refuse["action_id"], refuse["value"])
    assert "não está mais aguardando" in (await late.message()).text
    await site.start(**ON)
    await world.refresh()

    assert (site.people[rita].status, site.people[rita].passwords_sent) == ("Blocked", 0)
    assert (len(risk.events), len(world.hr.dms)) == (1, 1)
    for message in (hers, his):
        assert "bloqueado, com aprovação de @Helena Duarte" in message.text
        assert (event.code in message.text, message.buttons) == (True, [])
    assert world.record(rita).cpf not in repr([(call.query, call.body) for call in risk.calls])
    entries = select(audit.table.c.actor, audit.table.c.action)
    trail = await world.bot.core.context.db.read(lambda tx: set(map(tuple, tx.execute(entries))))
    assert {(world.hr.id, "offboarding.approved"), (audit.BOT, "offboarding.blocked")} <= trail


async def test_it_works_on_postgres(world, risk, site, postgres_url):
    rita = site.hire("Rita Lobo")
    await site.start(**ON, DATABASE_URL=postgres_url)
    await site.connect(rita)
    site.assign(rita)
    await world.refresh()
    await rita.dm("atribuído")
    await dismiss(world, rita)
    await answer(world, "Aprovar")
    assert (site.people[rita].status, await site.connected()) == ("Blocked", [])
    await world.stop()


async def test_a_refusal_or_an_employees_click_blocks_nobody(world, site, rita):
    await dismiss(world, rita)
    _, approve = world.hr.dms[0].button("Aprovar")
    await rita.forge_click(approve["action_id"], approve["value"])
    assert "mantém o acesso" in (await answer(world, "Recusar")).text
    assert site.people[rita].status == "Active"


async def test_nobody_decides_their_own_block(world, risk, rita):
    heitor = world.admins[1]
    risk.add_person(heitor.name, heitor.email)
    await dismiss(world, heitor)
    question = await world.hr.dm("Bloquear")
    _, refuse = question.button("Recusar")
    await heitor.forge_click(refuse["action_id"], refuse["value"])
    await world.settle()
    assert (heitor.dms, question.buttons) == ([], ["Aprovar", "Recusar"])


async def test_nothing_opens_until_the_last_day_has_passed(world, risk, rita):
    await dismiss(world, rita, world.clock.today)
    assert len(risk.calls) == 0
    await world.wait(days=1, step=86400)
    assert len(risk.events) == 1


async def test_a_dismissal_withdrawn_in_time_opens_nothing(world, risk, site, rita):
    await dismiss(world, rita, world.clock.today)
    await world.stop()
    world.secullum.edit(world.record(rita), dismissed=None)
    world.clock.advance(days=2)
    await site.start(**ON)
    await world.refresh()
    assert (len(risk.calls), world.hr.dms) == (0, [])


async def test_a_late_withdrawal_ends_the_question_and_the_next_dismissal_is_new(world, risk, rita):
    await dismiss(world, rita)
    world.secullum.edit(world.record(rita), dismissed=None)
    await world.wait(days=1, step=86400)
    assert ("desfeito" in world.hr.dms[0].text, world.hr.dms[0].buttons) == (True, [])
    await dismiss(world, rita)
    await dismiss(world, rita, world.clock.today - 3 * DAY)  # a corrected date
    assert (len(risk.events), len(world.hr.dms)) == (2, 2)


async def test_a_withdrawal_after_the_block_is_a_new_message(world, rita):
    await dismiss(world, rita)
    await answer(world, "Aprovar")
    world.secullum.edit(world.record(rita), dismissed=None)
    await world.refresh()
    assert ["desfeito" in dm.text for dm in world.hr.dms] == [False, True]


async def test_a_transfer_is_no_dismissal(world, risk, rita):
    world.secullum.hire(rita.name, rita.email, cpf=world.record(rita).cpf)
    await dismiss(world, rita)
    assert (len(risk.calls), world.hr.dms) == (0, [])


async def test_dismissals_older_than_the_installation_or_the_setting_are_left(world, risk, site):
    before, meanwhile, coming = (site.hire(name) for name in ("Ana Sá", "Bia Sá", "Caio Sá"))
    world.secullum.dismiss(world.record(before))
    await site.start(**ON)
    await site.start()
    world.secullum.dismiss(world.record(coming), world.clock.today)
    await dismiss(world, meanwhile)
    await site.start(**ON)
    await world.wait(days=1, step=86400)
    assert ["Caio Sá" in event["Title"] for event in risk.events.values()] == [True]


@pytest.mark.parametrize("after_commit", [False, True])
async def test_a_lost_reply_and_a_restart_make_one_event(world, risk, site, rita, after_commit):
    risk.faults.cut("events", method="POST", after_commit=after_commit)
    await dismiss(world, rita)
    await site.start(**ON)
    await world.wait(minutes=1)
    [code] = risk.events
    assert code in world.hr.dms[0].text


async def test_an_outage_only_delays_it(world, risk, site, rita):
    await risk.stop_listening()
    await dismiss(world, rita)
    await risk.listen_again()
    await world.wait(seconds=20)
    risk.faults.cut("administration/users/*", after_commit=True)
    message = await answer(world, "Aprovar")
    await world.wait(seconds=20)
    assert (len(risk.events), "bloqueado" in message.text) == (1, True)


async def test_hr_hears_once_of_a_refused_registration(world, risk, rita):
    secret, risk.oauth.client_secret = risk.client_secret, "rotated"
    await dismiss(world, rita)
    await world.wait(minutes=30, step=900)
    assert ["está recusando" in dm.text for dm in world.hr.dms] == [True]
    risk.oauth.client_secret = secret
    await world.wait(minutes=15, step=900)
    assert len(risk.events) == 1


def add_twin(site, user):
    site.risk.add_person("Outra Pessoa", user.email)


def change_email(site, user):
    site.people[user].email = "nova@example.com"


def hand_email_over(site, user):
    change_email(site, user)
    add_twin(site, user)


def share_email(site, user):
    site.world.secullum.hire("Colega Ativa", user.email)


def erase_email(site, user):
    site.world.secullum.edit(site.world.record(user), email=None)


def rehire(site, user):
    site.world.secullum.hire(user.name, "volta@example.com", cpf=site.world.record(user).cpf)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (add_twin, "mais de uma pessoa"),
        (change_email, "ninguém no Risk Manager"),
        (share_email, "funcionário ativo"),
        (erase_email, "não tem o e-mail"),
        (lambda site, user: setattr(site.people[user], "status", "NoAccess"), "não tem login"),
        (lambda site, user: setattr(site.people[user], "status", "Blocked"), "já estava"),
    ],
)
async def test_hr_is_told_and_not_asked_without_one_match(world, risk, site, rita, spoil, words):
    spoil(site, rita)
    await dismiss(world, rita)
    assert (await world.hr.dm(words)).buttons == []
    assert len(risk.events) == 1


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (add_twin, "mais de uma pessoa"),
        (hand_email_over, "outro usuário"),
        (rehire, "cadastro ativo"),
        (lambda site, _: setattr(site.risk, "applies_user_status", False), "continua ativo"),
        (lambda site, _: site.risk.faults.status(403, "administration/users/*"), "recusou"),
    ],
)
async def test_the_match_and_the_result_are_checked_at_the_block(world, site, rita, spoil, words):
    await dismiss(world, rita)
    spoil(site, rita)
    await world.refresh()
    text = (await answer(world, "Aprovar")).text
    assert "Não bloqueei ninguém" in text and words in text
    assert {person.status for person in site.risk.people} == {"Active"}
