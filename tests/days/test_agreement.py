"""What holds of every day through the whole bot, over generated schedules and punches."""

import csv
import os
import re
from collections import defaultdict
from datetime import datetime, timedelta
from itertools import product
from random import Random

import pytest

from ponto.rules.durations import read_duration
from sandbox.secullum.records import Source
from tests.days.workers import (
    DAYS,
    EVE,
    HOLIDAY,
    MINUTE,
    SATURDAY,
    SETTINGS,
    SUNDAY,
    WAYS,
    hire_workers,
)
from tests.home.test_home import opened
from tests.support.days import at

SEEDS = [int(it) for it in os.environ.get("DAY_SEEDS", "1").split()]  # give more to search
PERIOD = "30/04 a 02/05"
# The views give figures in different words, so a fault is known by the words that they share.
FAULTS = {
    "repeated": r"batida repetida",
    "out of order": r"fora de ordem",
    "astray": r"no dia seguinte",
    "missing": r"falt\w+ (uma )?batida",
    "no punches": r"sem batidas?(?<!intervalo sem batidas)\b",
    "no break": r"intervalo sem batidas",
    "short": r"a menos",
}
MISHAPS = (
    "none",
    "forgotten",
    "doubled",
    "swapped",
    "absent",
    "early",
    "random",
    "code",
    "excused",
)
WEEKDAYS = dict(zip(DAYS, ("qui", "sex", "sáb"), strict=True))
REMINDED_OF = {"repeated", "out of order", "astray", "missing"}


@pytest.fixture(params=SEEDS)
def random(request, world):
    world.clock.set(at(EVE, "04:00"))
    world.secullum.speak(stamp_zone="person")
    world.secullum.add_work_code("HOME")
    world.secullum.edit(world.record(world.hr), admitted=EVE)
    world.secullum.add_leave(world.record(world.hr), EVE, SUNDAY)
    return Random(request.param)


async def live_until(world, end, on_the_wall=()):
    """A reminder is good for half an hour, so these steps miss none."""
    await world.settle()
    while (now := world.clock.local.replace(tzinfo=None)) < end:
        world.clock.set(then := min(now + 28 * MINUTE, end))
        for worker, moment in on_the_wall:
            if now < moment <= then:
                world.secullum.wall_punch(worker.record, moment - worker.behind)
        await world.settle()


def spreadsheet(user):
    file = next(it for it in reversed(user.dms) if it.files).files[0]
    return list(csv.DictReader(file.content.decode("utf-8-sig").splitlines(), delimiter=";"))


def faults_in(text):
    return {fault for fault, words in FAULTS.items() if re.search(words, text.lower())}


def warned_of(text):
    return faults_in(" ".join(re.findall("⚠.*", text)))


def times_in(text):
    return re.findall(r"\d\d:\d\d", text)


def line_of(view, start):
    return next((it for it in view.text.splitlines() if it.startswith(start)), "")


async def closing(world):
    """The lines of HR's closing, by name and day."""
    report, found = await world.say(world.hr, f"/ponto fechamento {PERIOD}"), defaultdict(str)
    await world.settle()
    for row in [] if "Nada impede" in report.text else spreadsheet(world.hr):
        name, _, _, day, *what, _ = row.values()
        found[name, day[:5]] += " ".join(what) + " "
    return found


async def test_nobody_who_keeps_their_schedule_is_reminded_warned_or_listed(world, random):
    workers = hire_workers(world, random, len(WAYS))
    await world.start(PONTO_REMINDERS="", **SETTINGS)
    due = defaultdict(list)
    for worker in workers:
        for punch in (it for shift in worker.shifts.values() for it in shift):
            due[punch + worker.behind].append(worker)
    on_the_wall, end = [], at(SUNDAY, "11:00")
    for moment in sorted(it for it in due if it < end):
        in_slack = [it for it in due[moment] if random.random() < 0.15]
        on_the_wall += [(it, moment) for it in due[moment] if it not in in_slack]
        if in_slack:
            await live_until(world, moment, on_the_wall)
        for worker in in_slack:
            await world.say(worker.user, "/ponto bater")
    await live_until(world, end, on_the_wall)
    heard = [(str(it), dm.text) for it in workers for dm in it.user.dms if "aceito" not in dm.text]
    assert heard == []
    assert await closing(world) == {}


def spoil(world, random, worker, day, now, mishaps=MISHAPS):
    """Put the day on the card as far as it has come, with one of the usual mishaps or none."""
    punches, record = list(worker.shifts[day]), worker.record
    mishap = random.choice(mishaps)
    place = random.randrange(len(punches) or 1)
    if mishap == "forgotten":
        del punches[place : place + 1]
    elif mishap == "doubled":
        punches[place:place] = punches[place : place + 1]
    elif mishap == "swapped":
        punches[:2] = punches[1::-1]
    elif mishap in ("absent", "excused"):
        punches = []
    elif mishap == "early" and punches:
        punches[-1] -= 90 * MINUTE
    elif mishap == "random":
        minutes = random.sample(range(6 * 60, 24 * 60), random.randint(1, 6))
        punches = [at(day, "00:00") + it * MINUTE for it in sorted(minutes)]
    punches = [it for it in punches if it <= now]
    cells = [f"{it:%H:%M}" + "+1" * (it.date() > day) for it in punches]
    if mishap == "code" and len(cells) >= 4:
        pair = random.choice([0, len(cells) - 2])
        cells[pair : pair + 2] = [random.choice(["ATESTAD", "HOME", "FALTA"])] * 2
    if mishap == "excused":
        world.secullum.excuse(record, day, random.choice(["Abono2", "JustPa."]))
    if worker.schedule.premarked and mishap != "code":
        world.secullum.work(record, day, *(f"{it:%H:%M}" for it in sorted(punches)))
    else:
        world.secullum.set_cells(record, day, *cells)


