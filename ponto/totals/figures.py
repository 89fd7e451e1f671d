"""Calcular's columns, read by name and added up over months."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta

from pydantic import BaseModel, ConfigDict

from ponto.rules.durations import read_duration
from ponto.rules.periods import Period
from ponto.rules.words import fold

_MAIN = {"normais": "normal", "faltas": "absences", "carga": "expected"}
_MOVEMENTS = {"bcred": "credited", "bdeb": "debited", "bajus": "adjusted"}
_BALANCE = "bsaldo"
_REPEATS_THE_BALANCE = "btotal"
# Each company defines its own bands: Ex50%, Ex75%, EN100%, EI50%, ExNot…
_OVERTIME = r"^ex|extra|^e[a-z]? ?\d|^horas ad|^(?!not|ad).*%"

# A company may name a column after a kind of leave, so only these are shown to another person.
_PLAIN_OVERTIME = r"extras?|horas ad\.?|ex(?:not|int)\.?|e[xni] ?\d+ ?%"
_PLAIN_OTHERS = (
    r"(?:not|not\.tot|atras|adian|t\+/-|folga|refeicao|dsr|dsr\.deb|bcred|bdeb|bajus)\.?"
)
_EXCUSES = r"ajuste|abono ?\d?|justpa\.?"  # each justification is set to feed one of them
EXCUSED = "Abono"

Column = tuple[str, timedelta]


class Figures(BaseModel):
    """Secullum's own totals. None is a figure that it did not give, which is not a zero."""

    model_config = ConfigDict(frozen=True, hide_input_in_errors=True)
    first: date
    last: date
    calculated_at: datetime  # on the person's clock
    normal: timedelta | None = None
    absences: timedelta | None = None
    expected: timedelta | None = None
    overtime: tuple[Column, ...] = ()
    others: tuple[Column, ...] = ()  # every other column that holds some time
    bank: timedelta | None = None  # at the end of the last day
    # The bank's movements in the period. Those that are not zero are in `others` too.
    credited: timedelta | None = None
    debited: timedelta | None = None
    adjusted: timedelta | None = None

    @property
    def period(self) -> Period:
        return Period(self.first, self.last)

    @property
    def lateness(self) -> timedelta | None:
        return next((time for _, time in _named(r"atras\.?", self.others)), None)

    def without_movements(self) -> "Figures":
        """For where the bank's movements are shown apart from the other columns."""
        others = tuple(it for it in self.others if fold(it[0]).rstrip(".") not in _MOVEMENTS)
        return self.model_copy(update={"others": others})

    def for_others(self) -> "Figures":
        """With excused time in one column, and none whose name could tell a kind of leave."""
        excused = sum((time for _, time in _named(_EXCUSES, self.others)), timedelta(0))
        others = _named(_PLAIN_OTHERS, self.others) + (((EXCUSED, excused),) if excused else ())
        overtime = _named(_PLAIN_OVERTIME, self.overtime)
        return self.model_copy(update={"overtime": overtime, "others": others})


def _named(pattern: str, columns: Sequence[Column]) -> tuple[Column, ...]:
    return tuple(it for it in columns if re.fullmatch(pattern, fold(it[0])))


def add_up(period: Period, months: Sequence[dict[str, str]], calculated_at: datetime) -> Figures:
    """The figures of a period, from the totals of each of its months, in order."""
    sums = _sums(months)
    main = {_MAIN[fold(name)]: sums.pop(name) for name in list(sums) if fold(name) in _MAIN}
    plain = {fold(name).rstrip("."): time for name, time in sums.items()}
    main |= {field: plain[name] for name, field in _MOVEMENTS.items() if name in plain}
    bands = sorted((name for name in sums if re.search(_OVERTIME, fold(name))), key=_band_order)
    closing = {fold(name): cell for name, cell in months[-1].items()}
    return Figures(
        first=period.first,
        last=period.last,
        calculated_at=calculated_at,
        overtime=tuple((name, sums.pop(name)) for name in bands),
        others=tuple(sorted((name, time) for name, time in sums.items() if time)),
        bank=read_duration(closing.get(_BALANCE)),
        **main,
    )


def _sums(months: Sequence[dict[str, str]]) -> dict[str, timedelta]:
    sums: dict[str, timedelta] = {}
    for cells in months:
        for name, cell in cells.items():
            time = read_duration(cell) if cell else timedelta(0)
            if time is None or fold(name) in (_BALANCE, _REPEATS_THE_BALANCE):
                continue
            is_running = "saldo" in fold(name)  # a balance is never added up
            sums[name] = time if is_running else time + sums.get(name, timedelta(0))
    return sums


def _band_order(name: str) -> tuple[bool, bool, str, int]:
    """A sort key: the total, then the plain bands by rate, then the special ones."""
    kind = re.sub(r"[^a-z]", "", fold(name))
    rate = re.search(r"\d{1,4}", name)
    return kind != "extras", kind != "ex", kind, int(rate[0]) if rate else 0
