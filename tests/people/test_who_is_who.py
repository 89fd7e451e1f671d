"""Accounts and records that change hands, admins who leave, and people who are forgotten."""

from datetime import date

import pytest

import secullum
from ponto.people.linking import LinkSource, link
from ponto.people.numbers import shared_numbers
from ponto.people.privacy import holdings, identify
from store.people import employees, links, members
from tests.people.test_linking import can_punch


async def has_rights(world, user):
    return "permissão" not in (await world.say(user, "/ponto vínculos")).text


async def pass_days(world, days):
    world.clock.advance(days=days)
    await world.settle()
    await world.refresh()


def make_again(world, user, **changes):
    old = world.record(user)
    world.secullum.remove(old)
    return world.secullum.hire(old.name, **{"cpf": old.cpf, "pis": old.pis} | changes)


@pytest.mark.parametrize(
    ("others", "cpf", "pis"),
    [
        ([("1", "9", None)], {0, 1}, {0, 1}),
        ([("01", "8", None)], {0, 1}, set()),
        ([("1", "9", date(2020, 1, 1))], set(), set()),
        ([("2", "9", None)], set(), {0, 1}),
        ([("2", "9", date(2020, 1, 1))], set(), {0, 1}),
        ([("2", None, None), ("3", None, None)], set(), set()),
    ],
)
def test_which_numbers_are_shared(others, cpf, pis):
    records = [
        secullum.Employee(id=number, cpf=it[0], pis=it[1], dismissed_on=it[2])
        for number, it in enumerate([("1", "9", None), *others])
    ]
    shared = shared_numbers(records, date(2026, 3, 11))
    assert (shared.cpf, shared.pis) == (cpf, pis)


@pytest.mark.parametrize("days_between", [0, 500])
async def test_an_account_that_was_anothers_is_not_linked_by_its_address(world, days_between):
    otavio = world.hire("Otávio", email="recepcao@example.com")
    await world.start()
    world.secullum.dismiss(world.record(otavio))
    await pass_days(world, days_between)
    world.secullum.hire("Nina", "recepcao@example.com")
    await world.refresh()

    assert (await can_punch(world, otavio), otavio.dms) == (False, [])
    assert "já foi de outra pessoa" in (await world.say(world.hr, "/ponto vínculos")).text


async def test_a_rehire_gets_their_account_back(world):
    ana = world.hire("Ana")
    await world.start()
    old = world.record(ana)
    world.secullum.dismiss(old)
    await world.refresh()
    world.secullum.hire("Ana", old.email, cpf=old.cpf)
    await world.refresh()
    assert await can_punch(world, ana)


async def test_a_record_that_is_typed_over_with_another_person_loses_its_link(world):
    otavio, ana = world.hire("Otávio"), world.hire("Ana")
    await world.start()
    world.secullum.edit(world.record(otavio), name="Nina", cpf="52998224725")
    world.secullum.edit(world.record(ana), cpf="11144477735")
    await world.refresh()
    assert (await can_punch(world, otavio), await can_punch(world, ana)) == (False, True)
    assert ["@Otávio" in it.text for it in world.hr.dms] == [True]


async def test_a_record_that_is_typed_over_leaves_the_old_rows_with_the_old_person(
    world, database_url
):
    otavio = world.hire("Otávio")
    await world.start(DATABASE_URL=database_url)
    assert await can_punch(world, otavio)
    old_cpf = world.record(otavio).cpf
    world.secullum.edit(world.record(otavio), name="Nina", cpf="52998224725", pis="12056412545")
    await world.refresh()

    async def export(who):
        db = world.bot.core.context.db
        return await db.read(lambda tx: holdings(tx, identify(tx, who)).as_export())

    hers, his = await export("52998224725"), await export(old_cpf)
    assert ({"punches", "links"} & set(hers), len(his["punches"])) == (set(), 1)
    assert [it["name"] for it in his["employees"]] == ["Otávio"]


async def test_a_link_follows_a_record_that_is_made_again(world, database_url):
    ana = world.hire("Ana")
    await world.start(DATABASE_URL=database_url)
    new = make_again(world, ana)
    world.secullum.wall_punch(new)
    await world.refresh()

    assert "não está respondendo" not in (await world.say(ana, "/ponto horas")).text
    assert (ana.dms, world.hr.dms) == ([], [])
    world.secullum.dismiss(new)
    await world.refresh()
    assert not await can_punch(world, ana)


async def test_hr_hears_once_of_two_active_records_with_one_cpf_but_not_of_a_transfer(world):
    ana, bia = world.hire("Ana"), world.hire("Bia")
    world.secullum.dismiss(world.record(bia), on=world.clock.today)
    for person in (ana, bia):
        world.secullum.hire(person.name, cpf=world.record(person).cpf)
    await world.start()
    await world.refresh()
    assert [("@Ana" in it.text, "@Bia" in it.text) for it in world.hr.dms] == [(True, False)]


async def test_hr_hears_once_of_a_linked_record_that_is_gone(world):
    ana = world.hire("Ana")
    await world.start()
    world.secullum.remove(world.record(ana))
    await world.refresh()
    assert world.hr.dms == []
    await world.wait(minutes=30, step=600)
    assert ["@Ana" in it.text for it in world.hr.dms] == [True]
    assert "não encontrou o cadastro" in (await world.say(ana, "/ponto horas")).text


