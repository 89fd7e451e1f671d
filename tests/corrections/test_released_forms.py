"""A form that the first release opened can still be sent."""

from datetime import timedelta

import pytest
from pydantic import TypeAdapter

from handlers.kit.answers import Modal
from handlers.kit.blocks import checkboxes, date_picker, field, menu, text_input, time_picker
from ponto.core.context import person_of
from secullum import CardDay
from store.core import page_tokens
from store.people import links
from tests.corrections.steps import REASON, TUESDAY, approve, card, open_form, work


def chosen(name, value):
    return field(name, name, menu([(value, value)], value))


async def send_as_released(world, user, owner, form_id, fields):
    context = world.bot.core.context
    employee = await context.db.read(lambda tx: links.employee_of(tx, owner.id))
    [row] = await context.secullum.time_card(TUESDAY, TUESDAY, person_of(employee))
    shown = {"day": str(TUESDAY), "row": TypeAdapter(CardDay).dump_python(row, mode="json")}
    facts = {"employee_id": employee.id, "card": shown}
    token = await context.db.write(
        lambda tx: page_tokens.issue(tx, "card form", user.id, facts, timedelta(days=1))
    )
    blocks = [
        field("day", "Dia", date_picker(TUESDAY)),
        *fields,
        field("reason", "Motivo", text_input(150, initial=REASON)),
    ]
    form = await open_form(user)
    form.fields = []
    form.show(Modal("Antigo", blocks, "Cancelar", form_id, "Enviar", token).payload())
    assert not (await form.submit()).errors


@pytest.mark.parametrize(
    ("fields", "after"),
    [
        (
            [
                chosen("mode", "punch"),
                chosen("column:x", "Entrada1"),
                field("time", "Horário", time_picker() | {"initial_time": "08:00"}),
            ],
            ["08:00", None, "13:00", "17:00"],
        ),
        (
            [
                chosen("mode", "justify"),
                field("periods:x", "Períodos", checkboxes([("1", "08:00-12:00")], ["1"])),
                chosen("kind", "ATESTAD"),
            ],
            ["ATESTAD", "ATESTAD", "13:00", "17:00"],
        ),
    ],
)
async def test_an_employees(world, ana, fields, after):
    work(world, ana, "13:00", "17:00")
    await send_as_released(world, ana, ana, "correction", fields)
    await approve(world)
    assert card(world, ana) == after


@pytest.mark.parametrize("destination", ["None", "2026-03-09"])
async def test_hrs(world, ana, destination):
    work(world, ana, "08:00", "12:00", "17:00")
    person = field("person", "Pessoa", {"type": "users_select", "initial_user": ana.id})
    fields = [person, chosen("punch:x", "Entrada2"), chosen("destination:x", destination)]
    await send_as_released(world, world.hr, ana, "card", fields)
    await world.settle()
    assert card(world, ana) == ["08:00", "12:00"]
