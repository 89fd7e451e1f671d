"""A person's list of leaves, and asking to cancel one."""

from datetime import date

import pytest

from tests.leaves.test_requests import FIRST, LAST, ask, leaves
from tests.people.test_hr_tools import LEAVES
from tests.support.teams import choose_managers

DAYS = "04/05/2026 a 18/05/2026"


@pytest.fixture
async def ana(world):
    person = world.hire("Ana Ribeiro", department="Vendas")
    world.marcos = world.hire("Marcos Tavares")
    world.secullum.add_leave(world.record(person), FIRST, LAST, "FERIAS")
    await world.start()
    await world.settle()
    await choose_managers(world, "Vendas", [world.marcos])
    return person


async def home(world, user):
    await user.open_home()
    await world.settle()
    return user.home_view


async def click_cancel(world, user, days=f"{FIRST}/{LAST}"):
    user.close_modals()
    await user.forge_click("leave.cancel", days)
    await world.settle()


async def ask_to_cancel(world, user, *days):
    await click_cancel(world, user, *days)
    sent = await (await user.modal("continua valendo")).submit({"Motivo": "mudei de planos"})
    await world.settle()
    return sent


async def approve(world, title="cancelamento"):
    await world.marcos.click(await world.marcos.dm(title), "Aprovar")
    await world.settle()


async def test_the_list_has_the_coming_the_asked_for_and_the_recent(world, ana):
    world.secullum.add_leave(world.record(ana), date(2026, 3, 2), date(2026, 3, 3), "SUSP")
    world.secullum.add_leave(world.record(world.hr), date(2026, 8, 3), date(2026, 8, 7))
    await ask(ana, date(2026, 7, 1), date(2026, 7, 1), "Folga do banco")
    listed = await world.say(ana, "/ponto minhas férias")
    assert listed.text.replace("\n[", " [").splitlines() == [
        "Próximas férias e folgas",
        f"Férias · {DAYS} · 15 dias [Pedir cancelamento]",
        "Pedidos em aberto",
        "ausência, 01/07/2026 · ⏳ aguardando @Marcos Tavares [Cancelar pedido]",
        "Anteriores",
        "Suspensão · 02/03/2026 a 03/03/2026 · 2 dias [Pedir férias ou folga]",
    ]
    assert "Suspensão" not in (await world.say(ana, "/ponto cancelar férias de maio")).text
    assert "é o RH: @Helena Duarte" in (await world.say(ana, "/ponto saldo de férias")).text


async def test_with_secullum_down_the_list_is_the_last_one_read(world, ana):
    world.secullum.faults.status(503, times=None)
    text = (await world.say(ana, "/ponto minhas férias")).text
    assert DAYS in text
    assert "última leitura" in text


async def test_a_cancellation_is_approved_written_once_and_leaves_home(world, ana):
    await ana.click(await home(world, ana), "Pedir cancelamento")
    await (await (await ana.modal("continua valendo")).submit()).redeliver()
    await world.settle()
    [request] = world.marcos.dms
    assert "Férias" in request.text
    assert "Férias" not in request.notification
    assert "Cancelamento: ⏳ aguardando @Marcos Tavares" in ana.home_view.text
    await click_cancel(world, ana)
    assert "já pediu" in ana.seen()
    assert len(leaves(world, ana)) == 1

    world.secullum.faults.cut(LEAVES, method="DELETE", after_commit=True)
    await approve(world)
    await world.wait(minutes=1)
    assert leaves(world, ana) == []
    assert [call.method for call in world.secullum.calls].count("DELETE") == 1
    await ana.dm("foi excluída do Secullum")
    assert DAYS not in ana.home_view.text


async def test_an_approved_leave_is_on_home_at_once_and_its_days_are_free_once_cancelled(
    world, ana
):
    day = date(2026, 7, 1)
    await home(world, ana)
    await ask(ana, day, day, "Folga do banco")
    await approve(world, "01/07/2026")
    assert "Folga do banco de horas · 01/07/2026 · 1 dia" in ana.home_view.text
    await ask_to_cancel(world, ana, f"{day}/{day}")
    await approve(world)
    world.secullum.faults.status(503, times=None)
    assert not (await ask(ana, day, day, "Folga do banco")).errors


async def test_a_leave_replaced_before_the_approval_is_left_alone(world, ana):
    await ask_to_cancel(world, ana)
    [old] = world.secullum.leaves(world.record(ana))
    old.last = date(2026, 5, 20)
    await approve(world)
    await ana.dm("já tinha excluído ou alterado")
    assert len(leaves(world, ana)) == 1


async def test_only_ones_own_leave_of_a_kind_that_one_may_ask_for(world, ana):
    await click_cancel(world, world.marcos)
    assert "não está mais no Secullum" in world.marcos.seen()
    world.secullum.add_leave(world.record(ana), date(2026, 6, 1), date(2026, 6, 2), "SUSP")
    await click_cancel(world, ana, "2026-06-01/2026-06-02")
    assert "Só o RH" in ana.seen()
    await click_cancel(world, ana, "2026-06-02/x")
    assert "não tem permissão" in ana.seen()


async def test_hr_decides_about_a_closed_period_and_hears_what_it_means(world, ana):
    world.secullum.add_leave(world.record(ana), date(2026, 2, 9), date(2026, 2, 10), "FOLGA/B")
    await ask_to_cancel(world, ana, "2026-02-09/2026-02-10")
    assert "viram falta" in (await world.hr.dm("cancelamento")).text
    assert world.marcos.dms == []
