"""An approver changes a time."""

import pytest

from tests.corrections import steps
from tests.support.teams import audited


async def amend_form(world, approver):
    await world.settle()
    approver.close_modals()
    await approver.click(approver.dms[0], "Alterar horário")
    return await approver.modal("Em vez de")


@pytest.fixture
async def form(world, staff):
    steps.work(world, staff.ana, "08:00", "12:00", "13:00")
    await world.start()
    await steps.ask(staff.ana, "18:00")
    return await amend_form(world, staff.marcos)


async def test_the_new_time_is_written_audited_and_told(world, staff, form):
    await form.submit({"Em vez de 18:00": "17:10", "Observação": "Conforme a portaria"})
    await world.settle()
    card = str(steps.card(world, staff.ana))
    assert "17:10" in card and "18:00" not in card
    [told] = staff.ana.dms
    assert "@Marcos Tavares alterou o pedido de “incluir 18:00” para “incluir 17:10”" in told.text
    assert "Conforme a portaria" in told.text
    [entry] = await audited(world, "correction.amended")
    assert entry.actor == staff.marcos.id
    assert [entry.details[it]["mending"]["add"] for it in ("from", "to")] == [
        *(["2026-03-10T18:00:00"], ["2026-03-10T17:10:00"])
    ]


async def test_a_time_that_does_not_fit_decides_nothing(world, staff, form):
    await steps.ask(staff.ana, "16:00")
    for clock, why in (
        ("18:00", "Mude um horário"),
        ("13:00", "já tem"),
        ("16:00", "Outro pedido"),
    ):
        assert why in str((await form.submit({"Em vez de 18:00": clock})).errors)
    await world.settle()
    assert steps.edits(world) == [] and await audited(world, "correction.amended") == []


async def test_a_day_that_changes_behind_the_form_is_not_overwritten(world, staff, form):
    steps.work(world, staff.ana, "17:00")
    await form.submit({"Em vez de 18:00": "17:10"})
    await world.settle()
    assert steps.edits(world) == []
    assert "O dia mudou" in staff.ana.dms[-1].text


async def test_hours_away_can_be_amended_too(world, staff):
    steps.work(world, staff.ana, "09:00", "12:00", "13:00", "17:00")
    await world.start()
    form = await steps.open_form(staff.ana, "justificar atraso ontem")
    await form.submit({"Motivo": "Ônibus"})
    await (await amend_form(world, staff.marcos)).submit({"Em vez de 09:00": "08:30"})
    await world.settle()
    assert "08:00 às 08:30" in (await world.hr.dm("Secullum")).text
