"""Times are seconds from the click, which is at 08:00:07 on Secullum's clock."""

from datetime import UTC, datetime, timedelta

import pytest

from ponto.punches.habits import Habits
from ponto.punches.matching import Trace, match, reaches_back, windows_of
from ponto.punches.testimony import Search, Stray
from ponto.punches.witnesses import WitnessAnswer
from secullum import PunchStatus
from store.punches.clocks import StampClock
from store.punches.punches import Punch, PunchState

CLICK = datetime(2026, 3, 11, 8, 0, 7)
SENT, UNSURE = PunchState.SENT, PunchState.UNSURE


def at(seconds):
    return CLICK + timedelta(seconds=seconds)


def punch(number=1, state=SENT, *, click=0, started=0, ended=2, offline=False, claimed=None):
    def instant(seconds):
        return at(click + seconds).replace(tzinfo=UTC)

    return Punch(
        id=number,
        created_at=instant(0),
        due_at=instant(60),
        claims=1,
        key=str(number),
        employee_id=1,
        slack_user="U1",
        state=state,
        stamp=at(click),
        justification=None,
        evidence=None,
        offline=offline,
        attempt_started_at=instant(started),
        attempt_ended_at=instant(ended),
        trouble=None,
        entry_at=None if claimed is None else at(claimed),
        checks=0,
        misses=0,
        delay_told=False,
        reason=None,
        acknowledged=state == SENT,
    )


def entry(seconds, status=PunchStatus.PENDING):
    return Trace(at(seconds), status)


def matched(punches, listed, *, taken=(), clock_moved=0):
    """The seconds of the entry that each punch is given."""
    moved = timedelta(seconds=clock_moved)
    sought = [(it, windows_of(it, it.stamp + moved)) for it in punches]
    found, _ = match(sought, [entry(seconds) for seconds in listed], map(at, taken))
    return [(found[it.id].at - CLICK).total_seconds() if it.id in found else None for it in punches]


@pytest.mark.parametrize(
    ("sought", "first", "last"),
    [
        (punch(), -3, 5),
        (punch(started=15, ended=25), 12, 28),
        (punch(state=UNSURE), -3, 35),
        (punch(offline=True, started=600, ended=602), -1, 1),
        (punch(state=UNSURE, offline=True, started=600, ended=602), -1, 1),
        (punch(claimed=2), 2, 2),
    ],
)
def test_the_edges_of_a_punchs_window(sought, first, last):
    found = [matched([sought], [seconds])[0] for seconds in (first - 1, first, last, last + 1)]
    assert found == [None, first, last, None]


@pytest.mark.parametrize(
    ("offline", "listed", "found"),
    [(False, 0, 0), (False, 300, 300), (False, 150, None), (True, 0, 0), (True, 300, None)],
)
def test_a_live_punch_may_bear_either_reading_of_a_clock_that_moved(offline, listed, found):
    assert matched([punch(offline=offline)], [listed], clock_moved=300) == [found]


