import asyncio
import json
import re
from datetime import timedelta

import pytest

from bot.doctor.formats import outline
from bot.pilot.assumptions import ASSUMPTIONS, judge, lines
from bot.pilot.following import Patience, Pilot
from bot.pilot.participant import PilotError, find_participant
from bot.pilot.report import report
from sandbox.secullum import FALSE_REFUSALS, PUNCH_DIALECTS, Demands
from tests.support.world import ROOT

ASKED = "registre seu próximo ponto"
MANAUS = "America/Manaus"
# What an ordinary punch confirms.
ORDINARY = {
    *("success", "list-shape", "list-lag", "list-clock", "verdict", "accepted", "card-shape"),
    *("card-lag", "origin", "nsr", "server-time", "stamp-clock", "own-clock", "person"),
    *("demands", "bank"),
}
BY_LIST = "list-lag list-clock verdict accepted"
BY_CARD = "list-clock accepted card-lag origin nsr stamp-clock own-clock person demands"
BY_SETTINGS = "stamp-clock demands"


def truth(false="", unseen="", confirmed=""):
    """An ordinary punch's outcomes, but for these. Those that are not seen are left out."""
    outcomes = dict.fromkeys((ORDINARY - set(unseen.split())) | set(confirmed.split()), "confirmed")
    return outcomes | dict.fromkeys(false.split(), "false")


def each(prefix, names, outcomes):
    return {f"{prefix}_{name}": outcomes for name in names.split()}


BROKEN = "null wrapped page 204 404 500"
NOT_AS_ORDINARY = {
    **each("list", BROKEN + " times_day_first times_missing", truth("list-shape", BY_LIST)),
    **each("list", "empty very_late only_pending", truth("list-lag", f"list-shape {BY_LIST}")),
    "list_late": truth("list-lag"),
    **each("list_times", "utc_marked utc_unmarked", truth("list-clock")),
    "list_status_missing": truth("list-shape verdict", "accepted"),
    "list_status_always_pending": truth("verdict", "accepted"),
    "list_ignores_person": truth("person"),
    "include_500": truth(unseen="success"),
    **each("include", "400 401 429", truth("refusal", "success")),
    "permission_shown_false": truth("permission"),
    **each("settings", BROKEN + " empty", truth("server-time", BY_SETTINGS)),
    **each("server_time", "day_first missing", truth("server-time", BY_SETTINGS)),
    **each("server_time", "utc_marked utc_unmarked", truth("server-time stamp-clock")),
    **each("card", BROKEN, truth("card-shape", BY_CARD)),
    "card_empty": truth("card-lag accepted", f"card-shape {BY_CARD}"),
    **each("card_sources", "ids_only missing", truth("card-shape origin", "nsr")),
    **each("card_origin", "app unknown", truth("origin")),
    "card_without_nsr": truth("nsr"),
    "card_ignores_person": truth("person"),
}


class Trial:
    """A pilot beside the bot, on the test's clock. `act` is what Ana does once she is asked."""

    def __init__(self, world):
        self.world = world
        self.ana = world.hire("Ana Ribeiro")
        self.record = world.record(self.ana)

    async def punch(self):
        await self.world.say(self.ana, "/ponto bater")

    async def run(self, act=None, *, minutes=35, **settings):
        world, acts = self.world, [act or self.punch]
        if world.bot is None:
            await world.start(**settings)

        async def sleep(seconds):
            await world.settle()
            if acts and any(ASKED in dm.text for dm in self.ana.dms):
                await acts.pop()()
            await world.wait(seconds=seconds, step=180)

        self.pilot = await self.prepare(self.ana.id, sleep)
        await self.pilot.run(Patience(timedelta(minutes=1), timedelta(minutes=minutes)))
        self.results = judge(self.pilot.trail)
        self.said = {line.split(":")[0].split()[-1]: line for line in self.lines[1:]}
        outcomes = {it.name: result.outcome.value for it, result in self.results.items()}
        return {name: outcome for name, outcome in outcomes.items() if outcome != "not seen"}

    async def prepare(self, who, sleep=None):
        context = self.world.bot.core.context
        participant = await context.db.read(lambda tx: find_participant(tx, context, who))
        return Pilot(context, participant, sleep=sleep, tell=print)

    @property
    def lines(self):
        return list(lines(self.pilot.trail, self.results))

    async def punch_in_an_outage(self):
        outage = self.world.secullum.faults.status(401, times=None)
        await self.punch()
        await self.world.wait(minutes=3, step=60)
        outage.clear()


