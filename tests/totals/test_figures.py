from datetime import date, datetime

from ponto.rules.durations import format_duration
from ponto.rules.periods import Period
from ponto.totals.figures import add_up

PERIOD = Period(date(2026, 1, 1), date(2026, 2, 28))


def figures(*months):
    return add_up(PERIOD, months, datetime(2026, 3, 11))


def shown(columns):
    return [f"{name} {format_duration(time)}" for name, time in columns]


def test_months_add_up_by_name_but_no_balance_does():
    found = figures(
        {"Normais": "160:30", "Ex60%": "01:00", "BSaldo": "10:00", "BTotal": "10:00"},
        {"BSaldo": "-02:15", "BTotal": "-02:15", "Faltas": "", "Normais": "150:45"},
    )
    assert format_duration(found.normal) == "311:15"
    assert format_duration(found.absences) == "00:00"
    assert format_duration(found.bank) == "-02:15"
    assert (shown(found.overtime), found.others, found.expected) == (["Ex60% 01:00"], (), None)
    assert shown(figures({"Saldo 2": "01:00"}, {"Saldo 2": "03:00"}).others) == ["Saldo 2 03:00"]


def test_every_band_is_overtime_and_no_other_time_is_dropped():
    bands = [
        "Extras",
        "Ex50%",
        "Ex75%",
        "Ex100%",
        "EI50%",
        "EN100%",
        "ExNot",
        "HE 70%",
        "Horas Ad.",
    ]
    cells = dict.fromkeys([*reversed(bands), "Not.", "Sobreaviso"], "01:00")
    found = figures(cells | {"Data": "", "Entrada 1": "", "FaltasDias": "2,00", "DSR": "00:00"})
    assert [name for name, _ in found.overtime] == bands
    assert shown(found.others) == ["Not. 01:00", "Sobreaviso 01:00"]


def test_a_bank_that_the_last_month_lacks_is_not_a_zero():
    assert figures({"BSaldo": "01:00"}, {"Normais": "08:00"}).bank is None
    assert figures({"BSaldo": ""}).bank is None
    assert figures({"BSaldo": "00:00"}).bank is not None
