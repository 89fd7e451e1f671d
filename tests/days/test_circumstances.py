"""What bears on a day besides its card: holidays, exemptions, excuses and the schedule itself."""

from datetime import date, timedelta

import pytest

from ponto.rules.day import Duty, Fault
from ponto.rules.periods import Period
from sandbox.secullum import INTERN, NEUTRAL_WEEKEND, TWELVE_BY_THIRTY_SIX
from store.people import employees

TUESDAY = date(2026, 3, 10)


async def tuesday_of(world, user):
    core = world.bot.core
    employee = await core.context.db.read(lambda tx: employees.get(tx, world.record(user).id))
    [day] = await core.days.of(employee, Period(TUESDAY, TUESDAY))
    return day


async def cautions(world, user, first, days, kind="Férias"):
    await user.command("/ponto afastamento")
    form = await user.modal("Primeiro dia")
    last = first + timedelta(days=days - 1)
    await form.submit({"Tipo": kind, "Primeiro dia": first, "Último dia": last})
    await world.settle()
    return (await world.hr.dm(user.name)).text


@pytest.mark.parametrize("by", ["company", "department"])
async def test_a_holiday_can_belong_to_one_place(world, by):
    rio = world.secullum.add_company("Filial Rio", state="RJ")
    ana, caio = world.hire("Ana Ribeiro"), world.hire("Caio Nunes", company=rio, department="Cais")
    await world.start(PONTO_HOLIDAYS=f"{rio if by == 'company' else 'cais'}=10/03 Dia do Porto")
    assert (await tuesday_of(world, ana)).duty is Duty.WORK
    assert (await tuesday_of(world, caio)).expectation.holiday == "Dia do Porto"


@pytest.mark.parametrize(
    ("reach", "exempt"), [("Só", "a"), ("Todos de Diretoria", "ab"), ("cargo Gerente", "ac")]
)
async def test_hr_exempts_a_person_a_department_or_a_role(world, reach, exempt):
    people = {
        "a": world.hire("Ana Ribeiro", department="Diretoria", role="Gerente"),
        "b": world.hire("Bruno Siqueira", department="Diretoria"),
        "c": world.hire("Caio Nunes", role="Gerente"),
    }
    await world.start()

    async def choose(*labels):
        await world.hr.click(await world.say(world.hr, "/ponto rh"), "Dispensar")
        await (await world.hr.modal("Nome ou")).submit({"Nome ou": "Ana"})
        await (await world.hr.modal("Quem não")).submit({"Quem não": list(labels)})
        await world.settle()
        return {key for key, it in people.items() if not (await tuesday_of(world, it)).findings}

    assert await choose(reach) == set(exempt)
    assert await choose() == set()


async def test_hr_hears_once_of_a_schedule_with_no_break(world):
    intern = world.hire("Lia Campos", schedule=INTERN)
    world.hire("Nair Souto", schedule=TWELVE_BY_THIRTY_SIX)
    await world.start()
    await world.wait(hours=3, step=3600)
    [advice] = world.hr.dms
    assert "intervalo" in advice.text
    assert "1 pessoa" in advice.text
    assert intern.dms == []


@pytest.mark.parametrize(
    ("schedule", "first", "days", "caution"),
    [
        (NEUTRAL_WEEKEND, date(2026, 5, 8), 14, "dois dias"),
        (TWELVE_BY_THIRTY_SIX, date(2026, 5, 8), 14, "Não sei quais são"),
        (INTERN, date(2026, 5, 10), 14, "num feriado ou dia de folga"),
        (INTERN, date(2026, 9, 7), 14, "num feriado ou dia de folga"),
        (INTERN, date(2026, 5, 4), 69, "69 dias"),
    ],
)
async def test_cautions_about_a_vacation(world, schedule, first, days, caution):
    ana = world.hire("Ana Ribeiro", schedule=schedule)
    await world.start()
    assert caution in await cautions(world, ana, first, days)


async def test_a_sick_day_can_be_filed_inside_a_leave_that_means_work(world):
    ana = world.hire("Ana Ribeiro")
    world.secullum.add_work_code("HOME")
    world.secullum.add_leave(world.record(ana), date(2026, 3, 1), date(2026, 3, 31), "HOME")
    await world.start(PONTO_WORK_CODES="home")
    assert (await tuesday_of(world, ana)).duty is Duty.WORK

    await cautions(world, ana, TUESDAY, 1, kind="Atestado")
    await world.hr.click(world.hr.dms[-1], "Aprovar")
    await world.settle()
    assert [it.code for it in world.secullum.leaves(world.record(ana))] == ["HOME", "ATESTAD"]
    await world.refresh()
    assert (await tuesday_of(world, ana)).duty is Duty.EXCUSED


async def test_what_only_calcular_shows_is_learnt(world):
    rio = world.secullum.add_company("Filial Rio", state="RJ")
    ana, bruno = world.hire("Ana Ribeiro"), world.hire("Bruno Siqueira", department="Vendas")
    caio, dora = (world.hire(name, company=rio) for name in ("Caio Nunes", "Dora Lins"))
    world.secullum.add_holiday(TUESDAY, company=world.record(ana).company)
    world.secullum.excuse(world.record(caio), TUESDAY, column="JustPa.")
    await world.start()
    core, ids = world.bot.core, [world.record(it).id for it in (ana, caio)]
    asked = await core.context.db.read(lambda tx: employees.with_ids(tx, ids))
    for _ in range(2):
        await core.explanations.of_each(dict.fromkeys(asked, (TUESDAY,)), most_calls=5)

    assert world.secullum.calls.count("Calcular") == 2
    duties = [(await tuesday_of(world, it)).duty for it in (ana, bruno, caio)]
    assert duties == [Duty.HOLIDAY, Duty.HOLIDAY, Duty.EXCUSED]
    assert [it.fault for it in (await tuesday_of(world, dora)).findings] == [Fault.NO_PUNCHES]
