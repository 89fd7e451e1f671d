"""A generated company: people who work in every way that a schedule's fields allow."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import accumulate, cycle

from sandbox.secullum import Schedule
from sandbox.secullum.schedules import Tolerance, running_minutes

# A month ends on Thursday, and Friday is a national holiday.
DAYS = EVE, HOLIDAY, SATURDAY = date(2026, 4, 30), date(2026, 5, 1), date(2026, 5, 2)
SUNDAY = date(2026, 5, 3)
BRANCH, BRANCH_ZONE = "Filial Manaus", "America/Manaus"
SETTINGS = {"PONTO_ZONES": f"{BRANCH}={BRANCH_ZONE}", "PONTO_WORK_CODES": "HOME"}
SETTINGS["PONTO_POLL_SECONDS"] = "3600"  # or the directory is copied at every step
MINUTE = timedelta(minutes=1)


@dataclass(eq=False)
class Worker:
    name: str
    schedule: Schedule
    user: object
    record: object
    behind: timedelta  # their clock, of the company's
    shifts: dict  # by day, the punches that keep the schedule, on their own clock

    def __str__(self):
        return f"{self.name}, {self.schedule}"


def hire_workers(world, random, count):
    workers = []
    for number, way in zip(range(count), cycle(WAYS)):
        schedule = way(random)
        name, is_in_branch = f"Pessoa {number:02} {way.__name__}", random.random() < 0.2
        place = {"department": BRANCH, "zone": BRANCH_ZONE} if is_in_branch else {}
        user = world.hire(name, schedule=schedule, admitted=EVE, **place)
        shifts = {day: _kept(random, schedule, day) for day in (*DAYS, SUNDAY)}
        behind = timedelta(hours=is_in_branch)
        workers.append(Worker(name, schedule, user, world.record(user), behind, shifts))
    return workers


def _kept(random, schedule, day):
    """Each punch is up to two minutes off. Whoever has flexible hours picks when to start."""
    load = schedule.load_on(day)
    if not load or (day == HOLIDAY and not schedule.works_holidays):
        return []
    minutes = running_minutes(schedule.times_on(day))
    if schedule.flexible_load or not minutes:
        minutes = list(accumulate([30 * random.randint(12, 22), load // 2, 60, load // 2]))
    elif schedule.free_lunch:
        later = 30 * random.randint(-2, 3)
        minutes[1:3] = minutes[1] + later, minutes[2] + later
    if schedule.premarked:
        del minutes[1:3]
    midnight = datetime.combine(day, time())
    return [midnight + (minute + random.randint(-2, 2)) * MINUTE for minute in minutes]


def _times(*lengths):
    """From the minute of the start, and the lengths of what follows."""
    return tuple(f"{minute // 60 % 24:02}:{minute % 60:02}" for minute in accumulate(lengths))


def _start(random, first=6, last=10):
    return 30 * random.randint(2 * first, 2 * last)


def office(random):
    times = _times(_start(random), 240, random.choice([60, 90, 120]), random.choice([240, 288]))
    tolerance = random.choice([Tolerance(), Tolerance(article_58=True), Tolerance(absence=15)])
    return Schedule.weekly("Comercial", *times).but(tolerance=tolerance)


def short_saturdays(random):
    week = office(random).days[:5]
    return Schedule("44 horas", (*week, _times(_start(random), 240), ()))


def optional_saturdays(random):
    times = _times(_start(random), 240, 60, 240)
    option = random.choice(["neutral_days", "extra_days", "days_off"])
    return Schedule("Sábado livre", (times,) * 6 + ((),), **{option: (5,)})


def every_other_saturday(random):
    """A cycle of two weeks, which rests on holidays."""
    day = _times(_start(random), 240, 60, 240)
    days = (*[day] * 5, day[:2], (), *[day] * 5, (), ())
    return Schedule("Sábado alternado", days, cycle_start=date(2026, 4, random.choice([20, 27])))


def part_time(random):
    lengths = random.choice([[240], [360], [180, 15, 180]])
    times = _times(_start(random, last=17), *lengths)
    return Schedule.weekly("Parcial", *times, weekdays=range(6)).but(pads_break=len(times) == 2)


def three_pairs(random):
    breaks = random.choice([(60, 15), (15, 60), (120, 180), (30, 240)])
    times = _times(_start(random), 180, breaks[0], 150, breaks[1], 150)
    return Schedule.weekly("Jornada partida", *times, weekdays=range(6))


def nights(random):
    times = _times(_start(random, 16, 23), 240, 60, 180)
    return Schedule.weekly("Noturno", *times, weekdays=range(6))


def twelve_by_thirty_six(random):
    lengths = random.choice([[300, 60, 360], [720], [300, 120, 300]])
    times = _times(60 * random.choice([7, 18, 19]), *lengths)
    return Schedule.alternating("12x36", *times, start=random.choice([EVE, HOLIDAY]))


def round_the_clock(random):
    days = (_times(60 * 7, *random.choice([[300, 60, 1080], [1080, 60, 300]])), (), (), ())
    return Schedule("24x72", days, cycle_start=random.choice([EVE, HOLIDAY]), works_holidays=True)


def premarked(random):
    usual = random.choice([office, nights, three_pairs])(random)
    return usual.but(premarked=random.choice(["with_exit", "from_entry", "from_day_start"]))


def free_lunch(random):
    return office(random).but(free_lunch=True)


def flexible(random):
    return office(random).but(flexible_load=random.choice([360, 480]))


def bare_load(random):
    return Schedule("Carga", ((),) * 7, loads=(random.choice([360, 480]),) * 5 + (240, 0))


WAYS = (
    *(office, short_saturdays, optional_saturdays, every_other_saturday, part_time, three_pairs),
    *(nights, twelve_by_thirty_six, round_the_clock, premarked, free_lunch, flexible, bare_load),
)
