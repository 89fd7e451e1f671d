"""`Calcular`: hours worked out from the card, laid out in columns that differ between people.

The night hour is not shortened. Overtime and absences go both to their own columns and, for
someone who has one, to the hour bank, which opens on the card's first day.
"""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from sandbox.secullum.bank import Bank
from sandbox.secullum.cards import ALLOWANCES, ROW_ALLOWANCES, Cell, write_cell
from sandbox.secullum.dialect import Dialect
from sandbox.secullum.records import Employee, Json, Kind, Source
from sandbox.secullum.schedules import DAY_MINUTES, Schedule, each_day, minute_of, spans
from sandbox.secullum.wire import write_day, write_duration

FIRST_BAND_MINUTES = 120
ARTICLE_58_EACH, ARTICLE_58_DAILY = 5, 10
NIGHT_HOURS = ((-120, 300), (DAY_MINUTES - 120, DAY_MINUTES + 300))
WEEKDAYS = ("Seg", "Ter", "Qua", "Qui", "Sex", "Sáb", "Dom")
ALWAYS = ("Normais", "Faltas", "Carga", "Extras", "Ex50%", "Ex100%")
WHEN_USED = ("Ex60%", "Not.", *ALLOWANCES)
HOUR_BANK = ("BSaldo", "BTotal", "BCred.", "BDeb.")


@dataclass
class _Day:
    day: date
    punches: list[str | None]
    minutes: dict[str, int]


def calculate(bank: Bank, employee: Employee, first: date, last: date) -> Json:
    """Every day is taken as finished, today too."""
    opened = bank.cards.first_day(employee) or date.max
    balance = employee.hour_bank or 0
    days = []
    for day in each_day(min(first, opened), last):
        figures = _work_out(bank, employee, day)
        movement = figures.minutes["BTotal"] if day >= opened else 0
        balance += movement
        figures.minutes.update(
            {"BSaldo": balance, "BTotal": movement},
            **{"BCred.": max(movement, 0), "BDeb.": max(-movement, 0)},
        )
        if day >= first:
            days.append(figures)
    return _lay_out(bank.dialect, employee, days, balance)


def _work_out(bank: Bank, employee: Employee, day: date) -> _Day:
    cells = bank.cards.shown(employee, day)
    schedule, is_holiday = employee.schedule, bank.has_holiday(employee, day)
    punched = any(isinstance(cell, Source) and cell.kind is not Kind.PREMARKED for cell in cells)
    off_duty = is_holiday or not employee.employed_on(day)
    load = 0 if off_duty else schedule.load_on(day, punched=punched)
    periods = _worked_periods(cells, day)
    worked = sum(end - start for start, end in periods)
    worked -= _overlooked(schedule, day, periods) if load else 0
    expected = spans(schedule.minutes_on(day))
    excused, from_bank = _excused(bank, cells, expected if sum(expected) == load else [load])
    excused.update(bank.cards.allowances.get((employee, day), {}))
    extra = max(worked - load, 0)
    absent = max(load - worked - excused.total() - from_bank, 0)
    extra = extra if extra > schedule.tolerance.daily_overtime else 0
    absent = absent if absent > schedule.tolerance.daily_absence else 0
    first_band = min(extra, FIRST_BAND_MINUTES)
    minutes = {
        "Normais": min(worked, load),
        "Faltas": absent,
        "Carga": load,
        "Extras": extra,
        "Ex50%": first_band if load else 0,
        "Ex60%": extra - first_band if load else 0,
        "Ex100%": 0 if load else extra,
        "Not.": _night_minutes(periods),
        **{column: excused[column] for column in ALLOWANCES},
        "BTotal": extra - absent - from_bank,
    }
    punches = [write_cell(cell) for cell in cells]
    if not any(punches) and not excused.total() and employee.employed_on(day):
        word = "FERIADO" if is_holiday else "FALTA" if load else "FOLGA"
        punches[:4] = [word] * 4
    return _Day(day, punches, minutes)


