"""Keeps what only Calcular's day rows show: holidays, `JustPa.` and the official load."""

from collections.abc import Sequence
from datetime import date, timedelta

from ponto.days.calendar import note_calculated_holidays
from ponto.days.schedules import Schedules
from ponto.rules.day.cells import NO_TIME
from ponto.rules.durations import read_duration
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.rules.words import place_key
from secullum import CalculatedDay
from secullum.fields import time_of
from store.core.transaction import Tx
from store.days import calculated_days
from store.people.employees import Employee

_CHARGES = ("faltas", "atras", "bdeb")  # the columns in which missing time can land


def note_calculated_days(
    tx: Tx, employee: Employee, period: Period, rows: Sequence[CalculatedDay]
) -> None:
    excused = dict.fromkeys(period, NO_TIME)
    loads: dict[date, timedelta] = {}
    is_holiday: dict[date, bool] = {}
    schedule = Schedules(tx).numbered(employee.schedule_number)
    for row in (row for row in rows if row.day in period):
        cells = {place_key(name): cell for name, cell in row.values.items() if cell}
        punches = [cell for name, cell in cells.items() if name.startswith(("entrada", "saida"))]
        if any(cell.upper() == "FERIADO" for cell in punches):
            is_holiday[row.day] = True
        elif read_duration(cells.get("faltas")) and not any(map(time_of, punches)):
            # A rota's absence says nothing, since it works on holidays.
            is_holiday |= {} if schedule is None or schedule.is_rota else {row.day: False}
        if "justpa" in cells:  # a duration, or else the name of an excuse for the whole day
            given = read_duration(cells["justpa"])
            excused[row.day] = DAY if given is None else min(abs(given), DAY)
        is_charged = any(read_duration(cells.get(name)) for name in _CHARGES)
        # A code may be taken off later, and the load that it hid would not be asked for again.
        is_uncoded = all(time_of(it) or it.upper() in ("FOLGA", "FERIADO") for it in punches)
        if "carga" in map(place_key, row.values) and not is_charged and is_uncoded:
            loads[row.day] = min(abs(read_duration(cells.get("carga")) or NO_TIME), DAY)
    calculated_days.save(tx, employee.id, excused, loads)
    note_calculated_holidays(tx, employee, is_holiday)
