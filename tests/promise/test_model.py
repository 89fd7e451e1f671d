import pytest
from hypothesis.errors import FlakyFailure

import secullum
from ponto.punches.sending import PunchSender
from tests.promise.bad_days import live_through
from tests.promise.model import BrokenPromiseError

PEOPLE, SEED = 6, 1


def test_the_promise_holds_on_bad_days():
    tally = live_through(10, people=PEOPLE, random_seed=SEED)
    assert all(tally[it] for it in ("punches", "sent offline", "faults"))


def test_the_model_catches_a_blind_retry(monkeypatch):
    call = PunchSender._call

    async def call_blindly(*arguments):
        try:
            await call(*arguments)
        except secullum.OutcomeUnknownError:
            raise secullum.NotSentError("taken not to have arrived") from None

    monkeypatch.setattr(PunchSender, "_call", call_blindly)
    # Hypothesis wraps the error if its replay, where calls may race otherwise, comes out different.
    with pytest.raises((BrokenPromiseError, FlakyFailure)) as caught:
        live_through(60, people=PEOPLE, random_seed=SEED)  # it stops at the first breach
    assert "doubled" in repr(caught.value)
