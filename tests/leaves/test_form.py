"""The form opens on what was typed, and says what the leave comes to before it is sent."""

from datetime import date

import pytest

from ponto.rules.phrases import codes_meant
from tests.leaves.test_requests import leaves
from tests.support.teams import choose_managers


@pytest.fixture
async def ana(world):
    person = world.hire("Ana Ribeiro", department="Vendas")
    world.marcos = world.hire("Marcos Tavares")
    await world.start()
    await world.settle()
    await choose_managers(world, "Vendas", [world.marcos])
    return person


async def opened(world, user, words):
    user.close_modals()
    await user.command(f"/ponto {words}", escape=False)
    await world.bot.core.dispatcher.idle()
    return await user.modal("Primeiro dia")


async def changed(world, form, name, value):
    await form.choose(name, value)
    await world.bot.core.dispatcher.idle()
    return form.text


async def test_it_opens_with_the_kind_and_the_days_that_were_typed(world, ana):
    for words, expected in {
        "férias 04/05 a 18/05": ["Férias", "2026-05-04", "2026-05-18"],
        "atestado 2 dias": ["Atestado médico (exige atestado)", "2026-03-11", "2026-03-12"],
        "estou doente": ["Atestado médico (exige atestado)", "2026-03-11", "2026-03-11"],
        "day off friday": ["Folga do banco de horas", "2026-03-13", "2026-03-13"],
        "vou casar, 3 dias a partir de 1/6": ["Licença casamento", "2026-06-01", "2026-06-03"],
    }.items():
        assert list((await opened(world, ana, words)).values.values())[:3] == expected


async def test_a_kind_that_the_company_lacks_is_not_dropped_in_silence(world, ana):
    form = await opened(world, ana, "home office sexta")
    assert "Não achei um tipo" in form.text
    assert form.field("Tipo").value is None


@pytest.mark.parametrize(
    ("typed", "codes"),
    [
        ("casamento", ["G"]),
        ("home office", ["T"]),
        ("atestado", ["A"]),
        ("folga", ["F1", "F2"]),
        ("ferias", ["V"]),
        ("luto", []),
        ("", []),
    ],
)
def test_a_kind_is_found_under_the_companys_own_name(typed, codes):
    names = {
        "G": "Licença gala",
        "T": "TELETRABALHO",
        "A": "Atestado médico",
        "C": "Atestado de comparecimento",
        "I": "Auxílio-doença",
        "F1": "Folga aniversário",
        "F2": "Folga eleitoral",
        "V": "Férias",
        "VC": "Férias coletivas",
    }
    assert codes_meant(typed, names) == codes


async def test_the_count_the_return_the_approver_and_the_cautions_follow_the_dates(world, ana):
    form = await opened(world, ana, "férias 04/05 a 22/05")
    for words in ("19 dias corridos · 15 dias de trabalho", "Volta: seg 25/05"):
        assert words in form.text
    assert "Quem aprova: @Marcos Tavares" in form.text
    assert "⚠" not in form.text

    form.fill({"Motivo": "viagem"})
    shown = await changed(world, form, "Último dia", date(2026, 5, 6))
    for words in ("3 dias corridos", "Volta: qui 07/05", "o mínimo é 5"):
        assert words in shown
    assert "o mínimo é 5" not in await changed(world, form, "Tipo", "Folga do banco")
    assert "antes do primeiro" in await changed(world, form, "Primeiro dia", date(2026, 5, 7))
    await changed(world, form, "Primeiro dia", date(2026, 5, 5))

    assert "aguardando @Marcos Tavares" in (await form.submit()).view.text
    assert "aguardando @Marcos Tavares" in (await world.say(ana, "/ponto pendencias")).text
    await world.settle()
    await world.marcos.click(await world.marcos.dm("Ana Ribeiro"), "Aprovar")
    await world.settle()
    assert leaves(world, ana) == [(date(2026, 5, 5), date(2026, 5, 6), "FOLGA/B", "viagem")]


async def test_the_return_is_after_holidays_and_other_leaves(world, ana):
    assert "Volta: qua 22/04" in (await opened(world, ana, "folga 20/04")).text
    world.secullum.add_leave(world.record(ana), date(2026, 4, 22), date(2026, 4, 24))
    await world.refresh()
    assert "Volta: seg 27/04" in (await opened(world, ana, "folga 20/04")).text
    assert "coincidem com outra" in (await opened(world, ana, "folga 23/04")).text
    assert "Não há expediente" in (await opened(world, ana, "folga domingo")).text


async def test_it_opens_while_secullum_is_down(world, ana):
    world.secullum.faults.status(503, times=None)
    assert "Volta: ter 19/05" in (await opened(world, ana, "férias 04/05 a 18/05")).text


async def test_a_dm_leads_to_the_same_form(world, ana):
    await ana.write("quero tirar férias de 4 a 18 de maio")
    await ana.click(await ana.dm("04/05/2026 a 18/05/2026"), "Pedir férias ou folga")
    assert "15 dias corridos" in (await ana.modal("Férias")).text


async def test_hr_files_for_whom_it_names(world, ana):
    for person in (f"<@{ana.id}>", "da Ana"):
        form = await opened(world, world.hr, f"férias {person} 04/05 a 18/05")
        assert "Ana Ribeiro" in form.text
    assert "Volta: qua 20/05" in await changed(world, form, "Último dia", date(2026, 5, 19))
    await form.submit()
    await world.settle()
    assert leaves(world, ana) == [(date(2026, 5, 4), date(2026, 5, 19), "FERIAS", None)]
    assert "Não sei dizer quem é Rita" in (await world.say(world.hr, "/ponto férias da Rita")).text