@pytest.mark.parametrize(
    ("punches", "listed", "taken", "found"),
    [
        pytest.param([punch()], [-3, 1, 4], [], [1], id="the nearest"),
        pytest.param([punch(), punch(2)], [0], [], [0, None], id="no entry twice"),
        pytest.param([punch(), punch(2)], [0, 0], [], [0, 0], id="two in one second"),
        pytest.param([punch(), punch(2, click=2)], [3, 1], [], [1, 3], id="in order"),
        pytest.param([punch()], [0], [0], [None], id="a finished punch keeps its own"),
        pytest.param([punch()], [0, 0], [0], [0], id="but only one"),
        pytest.param(
            [punch(1, UNSURE), punch(2, click=2)], [2], [], [None, 2], id="the unsure choose last"
        ),
        pytest.param(
            [punch(), punch(2, click=1, claimed=0)], [0], [], [None, 0], id="a claim is kept"
        ),
        pytest.param([punch()], [-67, -7, 53], [], [-7], id="a list in whole minutes"),
        pytest.param([punch()], [-67, 53], [], [None], id="other minutes"),
        pytest.param([punch()], [-7, 100], [], [-7], id="a whole minute beside times with seconds"),
        pytest.param([punch(click=40)], [53], [], [53], id="a minute rounded up"),
        pytest.param([punch()], [-7], [0], [None], id="a claim with seconds, on a card without"),
        pytest.param([punch()], [0], [-7], [None], id="and the other way round"),
        pytest.param(
            [punch(click=40, offline=True), punch(2, click=55, offline=True)],
            [53],
            [],
            [None, 53],
            id="its own minute comes first",
        ),
        pytest.param(
            [punch(click=40), punch(2, click=100)], [53, 113], [], [53, 113], id="both rounded up"
        ),
        pytest.param(
            [punch(1, UNSURE, click=40), punch(2, UNSURE, click=70)],
            [53],
            [],
            [None, 53],
            id="of two unsure ones, the nearer",
        ),
        pytest.param([punch()], [], [], [None], id="an empty list"),
    ],
)
def test_who_gets_which_entry(punches, listed, taken, found):
    assert matched(punches, listed, taken=taken) == found


def test_of_two_entries_in_one_second_a_finished_punch_had_the_decided_one():
    sought = punch()
    entries = [entry(0), entry(0, PunchStatus.REJECTED)]
    found, _ = match([(sought, windows_of(sought, CLICK))], entries, [CLICK])
    assert found[sought.id].status is PunchStatus.PENDING


@pytest.mark.parametrize(
    ("length", "oldest", "clock_moved", "shows"),
    [
        (0, 100, 0, True),
        (9, 100, 0, True),
        (10, 100, 0, False),
        (10, -3, 0, False),
        (10, -4, 0, True),
        (10, -4, -300, False),
        (10, -304, -300, True),
    ],
)
def test_absence_counts_only_in_a_list_that_reaches_back(length, oldest, clock_moved, shows):
    entries = [entry(oldest + 1000 * place) for place in range(length)]
    windows = windows_of(punch(state=UNSURE), at(clock_moved))
    assert reaches_back(entries, min(it.earliest for it in windows)) is shows


def test_a_finished_punch_keeps_its_minute_on_the_card():
    """Pushed to 08:01, it would leave 08:00 to a punch that is absent, and hide one at 08:01."""
    eight, a_minute_later = -7, 53
    absent = punch(offline=True)
    assert matched([absent], [eight, a_minute_later], taken=[eight]) == [None]
    unsure = punch(state=UNSURE, click=95)
    assert matched([unsure], [eight, a_minute_later], taken=[eight, eight]) == [a_minute_later]


def on_card(sought, marks, finished=()):
    """What the card says of a punch. `marks` are each a time and an `Origem`."""
    asked_at = at(3600).replace(tzinfo=UTC)
    clock = StampClock(1, 0, is_seen=True, read_at=asked_at)
    traces = tuple(Trace(at(seconds), origin=origin) for seconds, origin in marks)
    search = Search(sought, finished, clock, Habits(card_origins=(8,)))
    return search.on_card(WitnessAnswer(asked_at, traces))


@pytest.mark.parametrize(("origin", "how"), [(6, Stray.CONTESTED), (1, None)])
def test_an_apps_mark_at_a_late_punchs_arrival_may_be_it_but_a_wall_clocks_may_not(origin, how):
    late = punch(state=UNSURE, offline=True, started=600, ended=602)
    assert on_card(late, [(593, origin)]).how == how


def test_a_taken_mark_may_be_this_punch_while_one_of_ours_is_unexplained():
    other = punch(2, PunchState.ACCEPTED, click=-30, claimed=-7)
    taken, unexplained = (-7, 8), (-3 * 3600 - 187, 8)
    assert on_card(punch(state=UNSURE), [taken], [other]).how is None
    assert on_card(punch(state=UNSURE), [taken, unexplained], [other]).how == Stray.CONTESTED