async def own_views(world, worker):
    """By day, the faults that each of the person's views shows, and the export's row."""
    user, home = worker.user, await opened(world, worker.user)
    seen = {day: {"Home": warned_of(line_of(home, f"{WEEKDAYS[day]} ·"))} for day in DAYS}
    for day in DAYS:
        user.close_modals()
        await user.command(f"/ponto corrigir {day:%d/%m}")
        seen[day]["form"] = warned_of((await user.modal(f"{day:%d/%m}")).text)
    for day in DAYS:
        seen[day]["hours"] = warned_of((await world.say(user, f"/ponto horas {day:%d/%m}")).text)
    await world.say(user, f"/ponto exportar {PERIOD}")
    await world.settle()
    rows = dict(zip(DAYS, (list(it.values()) for it in spreadsheet(user)), strict=True))
    for day, row in rows.items():
        seen[day]["export"] = faults_in(row[-1])
    return seen, rows


def in_the_team(team, worker):
    """The person's line, with the heading that it stands under."""
    heading = re.findall(r".* \(\d+\)", team.text.partition(worker.name)[0])[-1]
    line = line_of(team, worker.name)
    return faults_in(heading) | warned_of(line), line


async def test_all_views_agree_and_count_no_hour_that_nobody_worked(world, random):
    now = at(SUNDAY, "01:30")  # some are in mid-shift
    world.clock.set(now)
    workers = hire_workers(world, random, len(WAYS))
    for worker, day in product(workers, DAYS):
        spoil(world, random, worker, day, now - worker.behind)
    world.secullum.set_cells(workers[0].record, EVE)
    world.secullum.excuse(workers[0].record, EVE, "JustPa.")
    await world.start(**SETTINGS)
    # The first view to be opened must be right too, before another has asked Calcular.
    own = {it.name: await own_views(world, it) for it in workers[::2]}
    teams = {day: await world.say(world.hr, f"/ponto equipe {day:%d/%m}") for day in DAYS}
    lines, found = await closing(world), set()
    own |= {it.name: await own_views(world, it) for it in workers[1::2]}

    for worker, day in product(workers, DAYS):
        seen, (_, _, *cells, worked, _, remarks) = (it[day] for it in own[worker.name])
        seen["team"], line = in_the_team(teams[day], worker)
        today = await world.say(worker.user, "/ponto") if day == SATURDAY else None
        if today and "Turno de sáb" in today.text:
            seen["today"] = warned_of(today.text)
        elif day < (now - worker.behind).date():  # the closing leaves out a running shift
            seen["closing"] = faults_in(lines[worker.name, f"{day:%d/%m}"])
        # The form shows the card itself, and adds no warning to an empty one.
        seen["form"] |= seen["hours"] & {"no punches"}
        about = f"{worker} on {day}: {cells}"
        assert seen == dict.fromkeys(seen, seen["hours"]), about
        found |= seen["hours"]

        assert "no total" not in line or f"{worked} no total" in line, about
        if "em andamento" in remarks:
            assert f"Trabalhado: ≈ {worked}" in today.text, about
        punches = [
            it.at.replace(tzinfo=None)
            for it in made_on(world, worker, day, times_in(" ".join(cells)))
        ]
        punches += [now - worker.behind] * ("em andamento" in remarks)
        assert read_duration(worked) <= max(punches, default=now) - min(punches, default=now), about
    assert len(found) >= 3  # or the views would agree about nothing


def made_on(world, worker, day, shown):
    """The stand-in's punches behind the times that the bot shows for a day."""
    rows = (world.secullum.cards.shown(worker.record, day + timedelta(it)) for it in (0, 1))
    own, following = ([it for it in row if isinstance(it, Source)] for row in rows)
    strays = set(shown) - {f"{it.at:%H:%M}" for it in own}
    return [it for it in own + following if f"{it.at:%H:%M}" in (shown if it in own else strays)]


async def test_the_morning_reminder_names_what_the_views_show(world, random):
    workers = hire_workers(world, random, len(WAYS))
    workers = [it for it in workers if it.shifts[SATURDAY] and not it.shifts[HOLIDAY]]
    for worker in workers:
        spoil(world, random, worker, EVE, datetime.max, ["none", "forgotten", "doubled", "swapped"])
    world.clock.set(at(HOLIDAY, "12:00"))
    await world.start(PONTO_REMINDERS="", **SETTINGS)
    await world.wait(minutes=1, step=60)
    world.clock.set(at(SATURDAY, "05:00"))
    await live_until(world, at(SUNDAY, "00:45"))
    for worker in workers:
        shown = warned_of((await world.say(worker.user, "/ponto horas 30/04")).text)
        told = faults_in(" ".join(dm.text for dm in worker.user.dms if "30/04" in dm.text))
        assert told == shown & REMINDED_OF, worker