@pytest.fixture
def trial(world, monkeypatch):
    monkeypatch.setattr("secullum.session.RETRY_PAUSES", ())  # they are on the real clock
    return Trial(world)


def test_the_docs_list_exactly_the_assumptions():
    page = (ROOT / "docs" / "secullum.md").read_text("utf-8")
    table = page.split("\n\n")[2].splitlines()[2:]
    assert table == [f"| `{it.name}` | {it.claim} | {it.otherwise} |" for it in ASSUMPTIONS]


@pytest.mark.parametrize("dialect", [*PUNCH_DIALECTS, *FALSE_REFUSALS])
async def test_it_tells_the_truth_under_each_dialect(world, trial, dialect):
    world.secullum.speak(dialect)
    assert await trial.run() == NOT_AS_ORDINARY.get(dialect, truth()), "\n".join(trial.lines)


async def test_it_measures_the_lags_and_makes_no_punch_of_its_own(world, trial):
    world.secullum.verdict_delay = 40
    world.secullum.speak(list_lag=10, card_lag=200)

    assert await trial.run() == truth()

    took = report(trial.pilot.trail, trial.results)["seconds"]
    for name, lag in {"list-lag": 10, "verdict": 40, "card-lag": 240}.items():
        assert lag <= took[name] <= lag * 1.25
    assert f"within {took['list-lag']} s" in trial.said["list-lag"]
    assert len(trial.lines) == 1 + len(ASSUMPTIONS)
    writes = [it.route for it in world.secullum.calls if it.method != "GET"]
    assert writes == ["Token", "InclusaoPonto/Incluir"]


async def test_a_card_that_takes_over_half_an_hour(world, trial):
    world.secullum.speak(card_lag=2400)
    assert await trial.run(minutes=60) == truth("card-lag")
    assert "The bot learns the lag" in trial.said["card-lag"]


async def test_stopping_early_proves_nothing_false(world, trial):
    world.secullum.speak("card_very_late")
    assert await trial.run(minutes=2) == truth(unseen=BY_CARD)


@pytest.mark.parametrize(
    ("dialects", "expected"),
    [
        ([], truth("server-time own-clock")),
        (["server_time_offset"], truth("server-time own-clock")),
        (["settings_in_own_zone"], truth("stamp-clock own-clock")),
        (["stamps_in_own_zone"], truth("server-time stamp-clock")),
        (["all_in_own_zone"], truth()),
    ],
)
async def test_the_clocks_of_somebody_in_another_zone(world, trial, dialects, expected):
    world.secullum.speak(*dialects)
    world.secullum.edit(trial.record, zone=MANAUS, department="Norte")
    assert await trial.run(PONTO_ZONES=f"Norte={MANAUS}") == expected


async def test_a_server_whose_clock_is_minutes_fast(world, trial):
    world.secullum.clock_offset = 420
    assert await trial.run() == truth("server-time own-clock")
    assert "7 min ahead of" in trial.said["own-clock"]


LIVE_ONLY = "stamp-clock own-clock"


@pytest.mark.parametrize(
    ("dialect", "expected"),
    [
        ("offline_to_the_minute", truth(unseen=LIVE_ONLY, confirmed="offline")),
        ("offline_stamped_on_arrival", truth("offline", LIVE_ONLY)),
        ("offline_read_as_utc", truth("offline", LIVE_ONLY)),
        ("offline_refused", truth("offline", f"success list-shape {BY_LIST} {BY_CARD}", "reasons")),
        ("offline_rejected_later", truth("offline", BY_CARD, "reasons")),
        ("offline_dropped", truth("offline list-lag", f"list-shape {BY_LIST} {BY_CARD}")),
        ("list_offline_at_arrival", truth("list-clock", LIVE_ONLY, "offline")),
        ("list_offline_omitted", truth("list-lag", f"list-shape {BY_LIST} {LIVE_ONLY}", "offline")),
    ],
)
async def test_a_punch_that_goes_late(world, trial, dialect, expected):
    world.secullum.speak(dialect)
    assert await trial.run(trial.punch_in_an_outage) == expected, "\n".join(trial.lines)


