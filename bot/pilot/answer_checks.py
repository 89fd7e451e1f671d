"""The assumptions that Secullum's answers can test with no punch."""

from collections.abc import Sequence
from typing import Any

from bot.doctor.clocks import LEGAL_CLOCK_ERROR, ahead_or_behind
from bot.doctor.reading import Reading
from bot.pilot.results import Result, confirmed, false, not_seen
from bot.pilot.trail import Trail

_FAILURES_TO_BELIEVE = 2


def list_shape(trail: Trail) -> Result:
    return _shape(trail, trail.lists)


def card_shape(trail: Trail) -> Result:
    return _shape(trail, trail.cards)


def server_time(trail: Trail) -> Result:
    lead = trail.server_lead
    if lead is None:
        return _failure(trail, trail.settings)
    if abs(lead) <= LEGAL_CLOCK_ERROR:
        return confirmed(f"it agrees with this machine's clock in {trail.zone}")
    return false(f"it is {ahead_or_behind(lead)} this machine's clock in {trail.zone}")


def bank_headers(trail: Trail) -> Result:
    if any(it.error is None for it in trail.readings):
        return confirmed("Secullum answered calls that had both")
    return not_seen("no call succeeded")


def strangers(trail: Trail) -> str | None:
    """The evidence, if any, that an answer about this person held somebody else's rows."""
    for card in trail.cards:
        ids = [str(row["FuncionarioId"]) for row in card.rows if "FuncionarioId" in row]
        days = {str(row.get("Data")) for row in card.rows}
        # After a rehire the old record has the days before it, and the new one the rest.
        share_a_day = len(set(ids)) > 1 and len(ids) > len(days)
        if share_a_day or (ids and str(trail.employee.id) not in ids):
            return "their card came with another record's rows"
    if trail.two_lists:
        own, theirs = ([entry.at for entry in it.value or ()] for it in trail.two_lists)
        if own == theirs and any(at.second for at in own):
            return "a colleague's punch list is the same as theirs"
    return None


def _shape(trail: Trail, readings: Sequence[Reading[list[Any]]]) -> Result:
    if with_rows := [it for it in readings if it.rows]:
        latest = with_rows[-1]
        if problem := "; ".join(flaw.text for flaw in latest.flaws) or latest.trouble:
            return false(problem)
        return confirmed("every row has them")
    if any(not it.trouble for it in readings):
        return not_seen("it had no rows")
    return _failure(trail, readings)


def _failure(trail: Trail, readings: Sequence[Reading[Any]]) -> Result:
    """The result for a route that always failed. If all others did too, it may be an outage."""
    if not readings:
        return not_seen("it was not read")
    others_work = any(not it.trouble for it in trail.readings)
    is_lasting = others_work and len(readings) >= _FAILURES_TO_BELIEVE
    is_misshapen = all(it.flaws for it in readings) and others_work
    trouble = str(readings[-1].trouble)
    return false(trouble) if is_lasting or is_misshapen else not_seen(trouble)
