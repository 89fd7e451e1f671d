from datetime import date, datetime, timedelta
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ponto.rules.periods import (
    Period,
    PeriodError,
    PeriodProblem,
    pay_period,
    read_day,
    read_period,
)

TODAY = date(2026, 12, 23)  # a Wednesday
seeded = settings(derandomize=True, deadline=None, database=None)
days = st.dates(date(2020, 1, 1), date(2040, 1, 1))


def day(text):
    return datetime.strptime(text if len(text) > 5 else text + "/26", "%d/%m/%y").date()


def period(text):
    ends = text.split()
    return Period(day(ends[0]), day(ends[-1]))


def rows(table):
    return [(text, key) for key, texts in table.items() for text in texts.split("|")]


READINGS = {
    "23/12": "hoje|HOJE.|de hoje|today|quarta|dia 23|23|23/12|no dia de hoje|últimos 1 dias",
    "22/12": "ontem|*ontem*|ontem?|yesterday|terça|ter.|há 1 dia",
    "21/12": "anteontem|antes de ontem|2 dias atrás|2 days ago|the day before yesterday",
    "18/12": "sexta|sex|sexta-feira passada|na última sexta feira|last friday|sexta, 18/12"
    "|sexta da semana passada|a sexta",
    "16/12": "quarta passada",
    "09/12": "quarta retrasada",
    "05/12": "dia 5|no dia 05|the 5th|5/12|dia 5 deste mês",
    "24/11": "dia 24|24|dia 24 do mês passado",
    "31/10": "dia 31",
    "24/12/25": "24/12|24 de dezembro|december 24|dec 24",
    "29/02/24": "29/02|29 de fevereiro",
    "01/03": "1º de março|1° de marco|1.º de março|primeiro de março|1º/3|march 1st|1st of march",
    "05/03": "5 de março|5 mar|5/mar/26|5mar|05-mar-2026|5 de março de 26|march 5|march 5, 2026"
    "|5/3|05.03|05-03|5 3|05 03 2026|5/3/26|05.03.2026|05-03-26|2026-03-05|2026/3/5|05032026"
    "|05 / 03 / 2026|05 - 03 - 2026|dia 5 de março de 2026|5/3 de 2026",
    "03/08": "3 ago|3 de ago.",
    "21/12 27/12": "semana|semanas|essa semana|nesta semana|semana atual|this week",
    "14/12 20/12": "semana passada|a semana passada|da semana anterior|última semana|last week",
    "07/12 13/12": "semana retrasada|the week before last",
    "01/12 31/12": "mês|este mês|do mês|this month|dezembro|12",
    "01/11 30/11": "mês passado|mes anterior|last month|nov|nov.|Novembro|11|11/2026|11/26|nov/26"
    "|nov-26|nov 26|novembro de 2026|novembro de 26|2026-11|11-2026|em novembro|mês de novembro"
    "|mês 11|november 2026|nov - 2026|novembro passado|nov2026",
    "01/10 31/10": "mês retrasado|out|oct",
    "01/12/25 31/12/25": "dezembro passado|dezembro do ano passado|dez/25|12/25",
    "01/01 31/12": "ano|este ano|2026|this year|jan a dez",
    "01/01/25 31/12/25": "ano passado|2025|ano de 2025|last year",
    "17/12 23/12": "últimos 7 dias|nos ultimos 7 dias|7 dias|last 7 days|past 7 days",
    "10/12 23/12": "últimas 2 semanas|desde 10/12|a partir do dia 10|since dec 10|10/12 até hoje",
    "24/12/25 23/12": "últimos 12 meses|últimos 365 dias|desde 24/12",
    "01/11 15/11": "de 1 a 15 de novembro|01/11 até 15/11|entre 01/11 e 15/11|01/11-15/11|1-15/11"
    "|01-11-2026 - 15-11-2026|01-11-2026-15-11-2026|01-11-15-11|01/11 – 15/11|01/11—15/11"
    "|2026-11-01..2026-11-15|2026-11-01 a 2026-11-15|do dia 1º ao dia 15 de nov|01/11 à 15/11"
    "|1 a 15/11/26|01/11/26 a 15/11|01/11 a 15|1 a 15 do mês passado|01/11 15/11|1-15 nov"
    "|from nov 1 to nov 15|between 1/11 and 15/11|november 1-15, 2026|01.11-15.11"
    "|primeira quinzena de novembro|desde 01/11 até o dia 15/11",
    "01/12 15/12": "1-15|1 a 15|dias 1 a 15",
    "01/12 11/12": "1–11|1 - 11",
    "01/10 30/11": "out a nov|out-nov|outubro e novembro|10 a 11/2026|de outubro a novembro de 26",
    "01/11/25 28/02": "nov a fev/26|11/2025 - 02/2026",
    "20/12 05/01/27": "20/12 a 05/01|20/12 a 05/01/2027",
    "28/12/25 05/01": "28/12 a 05/01",
    "21/12 25/12": "segunda a sexta|segunda-feira - sexta-feira|seg-sex",
    "22/12 23/12": "de ontem até hoje",
    "01/03/25 28/02": "01/03/2025 a 28/02/2026",
}
REFUSALS = {
    PeriodProblem.UNREADABLE: "|banana|8h30|de|1 a|~ontem~|últimos 0 dias|1 a 2 a 3|123|"
    + "ontem" + " " * 200,
    PeriodProblem.NO_SUCH_DATE: "31/11|30/02|29/02/2026|0|dia 32|00/11|13/2026|10/13|15/13"
    "|1 a 31 de novembro|01/02 a 29/02|01/01/0000|31/12/9999|0 a 5",
    PeriodProblem.BACKWARDS: "15/11 a 01/11|de 15 a 1 de novembro|hoje a ontem|nov a out|15-14"
    "|15/11/2026 a 01/11/2026|15/11 a 01/11/2026|15/11 a 01/10",
    PeriodProblem.OVER_TWELVE_MONTHS: "01/03/2025 a 01/03/2026|últimos 366 dias|2025 a 2026"
    "|últimos 13 meses|últimos 99999999999 dias|desde 23/12/2025",
    PeriodProblem.IN_THE_FUTURE: "amanhã|24/12/2026|jan/27|2027|semana que vem|next month"
    "|próxima sexta|desde amanhã|05/01 a 10/01/2027",
}  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), rows(READINGS))
def test_read_period(text, expected):
    assert read_period(text, TODAY) == period(expected)


