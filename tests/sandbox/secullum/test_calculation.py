from datetime import UTC, date, datetime, timedelta

import pytest

from sandbox.company import fill_company
from sandbox.secullum import NIGHT, SecullumStandIn


def period(employee, first="2026-03-02", last="2026-03-08"):
    return {"FuncionarioCpf": employee.cpf, "DataInicial": first, "DataFinal": last}


async def totals(api, employee, *days):
    report = (await api.write("Calcular/SomenteTotais", **period(employee, *days))).json()
    return dict(zip(report["Colunas"], report["Totais"], strict=True))


async def test_totals_are_worked_out_from_the_card(api, secullum, ana):
    ana.hour_bank = -60
    secullum.work(ana, date(2026, 3, 2), "08:00", "12:00", "13:00", "19:30")
    secullum.work(ana, date(2026, 3, 3), "08:00", "12:00", "13:00")
    secullum.holidays.add(date(2026, 3, 4))
    secullum.add_leave(ana, date(2026, 3, 5), date(2026, 3, 5), "ATESTAD")
    secullum.add_leave(ana, date(2026, 3, 6), date(2026, 3, 6), "SUSP")
    secullum.work(ana, date(2026, 3, 8), "09:00", "10:00")
    expected = {"Normais": "12:00", "Faltas": "12:00", "Carga": "32:00", "Ajuste": "08:00"}
    expected |= {"Ex50%": "02:00", "Ex60%": "00:30", "Ex100%": "01:00"}
    expected |= {"BSaldo": "-09:30", "BTotal": "-09:30"}
    assert expected.items() <= (await totals(api, ana)).items()
    assert (await totals(api, ana, "2026-03-08", "2026-03-08"))["BSaldo"] == "-09:30"
    report = (await api.write("Calcular", **period(ana))).json()
    assert report["Linhas"][2]["Value"][:2] == ["04/03/2026 - Qua", "FERIADO"]


async def test_today_is_taken_as_finished(api, secullum, ana):
    secullum.wall_punch(ana)
    assert (await totals(api, ana, "2026-03-11", "2026-03-11"))["Faltas"] == "08:00"


async def test_a_night_keeps_its_hours_when_its_exit_is_typed_in(api, secullum):
    nurse = secullum.hire("Noé Dias", schedule=NIGHT)
    secullum.work(nurse, date(2026, 3, 2), "22:00", "02:00", "03:00")
    edit = {"Data": "2026-03-02", "Coluna": "Saida2", "Hora": "06:00", "Motivo": "Esqueci"}
    await api.write("CartaoPonto/Manual", Cpf=nurse.cpf, **edit)
    night = await totals(api, nurse, "2026-03-02", "2026-03-02")
    assert (night["Normais"], night["Not."]) == ("07:00", "06:00")


async def test_columns_differ_between_people(api, secullum, ana):
    one, other = await totals(api, ana), await totals(api, secullum.hire("Beto Paz"))
    assert list(one).index("Normais") != list(other).index("Normais")
    assert "BSaldo" not in await totals(api, secullum.hire("Caio Luz", hour_bank=None))


async def test_a_month_at_most_and_some_cpfs_are_not_found(api, ana):
    await api.write("Calcular", **period(ana, "2026-01-21", "2026-02-20"))
    assert await api.refusal("Calcular", **period(ana, "2026-01-21", "2026-02-21")) == ["DataFinal"]
    ana.calculable_by = ("pis",)
    assert await api.refusal("Calcular", **period(ana)) == ["funcionarioCpf"]
    await api.write("Calcular", **period(ana) | {"FuncionarioCpf": "", "FuncionarioPis": ana.pis})


async def test_each_route_has_a_quota_that_restarts_on_the_hour(api, secullum, ana, clock):
    clock.advance(minutes=40)
    secullum.quota.spend(98, "Calcular")
    await api.refusal("Calcular")
    last = await api.write("Calcular", **period(ana))
    assert last.headers["x-rate-limit-remaining"] == "0"
    assert last.headers["x-rate-limit-reset"] == "2026-03-11T13:00:00.0000000Z"
    assert (await api.post("Calcular", json=period(ana))).status_code == 429
    await api.write("Calcular/SomenteTotais", **period(ana))
    clock.advance(minutes=20)
    await api.log_in()
    assert (await api.write("Calcular", **period(ana))).headers["x-rate-limit-remaining"] == "99"


@pytest.mark.parametrize("day", range(1, 8))
def test_the_company_has_a_history_whatever_today_is(day):
    secullum = SecullumStandIn(lambda: datetime(2027, 1, day, 15, tzinfo=UTC))
    company = fill_company(secullum)
    today = secullum.today()
    history = (today - timedelta(days=60), today - timedelta(days=1))
    absences = {one: secullum.totals(one, *history)["Faltas"] for one in company.everyone}
    assert absences.pop(company.day_worker) == "04:01"
    assert set(absences.values()) == {"00:00"}
    assert len(secullum.card(company.day_worker, company.forgotten_day)) == 3
    assert secullum.totals(company.day_worker, *history)["Ex100%"] == "03:00"
    assert not any(secullum.card(one, today) for one in company.everyone)


async def test_erasing_an_empty_slot_leaves_the_hour_bank_alone(api, ana):
    edit = {"Cpf": ana.cpf, "Data": "2026-03-02", "Coluna": "Entrada1", "Motivo": "Erro"}
    assert (await api.request("DELETE", "CartaoPonto", json=edit)).status_code == 200
    assert (await totals(api, ana))["BSaldo"] == "00:00"


@pytest.mark.parametrize("day", ["10/03/2026", "9999-01-01", 20])
async def test_an_unreadable_or_absurd_date_is_refused(api, ana, day):
    assert await api.refusal("Calcular", **period(ana, day, day)) == ["DataInicial"]