@pytest.mark.parametrize("how", ["dismissed", "deactivated", "dismissed before the start"])
async def test_an_admin_who_leaves_loses_the_rights_for_good_and_the_others_hear_once(world, how):
    heitor = world.hire("Heitor")
    world.admins.append(heitor)
    if how != "dismissed before the start":
        await world.start()
        assert await has_rights(world, heitor)
    if how == "deactivated":
        heitor.deleted = True
    else:
        world.secullum.dismiss(world.record(heitor))
    await world.start()
    for days in (0, 500):
        await pass_days(world, days)
        assert not await has_rights(world, heitor)
    assert ["@Heitor" in it.text for it in world.hr.dms] == [True]


async def test_the_last_admin_keeps_the_rights_and_a_withdrawn_dismissal_restores_them(world):
    heitor = world.hire("Heitor")
    world.admins.append(heitor)
    await world.start()
    for admin in (heitor, world.hr):
        world.secullum.dismiss(world.record(admin))
        await world.refresh()
    assert (await has_rights(world, heitor), await has_rights(world, world.hr)) == (False, True)

    world.secullum.edit(world.record(heitor), dismissed=None)
    await world.refresh()
    assert (await has_rights(world, heitor), await has_rights(world, world.hr)) == (True, False)


async def test_a_dismissed_admins_account_does_not_bring_the_rights_to_its_next_holder(world):
    heitor = world.hire("Heitor")
    world.admins.append(heitor)
    await world.start()
    world.secullum.dismiss(world.record(heitor))
    nina = world.secullum.hire("Nina")
    await pass_days(world, 1)
    await world.bot.core.context.db.write(
        lambda tx: link(tx, heitor.id, nina.id, LinkSource.EMAIL, by=world.hr.id)
    )
    await world.refresh()
    assert (await can_punch(world, heitor), await has_rights(world, heitor)) == (True, False)


async def test_an_admin_who_is_transferred_keeps_the_rights(world):
    heitor = world.hire("Heitor")
    world.admins.append(heitor)
    await world.start()
    world.secullum.dismiss(world.record(heitor))
    world.secullum.hire("Heitor", cpf=world.record(heitor).cpf)
    await world.refresh()
    assert (await has_rights(world, heitor), world.hr.dms) == (True, [])


async def test_a_last_day_ends_on_the_persons_own_clock(world):
    ana, bia = world.hire("Ana"), world.hire("Bia", department="Acre")
    for person in (ana, bia):
        world.secullum.dismiss(world.record(person), on=world.clock.today)
    await world.start(PONTO_ZONES="Acre=America/Rio_Branco")
    now = world.bot.core.context.clock.local()
    world.clock.advance(hours=24 - now.hour, minutes=-now.minute)
    await world.refresh()
    assert (await can_punch(world, ana), await can_punch(world, bia)) == (False, True)


async def test_whoever_lacks_secullums_permission_is_told_so(world):
    ana = world.hire("Ana")
    world.secullum.edit(world.record(ana), may_punch=False)
    await world.start(PONTO_PERMITTED_ONLY="true")
    reply = (await world.say(ana, "/ponto bater")).text
    assert "não permite incluir ponto" in reply
    assert "Nada foi registrado" in reply


async def test_deleted_records_and_unlinked_deactivated_accounts_are_purged(world, database_url):
    ana, visitor = world.hire("Ana"), world.hire("Vera", slack={"email": "vera@example.org"})
    await world.start(DATABASE_URL=database_url, PONTO_RETENTION_DAYS="100")
    world.secullum.remove(world.record(ana))
    visitor.deleted = True
    await world.refresh()

    def kept(tx):
        return bool(employees.with_ids(tx, [world.record(ana).id])), bool(
            members.get(tx, visitor.id)
        )

    for days, expected in ((99, (True, True)), (2, (False, False))):
        await pass_days(world, days)
        assert await world.bot.core.context.db.read(kept) == expected


async def test_a_newcomer_and_a_deactivation_do_not_wait_for_the_next_copy(world):
    record = world.secullum.hire("Ana", "ana@example.com")
    await world.start()

    async def linked_after(event):
        await ana.announce(event)
        await world.settle()
        return await world.bot.core.context.db.read(lambda tx: links.user_of(tx, record.id))

    ana = world.join_slack(record)
    assert await linked_after("team_join") == ana.id
    asked = world.slack.methods_called["users.info"]
    assert await linked_after("user_change") == ana.id
    assert world.slack.methods_called["users.info"] == asked
    ana.deleted = True
    assert await linked_after("user_change") is None
    ana.deleted = False
    assert await linked_after("user_change") == ana.id


async def test_an_account_is_linked_by_the_change_that_lets_it_be_and_by_no_later_one(world):
    ana, bia = (world.secullum.hire(name, f"{name}@example.com") for name in ("ana", "bia"))
    await world.start()
    user = world.join_slack(ana, email="other@example.com", guest=True)

    for field, value, expected in [
        ("email", "Ana@Example.com", None),
        ("guest", False, ana.id),
        ("email", bia.email, ana.id),
    ]:
        setattr(user, field, value)
        await user.announce()
        await world.settle()
        linked = await world.bot.core.context.db.read(lambda tx: links.employee_of(tx, user.id))
        assert (linked and linked.id) == expected