def _worked_periods(cells: list[Cell], day: date) -> list[tuple[int, int]]:
    return [
        (minute_of(start.at, day), minute_of(end.at, day))
        for start, end in zip(cells[::2], cells[1::2], strict=True)
        if isinstance(start, Source) and isinstance(end, Source) and start.at <= end.at
    ]


def _overlooked(schedule: Schedule, day: date, periods: list[tuple[int, int]]) -> int:
    """The minutes worked over (or, if negative, under) the times that the tolerances forgive."""
    tolerance, times = schedule.tolerance, schedule.minutes_on(day)
    punches = [minute for period in periods for minute in period]
    if schedule.flexible_load or len(punches) != len(times):
        return 0
    gains = [
        punch - due if slot % 2 else due - punch
        for slot, (punch, due) in enumerate(zip(punches, times, strict=True))
    ]
    meal = 0
    if len(gains) >= 4 and (schedule.free_lunch or tolerance.meal):
        gains[1:3] = [gains[1] + gains[2]]  # only the break's length counts
        meal = gains.pop(1) if abs(gains[1]) <= tolerance.meal else 0
    if tolerance.article_58:
        small = [gain for gain in gains if abs(gain) <= ARTICLE_58_EACH]
        return meal + (sum(small) if sum(map(abs, gains)) <= ARTICLE_58_DAILY else 0)
    return meal + sum(gain for gain in gains if -tolerance.absence <= gain <= tolerance.overtime)


def _night_minutes(periods: list[tuple[int, int]]) -> int:
    return sum(
        max(min(end, dawn) - max(start, dusk), 0)
        for start, end in periods
        for dusk, dawn in NIGHT_HOURS
    )


def _excused(bank: Bank, cells: list[Cell], expected: list[int]) -> tuple[Counter[str], int]:
    """The scheduled minutes that codes excuse, by column, and those taken from the hour bank.

    A code in either cell of a pair stands for the whole pair.
    """
    excused: Counter[str] = Counter()
    from_bank = 0
    for pair, minutes in enumerate(expected):
        codes = [cell for cell in cells[2 * pair : 2 * pair + 2] if isinstance(cell, str)]
        justification = bank.tables["Justificativas"].get(codes[0]) if codes else None
        if justification is None or justification["LancarComoHorasFalta"]:
            continue
        if justification["DescontarHorasBancoDeHoras"]:
            from_bank += minutes
        else:
            excused[next(filter(justification.get, ROW_ALLOWANCES), "Ajuste")] += minutes
    return excused, from_bank


def _lay_out(dialect: Dialect, employee: Employee, days: list[_Day], balance: int) -> Json:
    totals: Counter[str] = Counter()
    for day in days:
        totals.update(day.minutes)
    totals["BSaldo"] = totals["BTotal"] = balance
    names = [*ALWAYS, *(name for name in WHEN_USED if totals[name])]
    names += HOUR_BANK if employee.hour_bank is not None else ()
    turn = employee.id % len(names)
    names = names[turn:] + names[:turn]
    pairs = 3 if employee.id % 2 else 5
    slots = [f"{side} {pair + 1}" for pair in range(pairs) for side in ("Entrada", "Saída")]
    blank = (None, "", "00:00")[employee.id % 3]

    def write(name: str, minutes: int) -> str:
        is_signed = dialect.totals_signed and name in ("BSaldo", "BTotal") and minutes > 0
        return "+" * is_signed + write_duration(minutes)

    lines = [
        {
            "Key": write_day(day.day),
            "Value": [
                f"{day.day:%d/%m/%Y} - {WEEKDAYS[day.day.weekday()]}",
                *day.punches[: len(slots)],
                *(write(n, day.minutes[n]) if day.minutes[n] else blank for n in names),
            ],
        }
        for day in days
    ]
    sums = {name: write(name, totals[name]) for name in names}
    if dialect.totals_balance == "blank" and "BSaldo" in sums:
        sums["BSaldo"] = ""
    if dialect.totals_balance == "renamed":
        names = ["Saldo BH" if name == "BSaldo" else name for name in names]
    return {
        "Colunas": ["Data", *slots, *names],
        "Linhas": lines,
        "Totais": [""] * (1 + len(slots)) + list(sums.values()),
    }
