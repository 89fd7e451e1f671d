"""The model passes, and fails once a safeguard is taken out of the bot."""

import pytest

import secullum
from ponto.punches import settling
from ponto.punches.sending import PunchSender
from ponto.punches.witnesses import WitnessAnswer, Witnesses
from tests.promise.bad_days import live_through
from tests.promise.model import BrokenPromiseError

PEOPLE = 6


def test_the_promise_holds_on_bad_days():
    tally = live_through(range(10), people=PEOPLE)
    assert all(tally[it] for it in ("sent offline", "changes of dialect", "faults"))
    assert tally["on the card"] > tally["not on the card, and told"] > 0


def breach(first_day):
    """Any day will do to start from. One that shows the breach saves time."""
    with pytest.raises(BrokenPromiseError) as caught:
        live_through(
            range(first_day, first_day + 40), people=PEOPLE
        )  # it stops at the first breach
    return caught.value.args[0]


def test_it_fails_without_the_card_check(monkeypatch):
    async def nothing_there(witnesses, *_):
        return WitnessAnswer(witnesses._context.clock.now())

    monkeypatch.setattr(Witnesses, "card", nothing_there)
    assert breach(first_day=3) in ("doubled", "gave up on a punch that the card shows")


def test_it_fails_without_the_cap(monkeypatch):
    monkeypatch.setattr(settling, "MOST_SENDS", 1000)
    assert breach(first_day=5) == "sent too often"


def test_it_catches_a_blind_retry(monkeypatch):
    call = PunchSender._call

    async def call_blindly(*arguments):
        try:
            await call(*arguments)
        except secullum.OutcomeUnknownError:
            raise secullum.NotSentError("taken not to have arrived") from None

    monkeypatch.setattr(PunchSender, "_call", call_blindly)
    assert breach(first_day=1) == "doubled"