@pytest.mark.parametrize("device", ["wall_punch", "app_punch"])
@pytest.mark.parametrize("seconds", [0, 20])
async def test_another_devices_punch_does_not_stand_in_for_it(world, trial, device, seconds):
    world.secullum.speak(list_lag=90, card_lag=2400, card_nsr=False)

    async def act():
        await trial.punch()
        getattr(world.secullum, device)(trial.record, world.clock() + timedelta(seconds=seconds))

    assert (await trial.run(act, minutes=60)).items() >= {
        ("list-lag", "false"),
        ("nsr", "false"),
        ("origin", "confirmed"),
    }
    took = report(trial.pilot.trail, trial.results)["seconds"]
    assert took["card-lag"] >= 2400


@pytest.mark.parametrize("device", [None, "wall_punch", "app_punch"])
async def test_a_rejected_punch_says_nothing_of_the_card(world, trial, device):
    world.secullum.reject_next(trial.record, "Fora do perímetro")

    async def act():
        await trial.punch()
        if device:
            getattr(world.secullum, device)(trial.record, world.clock() + timedelta(seconds=20))

    assert await trial.run(act) == truth(unseen=BY_CARD, confirmed="reasons")
    assert "rejected within" in trial.said["verdict"]


async def test_earlier_punches_are_not_taken_for_it(world, trial):
    await world.start()
    await trial.punch()
    await world.wait(hours=1, step=1800)
    world.secullum.speak(list_lag=90)
    assert await trial.run() == truth("list-lag")


async def test_a_lost_reply_is_no_fault_of_secullums(world, trial):
    world.secullum.faults.cut("Incluir", after_commit=True)
    assert await trial.run() == truth(unseen="success")


async def test_a_punch_that_never_arrived_is_not_seen_in_the_apps(world, trial):
    world.secullum.faults.cut("Incluir", times=None)

    async def act():
        await trial.punch()
        world.secullum.app_punch(trial.record)

    assert await trial.run(act) == truth(unseen=f"success {BY_LIST} {BY_CARD}")


async def test_an_outage_proves_nothing_false(world, trial):
    await world.start()
    world.secullum.faults.html(times=None)
    assert await trial.run(minutes=1) == {}


@pytest.mark.parametrize(
    ("dialects", "expected"),
    [
        ([], {"permission": "confirmed", "reasons": "confirmed"}),
        (["permission_rejected_later"], {"permission": "confirmed", "reasons": "confirmed"}),
        (["permission_ignored"], {"permission": "false", "reasons": None}),
        (["refusals_vague"], {"permission": None, "reasons": "false"}),
    ],
)
async def test_somebody_without_the_permission(world, trial, dialects, expected):
    world.secullum.speak(*dialects)
    world.secullum.edit(trial.record, may_punch=False)
    found = await trial.run()
    assert {name: found.get(name) for name in expected} == expected


@pytest.mark.parametrize("demand", ["justification", "photo"])
async def test_a_demand_that_the_settings_hide(world, trial, demand):
    world.secullum.speak("settings_hide_demands")
    world.secullum.demands = Demands(**{demand: True})
    assert (await trial.run(minutes=5))["demands"] == "false"
    assert f"wanted a {demand}" in trial.said["demands"]


async def test_who_may_be_given_in_any_way_that_names_one_person(world, trial):
    world.hire("Ana Souza")
    world.secullum.hire("Caio Prado")
    await world.start(PONTO_DEPARTMENTS="Administrativo")
    record = trial.record
    for who in (trial.ana.id, record.email, record.cpf, record.pis, "ana ribeiro", "Ribeiro"):
        assert (await trial.prepare(who)).trail.employee.id == record.id
    for who, why in {
        "Ana": "more than one",
        "Zuleica": "No active employee",
        "": "No active employee",
        "Caio": "not linked",
        "Helena": "PONTO_DEPARTMENTS",
    }.items():
        with pytest.raises(PilotError, match=why):
            await trial.prepare(who)


