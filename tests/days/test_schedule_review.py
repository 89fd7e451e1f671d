from datetime import datetime

import pytest

from sandbox.secullum import Schedule, schedules
from tests.support.teams import answer_to


async def review(world):
    await world.start()
    menu = await world.say(world.hr, "/ponto rh")
    return await answer_to(world, world.hr.click(menu, "Conferir horários"))


def findings(message):
    lines = (line.partition(" (nº ") for line in message.text.splitlines())
    return {name: rest.partition("), ")[2] for name, found, rest in lines if found}


async def test_it_lists_what_to_look_at_with_head_counts(world):
    world.clock.set(datetime(2027, 1, 11, 9))
    six_days = Schedule.weekly("Loja", "09:00", "12:00", "13:00", "17:00", weekdays=range(6))
    for number, schedule in enumerate(
        [
            *[schedules.COMPENSATED] * 3,
            *(six_days, schedules.INTERN, schedules.TWELVE_BY_THIRTY_SIX, schedules.NIGHT),
            *(schedules.NEUTRAL_WEEKEND, schedules.FLEXIBLE, schedules.PREMARKED),
            schedules.LOAD_ONLY.but(name="Carga de 9 horas", loads=(540,) * 5 + (0, 0)),
        ]
    ):
        world.secullum.hire(f"Pessoa {number}", schedule=schedule)
    message = await review(world)
    *flawed, (rota, _) = findings(message).items()
    assert flawed == [
        ("Semana compensada", "3 pessoas: 44:00 por semana, acima do limite"),
        ("Loja", "1 pessoa: 42:00 por semana, acima do próximo limite; só uma folga por semana"),
        ("Estágio", "1 pessoa: sem intervalo, ou com intervalo curto"),
        ("Carga de 9 horas", "1 pessoa: 45:00 por semana, acima do limite"),
    ]
    assert "Não conferidos" in rota
    assert "Horários a rever: 4 de 9. Pessoas neles: 6." in message.text
    assert "convenção coletiva" in message.text


@pytest.mark.parametrize(
    ("today", "limit", "found"),
    [
        (datetime(2026, 12, 15, 9), "44:00", None),
        (datetime(2026, 12, 16, 9), "42:00", "acima do próximo limite"),
        (datetime(2027, 12, 16, 9), "40:00", "acima do limite"),
    ],
)
async def test_the_limit_is_the_one_in_force(world, today, limit, found):
    world.clock.set(today)
    world.secullum.hire("Ana", schedule=Schedule.weekly("41h", "08:00", "12:00", "13:00", "17:12"))
    message = await review(world)
    assert f"O limite é de {limit}" in message.text
    assert findings(message) == ({"41h": f"1 pessoa: 41:00 por semana, {found}"} if found else {})


async def test_many_schedules_are_paged(world):
    for number in range(30):
        world.secullum.hire(f"Pessoa {number}", schedule=schedules.INTERN.but(name=f"E{number}"))
    first = await review(world)
    assert len(findings(first)) == 25
    await world.hr.click(first, "Próxima")
    await world.bot.core.dispatcher.idle()
    assert len(findings(world.hr.ephemerals[-1])) == 5
