from dataclasses import replace
from datetime import date, datetime

import pytest

from sandbox.secullum import (
    COMPENSATED,
    EVENING,
    FLEXIBLE,
    INTERN,
    LOAD_ONLY,
    NEUTRAL_UNTIL_PUNCHED,
    NEUTRAL_WEEKEND,
    OFFICE,
    PREMARKED,
    TOLERANT,
    Schedule,
    Tolerance,
)
from sandbox.secullum.cards import SLOTS

SATURDAY, MONDAY, TUESDAY = date(2026, 3, 7), date(2026, 3, 9), date(2026, 3, 10)
OFFICE_DAY = "08:00 12:00 13:00 17:00"


def tolerating(**minutes):
    return OFFICE.but(tolerance=Tolerance(**minutes))


async def rows(api, employee, first=MONDAY, last=None):
    period = {"dataInicio": str(first), "dataFim": str(last or first)}
    return await api.read("Batidas", funcionarioCpf=employee.cpf, **period)


async def horario(api, employee):
    (record,) = await api.read("Horarios", numero=employee.schedule.number)
    return record


async def first_cell(api, employee, day):
    period = {"DataInicial": str(day), "DataFinal": str(day)}
    report = (await api.write("Calcular", FuncionarioCpf=employee.cpf, **period)).json()
    return report["Linhas"][0]["Value"][1]


def missing_and_extra(secullum, employee, day=MONDAY):
    totals = secullum.totals(employee, day, day)
    return f"{totals['Faltas']} {totals['Extras']}"


@pytest.mark.parametrize(
    ("schedule", "day", "punches", "expected"),
    [
        (LOAD_ONLY, MONDAY, "", "08:00 00:00"),
        (LOAD_ONLY, SATURDAY, "09:00 10:00", "00:00 01:00"),
        (FLEXIBLE.but(flexible_load=240), MONDAY, "14:00 18:30", "00:00 00:30"),
        (NEUTRAL_WEEKEND, SATURDAY, OFFICE_DAY, "00:00 08:00"),
        (NEUTRAL_UNTIL_PUNCHED, SATURDAY, "", "00:00 00:00"),
        (NEUTRAL_UNTIL_PUNCHED, SATURDAY, "08:00 12:00", "04:00 00:00"),
        (OFFICE.but(extra_days=(0,)), MONDAY, OFFICE_DAY, "00:00 08:00"),
        (OFFICE.but(days_off=(0,)), MONDAY, "", "00:00 00:00"),
        (PREMARKED, MONDAY, "08:00 17:00", "00:00 00:00"),
        (INTERN, MONDAY, "09:00 15:00", "00:00 00:00"),
        (COMPENSATED, MONDAY, OFFICE_DAY, "00:48 00:00"),
        (TOLERANT, MONDAY, "08:05 12:00 13:00 16:55", "00:00 00:00"),
        (TOLERANT, MONDAY, "08:05 12:00 13:01 16:55", "00:11 00:00"),
        (TOLERANT, MONDAY, "08:06 12:00 13:00 17:00", "00:06 00:00"),
        (TOLERANT, MONDAY, "08:04 12:30 13:30 17:00", "00:04 00:00"),
        (TOLERANT.but(free_lunch=True), MONDAY, "08:04 12:30 13:30 17:00", "00:00 00:00"),
        (tolerating(absence=10, overtime=5), MONDAY, "08:10 12:00 13:00 17:06", "00:00 00:06"),
        (tolerating(meal=10), MONDAY, "08:00 12:20 13:30 17:00", "00:00 00:00"),
        (tolerating(daily_absence=15), MONDAY, "08:00 15:45", "00:00 00:00"),
        (tolerating(daily_absence=15), MONDAY, "08:00 15:44", "00:16 00:00"),
    ],
)
def test_a_day_is_worked_out_by_its_schedule(secullum, schedule, day, punches, expected):
    beto = secullum.hire("Beto Paz", schedule=schedule)
    secullum.work(beto, day, *punches.split())
    assert missing_and_extra(secullum, beto, day) == expected


@pytest.mark.parametrize("schedule", [LOAD_ONLY, FLEXIBLE, NEUTRAL_WEEKEND, PREMARKED, EVENING])
def test_an_invented_card_meets_the_load(secullum, schedule):
    beto = secullum.hire("Beto Paz", schedule=schedule)
    secullum.fill_card(beto, date(2026, 3, 2), MONDAY, overtime=False)
    totals = secullum.totals(beto, date(2026, 3, 2), MONDAY)
    assert (totals["Normais"], totals["Faltas"], totals["Extras"]) == ("48:00", "00:00", "00:00")


async def test_a_load_has_no_times_and_is_no_day_off(api, secullum):
    beto = secullum.hire("Beto Paz", schedule=LOAD_ONLY)
    monday, (row,) = (await horario(api, beto))["Dias"][0], await rows(api, beto)
    assert (monday["Carga"], monday["Entrada1"]) == (480, "")
    assert (row["MemoriaEntrada1"], row["Folga"]) == (None, False)


async def test_flexible_hours_show_in_the_options(api, secullum, ana):
    options = (await horario(api, secullum.hire("Beto Paz", schedule=FLEXIBLE)))["Opcoes"]
    assert (options["Compensacao"], options["Carga"]) == (0, "08:00")
    assert (await horario(api, ana))["Opcoes"]["Compensacao"] is None