@pytest.mark.parametrize(("text", "problem"), rows(REFUSALS))
def test_refusals(text, problem):
    with pytest.raises(PeriodError) as raised:
        read_period(text, TODAY)
    assert raised.value.problem is problem


@pytest.mark.parametrize(
    ("text", "today", "expected"),
    [
        ("novembro", "23/12", "21/10 20/11"),
        ("mês", "20/12", "21/11 20/12"),
        ("mês", "21/12", "21/12 20/01/27"),
        ("mês passado", "21/12", "21/11 20/12"),
        ("janeiro", "20/12", "21/12/25 20/01"),
        ("janeiro", "21/12", "21/12 20/01/27"),
        ("out a nov", "23/12", "21/09 20/11"),
        ("jan a mar", "01/12", "21/12/25 20/03"),
        ("1 a 15 de novembro", "23/12", "01/11 15/11"),
    ],
)
def test_months_follow_the_closing_day(text, today, expected):
    assert read_period(text, day(today), closing_day=20) == period(expected)


@pytest.mark.parametrize(("text", "expected"), [("5", "05/12"), ("ontem", "22/12")])
def test_read_day(text, expected):
    assert read_day(text, TODAY) == day(expected)


@pytest.mark.parametrize(
    ("text", "problem"),
    [("nov", PeriodProblem.NOT_A_SINGLE_DAY), ("amanhã", PeriodProblem.IN_THE_FUTURE)],
)
def test_read_day_refusals(text, problem):
    with pytest.raises(PeriodError) as raised:
        read_day(text, TODAY)
    assert raised.value.problem is problem


def test_a_period_includes_both_ends():
    both = period("30/11 01/12")
    assert (both.days, list(both)) == (2, [day("30/11"), day("01/12")])
    assert day("01/12") in both and day("02/12") not in both
    assert both.overlaps(period("01/12 05/12")) and not both.overlaps(period("02/12"))
    assert both.until(day("29/11")) is None
    assert both.until(day("30/11")) == period("30/11")
    assert both.until(TODAY) == both


@pytest.mark.parametrize(
    ("whole", "pieces"),
    [
        ("21/01 20/02", ["21/01 20/02"]),
        ("21/01 21/02", ["21/01 20/02", "21/02"]),
        ("31/01 31/03", ["31/01 28/02", "01/03 31/03"]),
    ],
)
def test_by_month(whole, pieces):
    assert period(whole).by_month() == [period(piece) for piece in pieces]


@seeded
@given(days, st.integers(0, 400))
def test_pieces_hold_each_day_once(first, length):
    whole = Period(first, first + timedelta(length))
    assert [each for piece in whole.by_month() for each in piece] == list(whole)


@seeded
@given(days, st.none() | st.integers(1, 31))
def test_pay_periods_follow_one_another_and_fit_one_call(today, closing_day):
    three = [
        read_period(text, today, closing_day=closing_day)
        for text in ("mês retrasado", "mês passado", "mês")
    ]
    assert today in three[-1] and three[-1] == pay_period(today, closing_day)
    assert all((b.first - a.last).days == 1 for a, b in pairwise(three))
    assert all(each.by_month() == [each] for each in three)


@seeded
@given(days, st.integers(0, 364), st.sampled_from(["%d/%m", "%d-%m", "%d.%m.%y", "%Y-%m-%d"]))
def test_a_day_of_the_last_year_reads_back(today, back, spelling):
    wanted = today - timedelta(back)
    assert read_day(wanted.strftime(spelling), today) == wanted


WORDS = "0 1 12 29 31 99 2026 9999 / - . a de desde dia mês ano passado últimos fev sexta hoje"


@settings(seeded, max_examples=300)
@given(st.lists(st.sampled_from(WORDS.split()), max_size=6), st.sampled_from(["", " "]), days)
def test_any_text_gives_a_usable_period_or_a_problem(words, gap, today):
    try:
        found = read_period(gap.join(words), today)
    except PeriodError:
        return
    assert found.first <= today and found.days <= 366
