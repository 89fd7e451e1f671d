from datetime import date, datetime, timedelta

import pytest

from sandbox.secullum import NIGHT, TWELVE_BY_THIRTY_SIX, Demands, Schedule

INCLUIR = "InclusaoPonto/Incluir"
TUESDAY = date(2026, 3, 10)


async def last_ten(api, employee):
    return await api.read("InclusaoPonto/Pendencias/Cpf", cpf=employee.cpf)


async def rows(api, employee, first, last):
    return await api.read("Batidas", dataInicio=first, dataFim=last, funcionarioCpf=employee.cpf)


async def test_a_punch_reaches_the_card_only_with_its_verdict(api, secullum, ana, clock):
    secullum.verdict_delay = 120
    secullum.reject_next(ana, "Fora do perímetro")
    assert (await api.write(INCLUIR, Cpf=ana.cpf)).content == b""
    clock.advance(minutes=1)
    await api.write(INCLUIR, pis=ana.pis)
    pending = await last_ten(api, ana)
    assert [(one["Status"], one["MotivoRejeicao"]) for one in pending] == [(0, None)] * 2
    assert secullum.card(ana) == []
    clock.advance(minutes=2)
    verdicts = [(one["Status"], one["MotivoRejeicao"]) for one in await last_ten(api, ana)]
    assert verdicts == [(1, None), (2, "Fora do perímetro")]
    assert secullum.card(ana) == ["09:01"]


async def test_repeats_all_count_and_only_the_last_ten_are_listed(api, secullum, ana):
    for _ in range(11):
        await api.write(INCLUIR, Cpf=ana.cpf)
    secullum.app_punch(ana, datetime(2026, 3, 11, 9, 5))
    secullum.wall_punch(ana, datetime(2026, 3, 11, 9, 6))
    listed = [entry["DataHora"][11:] for entry in await last_ten(api, ana)]
    assert listed == ["09:05:00"] + ["09:00:00"] * 9
    assert len(secullum.punches(ana)) == 11


async def test_a_given_time_counts_only_offline(api, secullum, ana):
    secullum.clock_offset = timedelta(minutes=4)
    await api.write(INCLUIR, Cpf=ana.cpf, DataHora="2026-03-11T07:30")
    await api.write(INCLUIR, Cpf=ana.cpf, DataHora="2026-03-11T07:30", MarcacaoOffline=True)
    assert secullum.card(ana) == ["07:30", "09:04"]
    settings = await api.read("InclusaoPonto/Configuracoes", pis=ana.pis)
    assert settings["DataHoraServidor"] == "2026-03-11T09:04:00"


async def test_masked_blank_and_dismissed_cpfs_cannot_punch(api, secullum, ana):
    (row,) = await api.read("Funcionarios")
    assert await api.refusal(INCLUIR, Cpf=row["Cpf"]) == ["Cpf"]
    assert await api.refusal(INCLUIR, Cpf="") == ["Cpf"]
    secullum.dismiss(ana)
    assert await api.refusal(INCLUIR, Cpf=ana.cpf) == ["Cpf"]
    assert secullum.punches() == []


@pytest.mark.parametrize(
    ("demand", "answer"),
    [
        ({"justification": True}, {"Justificativa": "Em casa"}),
        ({"photo": True}, {"Foto": "Zm90bw=="}),
        ({"location": True}, {"Latitude": -23.5, "Longitude": -46.6, "Precisao": 12}),
        ({"device": "slack"}, {"IdentificacaoDispositivo": "slack"}),
    ],
)
async def test_an_unmet_demand_is_refused_or_rejected_later(api, secullum, ana, demand, answer):
    secullum.demands = Demands(**demand)
    assert await api.refusal(INCLUIR, Cpf=ana.cpf) == list(answer)[:1]
    ana.demands = Demands(**demand, rejected_later=True)
    await api.write(INCLUIR, Cpf=ana.cpf)
    await api.write(INCLUIR, Cpf=ana.cpf, **answer)
    assert [entry["Status"] for entry in await last_ten(api, ana)] == [1, 2]


async def test_a_night_shift_stays_on_the_day_it_began(api, secullum):
    nurse = secullum.hire("Noé Dias", schedule=NIGHT)
    for day, hour in [(10, 22), (11, 2), (11, 3), (11, 6), (11, 22)]:
        secullum.wall_punch(nurse, datetime(2026, 3, day, hour))
    tuesday, wednesday = await rows(api, nurse, "2026-03-10", "2026-03-11")
    assert (tuesday["Entrada1"], tuesday["Saida2"]) == ("22:00", "06:00")
    assert tuesday["FonteDadosSaida1"]["Data"] == "2026-03-11T00:00:00"
    assert (wednesday["Entrada1"], wednesday["Saida1"]) == ("22:00", None)