async def test_a_neutral_day_keeps_its_times_and_load(api, secullum):
    beto = secullum.hire("Beto Paz", schedule=NEUTRAL_UNTIL_PUNCHED)
    saturday, (row,) = (await horario(api, beto))["Dias"][5], await rows(api, beto, SATURDAY)
    assert (saturday["Neutro"], saturday["Carga"]) == (True, 480)
    assert (row["Neutro"], row["MemoriaEntrada1"]) == (True, "08:00")


async def test_a_schedule_that_is_posted_back_keeps_its_rules(api, secullum):
    tolerance = Tolerance(article_58=True, absence=4, overtime=3, meal=9, daily_absence=8)
    rules = {"premarked": "with_exit", "free_lunch": True, "closing_hour": 3, "extra_days": (4,)}
    schedule = NEUTRAL_UNTIL_PUNCHED.but(tolerance=tolerance, days_off=(3,), **rules)
    record = await horario(api, secullum.hire("Beto Paz", schedule=schedule))
    await api.write("Horarios", **record | {"Numero": 90})
    assert secullum.schedules[90] == replace(schedule, number=90)


@pytest.mark.parametrize(
    ("appears", "before", "after_entry"),
    [
        ("with_exit", [], ["08:00"]),
        ("from_entry", [], ["08:00", "12:00", "13:00"]),
        ("from_day_start", [None, "12:00", "13:00"], ["08:00", "12:00", "13:00"]),
    ],
)
async def test_when_a_premarked_break_appears(api, secullum, appears, before, after_entry):
    beto = secullum.hire("Beto Paz", schedule=PREMARKED.but(premarked=appears))
    assert secullum.card(beto, MONDAY) == before
    secullum.work(beto, MONDAY, "08:00")
    assert secullum.card(beto, MONDAY) == after_entry
    secullum.work(beto, MONDAY, "17:00")
    (row,) = await rows(api, beto)
    assert [row[slot] for slot in SLOTS[:4]] == OFFICE_DAY.split()
    assert [row[f"FonteDados{slot}"]["Tipo"] for slot in SLOTS[:4]] == [0, 2, 2, 0]
    edit = {"Data": str(MONDAY), "Coluna": "Saida1", "Hora": "12:20", "Motivo": "Reunião"}
    await api.write("CartaoPonto/Manual", Cpf=beto.cpf, **edit)
    assert secullum.card(beto, MONDAY) == ["08:00", "12:20", "13:00", "17:00"]


@pytest.mark.parametrize(("hour", "row"), [(0, TUESDAY), (3, MONDAY)])
def test_the_closing_hour_picks_the_row(secullum, hour, row):
    beto = secullum.hire("Beto Paz", schedule=EVENING.but(closing_hour=hour))
    secullum.wall_punch(beto, datetime.fromisoformat("2026-03-10T00:10"))
    assert secullum.card(beto, row) == ["00:10"]


async def test_a_holiday_can_be_one_companys_and_frees_nobody_on_a_rota(api, secullum, ana):
    rio = secullum.add_company("Aurora Rio Ltda")
    rota = Schedule.alternating("12x36", "07:00", "19:00", start=MONDAY)
    beto = secullum.hire("Beto Paz", company=rio)
    nurse = secullum.hire("Noé Dias", company=rio, schedule=rota)
    secullum.add_holiday(MONDAY, company=rio)
    words = [await first_cell(api, one, MONDAY) for one in (ana, beto, nurse)]
    assert words == ["FALTA", "FERIADO", "FALTA"]
    assert (await rows(api, beto))[0]["MemoriaEntrada1"] == "08:00"
    assert (await api.read("Empresas", cnpjCpf=rio))[0]["Uf"] == "RJ"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("FALTA FALTA FALTA FALTA", "08:00 00:00"),
        ("SUSP SUSP SUSP SUSP", "08:00 00:00"),
        ("HOME HOME HOME HOME", "00:00 00:00"),
        ("08:00 12:00 13:00 ATESTAD", "00:00 00:00"),
        ("08:00 08:00 12:00 13:00 17:00 17:00", "07:00 00:00"),
        ("12:00 08:00 13:00 17:00", "04:00 00:00"),
        (f"{OFFICE_DAY} 23:55 00:05+1", "00:00 00:10"),
    ],
)
def test_cells_hold_whatever_is_set(secullum, ana, cells, expected):
    secullum.add_work_code()
    secullum.work(ana, MONDAY, "06:00")
    secullum.set_cells(ana, MONDAY, *cells.split())
    assert secullum.card(ana, MONDAY) == cells.replace("+1", "").split()
    assert len(secullum.cards.sources_of(ana)) == cells.count(":")
    assert missing_and_extra(secullum, ana) == expected


@pytest.mark.parametrize("column", ["Ajuste", "Abono2", "Abono3", "Abono4", "JustPa."])
async def test_a_blank_day_can_be_excused(api, secullum, ana, column):
    secullum.excuse(ana, MONDAY, column)
    (row,), totals = await rows(api, ana), secullum.totals(ana, MONDAY, MONDAY)
    assert row.get(column) == (None if column == "JustPa." else "08:00")
    assert (totals[column], totals["Faltas"]) == ("08:00", "00:00")


async def test_earlier_days_stay_with_the_record_before_a_transfer(api, secullum, ana):
    moved = secullum.transfer(ana, TUESDAY, department="Vendas")
    secullum.work(ana, MONDAY, "08:00")
    secullum.work(moved, TUESDAY, "09:00")
    found = await rows(api, moved, MONDAY, TUESDAY)
    punched = [(row["FuncionarioId"], row["Entrada1"]) for row in found if row["Entrada1"]]
    assert punched == [(ana.id, "08:00"), (moved.id, "09:00")]
    assert (ana.dismissed, moved.dismissed) == (MONDAY, None)
