from datetime import date, timedelta

import pytest

FIRST, LAST = date(2026, 5, 4), date(2026, 5, 8)
LEAVES = "FuncionariosAfastamentos"


@pytest.fixture(params=["comparing", "feed", "missing feed"])
def settings(request, world):
    world.secullum.special_table = request.param == "feed"
    if request.param == "missing feed":
        world.secullum.faults.status(404, "/Pendencias", times=None)
    return {"PONTO_CHANGE_FEED": str(request.param != "comparing")}


def empty_list(world, route):
    return world.secullum.faults.status(
        200, route, body="[]", content_type="application/json", times=None
    )


def pending(world):
    return [it for it in world.secullum.changes.values() if it["NomeComputador"] is None]


async def two_refreshes(world):
    await world.refresh()
    await world.refresh()


async def test_only_a_new_hire_is_welcomed_and_only_once(world, settings):
    ana = world.hire("Ana")
    await world.start(**settings)
    bruno = world.hire("Bruno")
    await world.refresh()
    await world.start(**settings)
    await world.refresh()
    assert ["Boas-vindas" in dm.text for dm in bruno.dms] == [True]
    assert ana.dms == world.hr.dms == []


async def test_a_hire_who_joins_slack_days_later_is_welcomed_then(world):
    veteran = world.secullum.hire("Ana", "ana@example.com")
    await world.start()
    hire = world.secullum.hire("Bruno", "bruno@example.com")
    await world.refresh()
    world.clock.advance(days=4)
    ana, bruno = world.join_slack(veteran), world.join_slack(hire)
    await two_refreshes(world)
    assert (len(ana.dms), len(bruno.dms)) == (0, 1)


async def test_a_hire_outside_the_pilot_hears_nothing_until_they_move_into_it(world):
    await world.start(PONTO_DEPARTMENTS="RH")
    bruno = world.hire("Bruno")
    world.secullum.add_leave(world.record(bruno), FIRST, LAST)
    await world.refresh()
    assert bruno.dms == []
    world.secullum.edit(world.record(bruno), department="RH")
    await world.refresh()
    assert ["Boas-vindas" in dm.text for dm in bruno.dms] == [True]


@pytest.mark.parametrize("trouble", ["slack", "secullum", "empty list", "short list"])
async def test_a_troubled_installation_tells_nobody_anything(world, trouble):
    staff = [world.hire(f"Pessoa {number}") for number in range(52)]
    world.secullum.add_leave(world.record(staff[0]), FIRST, LAST)
    left_out = [world.record(person) for person in staff if trouble == "short list"]
    for record in left_out:
        world.secullum.staff.remove(record)
    if trouble == "slack":
        world.slack.faults.status(503, "users.list", times=None)
    elif trouble == "secullum":
        world.secullum.faults.status(503, "Funcionarios", times=None)
    elif trouble == "empty list":
        empty_list(world, "Funcionarios")
    await world.start()
    world.slack.faults.clear()
    world.secullum.faults.clear()
    for record in left_out:
        world.secullum.staff.add(record)
    await two_refreshes(world)

    assert "Todos os funcionários" in (await world.say(world.hr, "/ponto vínculos")).text
    assert not any(person.dms for person in staff)


async def test_a_dismissal_ends_the_link_but_vanishing_from_the_list_does_not(world, settings):
    ana, bruno = world.hire("Ana"), world.hire("Bruno")
    await world.start(**settings)
    heard = []
    world.bot.core.directory.on_link_changed.append(
        lambda tx, change: heard.append((change.slack_user, change.end_cause))
    )
    world.secullum.dismiss(world.record(ana))
    world.secullum.staff.remove(world.record(bruno))
    await two_refreshes(world)
    assert heard == [(ana.id, "dismissed")]


async def test_a_leave_typed_into_secullum_is_one_dm(world, settings, database_url):
    ana = world.hire("Ana")
    world.secullum.add_leave(world.record(ana), date(2026, 4, 1), date(2026, 4, 2))
    await world.start(DATABASE_URL=database_url, **settings)
    world.secullum.add_leave(world.record(ana), FIRST, LAST, "ATESTAD", "dor nas costas")
    await two_refreshes(world)

    [dm] = ana.dms
    assert "04/05/2026 a 08/05/2026" in dm.notification
    assert "Atestado" in dm.text
    assert "Atestado" not in dm.notification
    assert "costas" not in dm.text
    assert pending(world) == []


async def test_a_leave_that_the_bot_filed_is_not_announced_again(world):
    ana = world.hire("Ana Ribeiro")
    await world.start()
    await ana.command("/ponto afastamento")
    form = await ana.modal("Tipo")
    await form.submit({"Tipo": "DOAÇÃO", "Primeiro dia": FIRST, "Último dia": LAST})
    await world.hr.click(await world.hr.dm("Ana Ribeiro"), "Aprovar")
    await two_refreshes(world)
    assert ["aprovado" in dm.text for dm in ana.dms] == [True]


async def test_a_leave_is_not_new_for_entering_the_window_or_returning_to_the_list(world):
    ana = world.hire("Ana")
    far = world.clock.today + timedelta(days=402)
    world.secullum.add_leave(world.record(ana), far, far)
    world.secullum.add_leave(world.record(ana), FIRST, LAST)
    world.secullum.add_leave(world.record(ana), date(2026, 6, 1), date.max)
    await world.start()
    fault = empty_list(world, LEAVES)
    await world.refresh()
    fault.clear()
    world.clock.advance(days=3)
    await two_refreshes(world)
    assert fault.hits
    assert ana.dms == []


async def test_a_leave_that_is_deleted_and_typed_again_is_news(world):
    ana = world.hire("Ana")
    leave = world.secullum.add_leave(world.record(ana), FIRST, LAST)
    await world.start()
    world.secullum.remove_leave(leave)
    await world.refresh()
    world.secullum.add_leave(world.record(ana), FIRST, LAST)
    await world.refresh()
    assert len(ana.dms) == 1


@pytest.mark.parametrize("route", ["Funcionarios", LEAVES])
async def test_a_change_stays_in_the_feed_until_it_is_handled(world, route):
    ana = world.hire("Ana")
    world.secullum.special_table = True
    await world.start(PONTO_CHANGE_FEED="true")
    world.secullum.add_leave(world.record(ana), FIRST, LAST)
    fault = world.secullum.faults.status(503, route, times=None)
    await world.wait(minutes=2, step=30)
    assert (len(pending(world)), ana.dms) == (1, [])
    fault.clear()
    await world.wait(minutes=1, step=30)
    assert (pending(world), len(ana.dms)) == ([], 1)


@pytest.mark.parametrize(("has_feed", "calls"), [(False, 2), (True, 0)])
async def test_a_refresh_costs_one_call_for_leaves_and_none_with_a_silent_feed(
    world, has_feed, calls
):
    world.secullum.special_table = has_feed
    await world.start(PONTO_CHANGE_FEED=str(has_feed))
    before = world.secullum.calls.count(LEAVES)
    await two_refreshes(world)
    assert world.secullum.calls.count(LEAVES) - before == calls