async def test_memoria_follows_rotas_weekends_and_padded_breaks(api, secullum, ana):
    guard = secullum.hire("Gil Reis", schedule=TWELVE_BY_THIRTY_SIX)
    days = await rows(api, guard, "2026-03-08", "2026-03-11")
    assert [day["MemoriaEntrada1"] for day in days] == [None, "07:00", None, "07:00"]
    weekend = await rows(api, ana, "2026-03-07", "2026-03-08")
    assert [(day["MemoriaEntrada1"], day["Folga"]) for day in weekend] == [
        ("", False),
        (None, True),
    ]
    secullum.edit(ana, schedule=Schedule("Meio", (("08:00", "14:00"),) * 7, pads_break=True))
    (day,) = await rows(api, ana, "2026-03-10", "2026-03-10")
    assert (day["MemoriaSaida1"], day["MemoriaSaida2"]) == ("00:00", "14:00")


async def test_an_empty_filter_returns_everybody(api, secullum, ana):
    other = secullum.hire("Beto Paz")
    period = {"dataInicio": "2026-03-10", "dataFim": "2026-03-10"}
    found = await api.read("Batidas", **period, funcionarioCpf="")
    assert [row["FuncionarioId"] for row in found] == [ana.id, other.id]
    assert (await api.get("Batidas", params={**period, "funcionarioCpf": "1"})).status_code == 400


async def test_leave_shows_on_the_card_and_leaks_from_the_bare_route(api, secullum, ana):
    other = secullum.hire("Beto Paz")
    route = "FuncionariosAfastamentos"
    leave = {"Cpf": other.cpf, "Inicio": "2026-03-02", "Fim": "2026-03-10"}
    assert await api.refusal(route, **leave, JustificativaNome="NADA") == ["JustificativaNome"]
    await api.write(route, **leave, JustificativaNome="FERIAS")
    assert secullum.card(other, TUESDAY) == ["FERIAS"] * 10
    query = {"dataInicio": "2026-03-10", "dataFim": "2026-03-20", "funcionarioCpf": ana.cpf}
    assert [row["NumeroPis"] for row in await api.read(route, **query)] == [other.pis]
    assert await api.read(f"{route}/Cpf", **query) == []
    assert (await api.get(route)).status_code == 400
    await api.delete(route, params=query | {"dataInicio": "2026-03-02", "dataFim": "2026-03-10"})
    assert secullum.leaves(other) == []


async def test_manual_edits_never_replace_an_original(api, secullum, ana):
    secullum.work(ana, TUESDAY, "08:00", "12:00")
    day = {"Cpf": ana.cpf, "Data": "2026-03-10", "Motivo": "Esqueci"}
    manual, justify = "CartaoPonto/Manual", "CartaoPonto/Justificativa"
    assert await api.refusal(manual, **day, Coluna="Saida1", Hora="12:30") == ["Coluna"]
    assert await api.refusal(justify, **day, Grupo=1, Justificativa="ATESTAD") == ["Grupo"]
    await api.write(justify, **day, Grupo=2, Justificativa="ATESTAD")
    assert secullum.card(ana, TUESDAY) == ["08:00", "12:00", "ATESTAD", "ATESTAD"]
    await api.write(manual, **day, Coluna="Saida2", Hora="17:00")
    await api.write(manual, **day, Coluna="Saida2", Hora="17:10")
    assert secullum.card(ana, TUESDAY) == ["08:00", "12:00", None, "17:10"]
    secullum.may_edit_cards = False
    assert await api.refusal(manual, **day, Coluna="Entrada2", Hora="13:00") == [""]


async def test_punches_are_swapped_moved_and_disregarded(api, secullum, ana):
    secullum.work(ana, TUESDAY, "08:00", "12:00", "13:00")
    day = {"NumeroFolha": ana.payroll_number, "Data": "2026-03-10"}
    await api.write("CartaoPonto/Troca", **day, ColunaOrigem="Entrada2", ColunaDestino="Saida2")
    move = {"Pis": ana.pis, "DataOrigem": "2026-03-10", "Coluna": "Saida1"}
    too_far = await api.refusal("CartaoPonto/TrocaDia", **move, DataDestino="2026-03-08")
    assert too_far == ["DataDestino"]
    await api.write("CartaoPonto/TrocaDia", **move, DataDestino="2026-03-09")
    await api.request(
        "DELETE", "CartaoPonto/", json={**day, "Coluna": "Entrada1", "Motivo": "Erro"}
    )
    assert secullum.card(ana, TUESDAY) == [None, None, None, "13:00"]
    assert secullum.card(ana, date(2026, 3, 9)) == ["12:00"]
    sources = await api.read("FonteDados", dataInicio="2026-03-10", dataFim="2026-03-10")
    assert [(one["Hora"], one["Tipo"]) for one in sources][:2] == [("08:00", 3), ("12:00", 0)]


async def test_paging_includes_the_given_id_and_stops_at_5000(api, secullum):
    for name in "ABC":
        secullum.fill_card(secullum.hire(name), date(2024, 3, 1), TUESDAY)
    page = await api.read("FonteDados/APartirDoId", fonteDadosId=7)
    assert [row["Id"] for row in page] == list(range(7, 5007))
