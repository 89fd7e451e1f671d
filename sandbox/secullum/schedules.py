"""Work schedules: what is expected of a person on each day."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any, Literal, Self

DAY_MINUTES = 24 * 60


@dataclass(frozen=True, kw_only=True)
class Tolerance:
    """The minutes that `Calcular` overlooks."""

    article_58: bool = False
    """`ToleranciaArtigo58`: five at each punch, while they add up to ten at most."""
    absence: int = 0
    """`ToleranciaFalta`, at each punch."""
    overtime: int = 0
    """`ToleranciaExtra`, at each punch."""
    meal: int = 0
    """`UsarToleranciaRefeicoes` and its minutes, on the length of the break."""
    daily_absence: int = 0
    """`LimiteMinimoDeFaltasNoDiaMinutos`."""
    daily_overtime: int = 0
    """`LimiteMinimoDeExtrasNoDiaMinutos`."""


@dataclass(frozen=True)
class Schedule:
    """Each day's `HH:MM` times: Monday to Sunday, or a cycle that begins on `cycle_start`.

    Weekdays are numbered from Monday, 0. Loads are in minutes.
    """

    name: str
    days: tuple[tuple[str, ...], ...]
    cycle_start: date | None = None
    number: int | None = None
    pads_break: bool = False
    """Whether a day with no break is shown with `00:00`, `00:00` in the middle."""
    loads: tuple[int, ...] = (0,) * 7
    """Each weekday's `Carga`, where it has no times."""
    flexible_load: int | None = None
    """`Opcoes.Carga`: what each workday asks for. The times are then only nominal."""
    neutral_days: tuple[int, ...] = ()
    """Weekdays that are `Neutro`: they keep their times and `Carga`, and nothing is owed."""
    punches_cancel_neutral: bool = False
    """`DesconsiderarNeutroQuandoHouverBatidasNoDia`. The card's row still says `Neutro`."""
    extra_days: tuple[int, ...] = ()
    """Weekdays of `TipoDia` 1: the card shows their times, and all work is overtime."""
    days_off: tuple[int, ...] = ()
    """Weekdays of `TipoDia` 2: only `Horarios` shows their times."""
    premarked: Literal["with_exit", "from_entry", "from_day_start"] | None = None
    """The first break is not punched. This says when its two cells appear on the card."""
    free_lunch: bool = False
    """`AlmocoLivre`: the break may be taken at any time."""
    works_holidays: bool = False
    """A holiday is an ordinary day for whoever is on duty. No field of the API says so."""
    closing_hour: int | None = None
    """`Fechamento`: a punch before this hour goes to the previous day's row."""
    tolerance: Tolerance = Tolerance()

    @classmethod
    def weekly(cls, name: str, *times: str, weekdays: Iterable[int] = range(5)) -> Self:
        worked = set(weekdays)
        return cls(name, tuple(times if weekday in worked else () for weekday in range(7)))

    @classmethod
    def alternating(cls, name: str, *times: str, start: date) -> Self:
        """One day on and one off, holidays included, as in a 12×36 rota. `start` is a day on."""
        return cls(name, (times, ()), cycle_start=start, works_holidays=True)

    def but(self, **changes: Any) -> Self:
        """A variant, which gets a number of its own: `OFFICE.but(free_lunch=True)`."""
        return replace(self, number=None, **changes)

    def times_on(self, day: date) -> tuple[str, ...]:
        if self.cycle_start is None:
            return self.days[day.weekday()]
        return self.days[(day - self.cycle_start).days % len(self.days)]

    def minutes_on(self, day: date) -> list[int]:
        return running_minutes(self.times_on(day))

    def shown_on(self, day: date) -> tuple[str, ...]:
        """The times in the card's `Memoria`."""
        return () if day.weekday() in self.days_off else self.times_on(day)

    def load_on(self, day: date, *, punched: bool = False) -> int:
        """The minutes owed, holidays aside."""
        weekday = day.weekday()
        is_neutral = weekday in self.neutral_days and not (punched and self.punches_cancel_neutral)
        if is_neutral or weekday in self.extra_days or weekday in self.days_off:
            return 0
        load = sum(spans(self.minutes_on(day))) or self.loads[weekday]
        return load and (self.flexible_load or load)

    def premarked_on(self, day: date) -> list[int]:
        """The start and the end of the day's pre-marked break, if it has one."""
        minutes = running_minutes(self.shown_on(day)) if self.premarked else []
        return minutes[1:3] if len(minutes) >= 4 else []

    @property
    def closing_minute(self) -> int:
        """Until when a punch may belong to the day before. Unless set, halfway between nights."""
        if self.closing_hour is not None:
            return self.closing_hour * 60
        for times in filter(None, self.days):
            minutes = running_minutes(times)
            if minutes[-1] >= DAY_MINUTES:
                end = minutes[-1] - DAY_MINUTES
                return max((end + minutes[0]) // 2, end + 120)  # a 24-hour shift may end late
        return 0


def running_minutes(times: Iterable[str]) -> list[int]:
    """Minutes since the first day's midnight, going past 24 hours in a night shift."""
    minutes: list[int] = []
    for text in times:
        minute = int(text[:2]) * 60 + int(text[3:])
        minutes.append(minute + DAY_MINUTES if minutes and minute < minutes[-1] else minute)
    return minutes


def minute_of(moment: datetime, day: date) -> int:
    """Minutes since `day` began, on the moment's own clock."""
    since_midnight = moment.replace(tzinfo=None) - datetime(day.year, day.month, day.day)
    return since_midnight // timedelta(minutes=1)


def spans(minutes: list[int]) -> list[int]:
    """The length of each entry-and-exit pair."""
    return [end - start for start, end in zip(minutes[::2], minutes[1::2], strict=False)]


def each_day(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days=offset) for offset in range((last - first).days + 1))


OFFICE = Schedule.weekly("Comercial", "08:00", "12:00", "13:00", "17:00")
NIGHT = Schedule.weekly("Noturno", "22:00", "02:00", "03:00", "06:00")
TWELVE_BY_THIRTY_SIX = Schedule.alternating(
    "Plantão 12x36", "07:00", "12:00", "13:00", "19:00", start=date(2024, 1, 1)
)
LOAD_ONLY = Schedule("Carga de 8 horas", ((),) * 7, loads=(480,) * 5 + (0, 0))
FLEXIBLE = Schedule.weekly("Flexível", "07:00", "11:00", "12:00", "16:00").but(flexible_load=480)
NEUTRAL_WEEKEND = Schedule("Fim de semana neutro", (OFFICE.days[0],) * 7, neutral_days=(5, 6))
NEUTRAL_UNTIL_PUNCHED = NEUTRAL_WEEKEND.but(name="Escala de sábado", punches_cancel_neutral=True)
PREMARKED = OFFICE.but(name="Almoço pré-assinalado", premarked="with_exit")
INTERN = Schedule.weekly("Estágio", "09:00", "15:00")
COMPENSATED = Schedule.weekly("Semana compensada", "08:00", "12:00", "13:00", "17:48")
TOLERANT = OFFICE.but(name="Comercial com tolerância", tolerance=Tolerance(article_58=True))
EVENING = Schedule.weekly("Vespertino", "14:50", "19:00", "20:00", "23:50").but(closing_hour=0)