async def test_it_says_so_if_no_bot_delivers_the_dm_which_then_never_goes(world, trial):
    async def only_time_passes(seconds):
        world.clock.advance(seconds=seconds)

    await world.start()
    await world.settle()
    pilot = await trial.prepare(trial.ana.id, only_time_passes)
    await world.bot.core.courier.worker.stop(1)
    with pytest.raises(PilotError, match="start `pontobot run`"):
        await pilot.run(Patience(timedelta(hours=1), timedelta(hours=1)))

    await world.start()
    await world.wait(minutes=1)
    assert trial.ana.dms == []


async def test_it_gives_up_on_somebody_who_does_not_punch(world, trial):
    with pytest.raises(PilotError, match="did not punch"):
        await trial.run(world.settle)
    assert world.secullum.calls.count("Incluir") == 0


def test_an_outline_holds_no_value_and_no_key_that_is_data():
    answer = {
        "Dados": [
            {"DataHora": "2026-03-11T08:00:07.12-03:00", "Status": 2, "Latitude": -23.55},
            {"Entrada1": "ATESTAD", "Saida1": "12:01", "Nsr": "315", "Tipo": "Ana", "Id": 501},
        ],
        "12345678909": {"Ana": True, "ATESTAD": None, "2026-03-11": "", "Cpf12345678909": 1},
    }
    assert outline(answer) == {
        ("$", "an object"),
        ("$.Dados", "a list"),
        ("$.Dados[]", "an object"),
        ("$.Dados[].DataHora", "9999-99-99T99:99:99.99-99:99"),
        ("$.Dados[].Status", "2"),
        ("$.Dados[].Latitude", "a decimal"),
        ("$.Dados[].Entrada1", "text"),
        ("$.Dados[].Saida1", "99:99"),
        ("$.Dados[].Nsr", "digits as text"),
        ("$.Dados[].Tipo", "text"),
        ("$.Dados[].Id", "an integer"),
        ("$.<digits as text>", "an object"),
        ("$.<digits as text>.<text>", "true or false"),
        ("$.<digits as text>.<text>", "null"),
        ("$.<digits as text>.<text>", "an integer"),
        ("$.<digits as text>.<9999-99-99>", "blank text"),
    }


async def test_the_command_follows_a_punch_and_writes_a_report(live):
    ana = live.hire("Ana Ribeiro")
    record, yesterday = live.record(ana), live.secullum.today() - timedelta(days=1)
    live.secullum.add_leave(record, yesterday, yesterday)
    await live.start()

    running = asyncio.create_task(live.cli("pilot", record.email, "--report", "report.json"))
    await ana.click(await ana.dm(ASKED), "Registrar ponto")
    code, output, _ = await running

    assert code == 0
    outcomes = dict(found[::-1] for found in re.findall(r"(?m)^(\w+|not seen) +([\w-]+):", output))
    assert outcomes == {it.name: "not seen" for it in ASSUMPTIONS} | truth()
    assert len(live.punches(ana)) == live.secullum.calls.count("Token") == 1
    written = (live.folder / "report.json").read_text()
    assert json.loads(written)["assumptions"] == outcomes
    card = json.loads(written)["answers"]["Batidas, HTTP 200"]
    assert card["$[].FonteDadosEntrada1.Nsr"] == ["digits as text"]
    assert not re.search(r"Ana|Ribeiro|FERIAS|<|[0-8]{3}(?<!200)", written)


async def test_ctrl_c_prints_what_is_known(live):
    ana = live.hire("Ana Ribeiro")
    await live.start()

    code, output, _ = await live.cli("pilot", ana.id, interrupt_after=ana.dm(ASKED))

    assert code == 1
    assert len(output.splitlines()) == len(ASSUMPTIONS)
    assert "confirmed  server-time" in output
    assert "not seen   nsr" in output


async def test_the_command_makes_no_database(live):
    code, _, errors = await live.cli("pilot", "Ana")
    assert (code, "pontobot run" in errors) == (1, True)
    assert not (live.folder / "pontobot.db").exists()
