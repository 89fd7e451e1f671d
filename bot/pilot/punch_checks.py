"""The assumptions that take a punch to test. Each reports only what the reads prove."""

from datetime import datetime, timedelta

from bot.doctor.clocks import LEGAL_CLOCK_ERROR, ahead_or_behind, in_words
from bot.pilot.answer_checks import strangers
from bot.pilot.case import CARD_WITHIN, LIST_AFTER_CARD, Case, Sighting, fits, is_same_time
from bot.pilot.results import Result, confirmed, false, not_seen
from ponto.core.jobs import SETTLING_TIME
from ponto.core.policy import Demand
from ponto.punches import refusals
from ponto.punches.habits import Habits
from ponto.punches.matching import Window, arrival_window
from secullum import PunchStatus
from store.punches.punches import PunchState

_MINUTE = timedelta(minutes=1)


def success(case: Case) -> Result:
    if case.punch.acknowledged:
        return confirmed("it answered with a success")
    if case.on_card.traces:
        return not_seen("the punch arrived with no success, which one lost reply would explain")
    return not_seen("no success came, and the punch was not seen on the card")


def refusals_record_nothing(case: Case) -> Result:
    explained = case.punch.sends - bool(case.punch.denial)
    if case.copies > explained and case.punch.state != PunchState.SENDING:
        times = "" if case.copies == 1 else f" {case.copies} times; have HR remove the copies"
        return false(f"Secullum turned the punch away, and yet the card has it{times}")
    if case.punch.state == PunchState.REJECTED_AT_ONCE and case.on_card.absent_at:
        return not_seen("the refused punch did not show, but one refusal proves no rule")
    return not_seen("no such answer was followed by a punch on the card")


def list_is_prompt(case: Case) -> Result:
    return _in_time(case, case.in_list, SETTLING_TIME, case.taken_at or case.on_card.seen_at)


def card_is_prompt(case: Case) -> Result:
    if case.is_turned_down:
        return not_seen("Secullum turned the punch down")
    accepted_at = case.decided_at if case.in_list.status == PunchStatus.ACCEPTED else None
    is_due = accepted_at or case.on_card.traces  # or else it may have been rejected
    return _in_time(case, case.on_card, CARD_WITHIN, case.taken_at if is_due else None)


def list_clock(case: Case) -> Result:
    listed, on_card = case.in_list.at, case.on_card.at
    if not (listed and on_card):
        return not_seen("it takes the punch on both the list and the card")
    seen = f"the list says {listed:%H:%M:%S}, and the card {on_card:%H:%M}"
    return confirmed(seen) if is_same_time(listed, on_card) else false(seen)


def verdict(case: Case) -> Result:
    status, on_card = case.in_list.status, case.on_card
    if status and case.decided_at:
        took = case.decided_at - case.sent_at
        if status == PunchStatus.REJECTED and on_card.traces:
            return false("the list says rejected, and yet the card has the punch", took)
        return confirmed(f"{status.name.lower()} within {in_words(took)}", took)
    has_had_time = on_card.seen_at and case.lists.reach(on_card.seen_at + LIST_AFTER_CARD)
    if status == PunchStatus.PENDING and has_had_time:
        return false("the card has the punch, and the list gives no verdict that the bot can read")
    return not_seen("no verdict yet" if status is not None else _why_unseen(case.in_list))


def accepted_is_on_card(case: Case) -> Result:
    if case.in_list.status != PunchStatus.ACCEPTED or not case.decided_at:
        return not_seen("the list was not seen to accept it")
    if case.on_card.traces:
        return confirmed("the list accepted it, and the card has it")
    absent_at = None if case.on_card.is_in_doubt else case.on_card.absent_at
    if absent_at and absent_at >= case.decided_at + CARD_WITHIN:
        return false(f"{in_words(absent_at - case.decided_at)} later, the card still lacks it")
    return not_seen(_why_unseen(case.on_card))


def stamp_clock(case: Case) -> Result:
    settings, lead = case.trail.latest_settings, case.trail.server_lead
    if not (settings and settings.value) or lead is None:
        return not_seen("DataHoraServidor could not be read")
    margin = timedelta(0) if settings.value.server_time.second else _MINUTE
    return _stamped_by(case, "DataHoraServidor", lead, margin)


def own_clock(case: Case) -> Result:
    return _stamped_by(case, f"the clock in {case.trail.zone}", timedelta(0), LEGAL_CLOCK_ERROR)


def offline(case: Case) -> Result:
    punch, on_card = case.punch, case.on_card.at
    if not punch.offline:
        return not_seen("this punch was not sent late")
    if case.is_turned_down:
        if refusals.names_lateness(_reason(case)):
            return false("Secullum turned it down for being off-line")
        return not_seen("it was turned down, perhaps for another reason")
    if case.copies > 1:
        return not_seen("the card has several copies of it")
    if on_card is None:
        absent_at = None if case.on_card.is_in_doubt else case.on_card.absent_at
        if case.taken_at and absent_at and absent_at >= case.taken_at + CARD_WITHIN:
            return false("Secullum took it, and it never reached the card")
        return not_seen(_why_unseen(case.on_card))
    seen = f"it was sent as {punch.stamp:%H:%M:%S}, and the card says {on_card:%H:%M}"
    if not is_same_time(punch.stamp, on_card):
        return false(seen)
    if fits(on_card, [arrival_window(punch, punch.stamp)]):
        return not_seen(f"{seen}, which is also when it arrived")
    return confirmed(seen)


def origin(case: Case) -> Result:
    origins = {it.origin for it in case.on_card.traces}
    if not origins:
        return not_seen(_why_unseen(case.on_card))
    if all(map(Habits().is_ours, origins)):
        return confirmed("this one has")
    shown = " or ".join(sorted("none" if it is None else str(it) for it in origins))
    return false(f"all that came to the card at that time has Origem {shown}")


def nsr(case: Case) -> Result:
    answers = {it.has_nsr for it in case.on_card.traces}
    if answers == {True}:
        return confirmed("the card shows one")
    if answers == {False}:
        return false("its Nsr on the card is blank")
    return not_seen("the card does not say" if answers else _why_unseen(case.on_card))


def own_rows(case: Case) -> Result:
    if proof := strangers(case.trail):
        return false(proof)
    if case.on_card.traces:
        return confirmed("the punch is on their own record, and no other's rows were seen")
    return not_seen(_why_unseen(case.on_card))


def demands(case: Case) -> Result:
    reading = case.trail.latest_settings
    if not (reading and reading.value):
        return not_seen("Configuracoes could not be read")
    stated = {
        Demand.JUSTIFICATION: not reading.value.automatic_justification,
        Demand.PHOTO: reading.value.requires_photo,
    }
    lacked = set(refusals.demands_named_in(_reason(case)))
    if PunchState.HELD_FOR_JUSTIFICATION in case.trail.states:
        lacked.add(Demand.JUSTIFICATION)
    if hidden := [demand for demand in stated if demand in lacked and not stated[demand]]:
        return false(f"Secullum wanted a {hidden[0]}, which Configuracoes did not say")
    if case.on_card.traces and stated[Demand.JUSTIFICATION] == bool(case.punch.justification):
        return confirmed("the punch counted with what it asked for")
    return not_seen("no punch with just what it asks for was seen to count")


def refusal_words(case: Case) -> Result:
    if not case.is_turned_down:
        return not_seen("the punch was not seen to be turned down")
    if refusals.names_a_cause(_reason(case)) or refusals.names_lateness(_reason(case)):
        return confirmed("this one does")
    return false("the bot does not recognise this one's cause")


def permission(case: Case) -> Result:
    if case.trail.employee.may_punch is not False:
        return not_seen("this person does not have it off")
    if case.on_card.traces:
        return false("they have it off, and the punch counted")
    if case.is_turned_down and refusals.names_permission(_reason(case)):
        return confirmed("they have it off, and the punch was turned down for that")
    return not_seen("they have it off, but the punch did not show what that does")


def _in_time(
    case: Case, sighting: Sighting, limit: timedelta, owed_from: datetime | None
) -> Result:
    """Judge a lag, known to lie between two reads. By `owed_from` Secullum surely had the punch."""
    took = sighting.seen_at - case.sent_at if sighting.seen_at else None
    if took is not None and took <= limit:
        return confirmed(f"it was there within {in_words(took)}", took)
    later = "" if took is None else f", and there within {in_words(took)}"
    if owed_from and sighting.absent_at and sighting.absent_at - owed_from >= limit:
        missing_for = in_words(sighting.absent_at - owed_from)
        return false(f"it was still missing after {missing_for}{later}", took)
    if took is not None:
        return not_seen(f"it was there within {in_words(took)}, and perhaps much sooner", took)
    return not_seen(_why_unseen(sighting))


def _stamped_by(case: Case, clock: str, lead: timedelta, margin: timedelta) -> Result:
    """Whether the card's time is that of a clock which runs `lead` ahead of the person's own."""
    punch, on_card = case.punch, case.on_card.at
    if punch.offline:
        return not_seen("this punch was sent late, with a time of its own")
    if on_card is None:
        return not_seen(_why_unseen(case.on_card))
    arrival = arrival_window(punch, case.trail.own_time(punch.created_at) + lead)
    expected = arrival.expected
    if fits(on_card, [Window(arrival.earliest - margin, expected, arrival.latest + margin)]):
        return confirmed(f"the card says {on_card:%H:%M}, and {clock} said {expected:%H:%M:%S}")
    gap = ahead_or_behind(on_card - expected.replace(second=0, microsecond=0))
    return false(f"the card says {on_card:%H:%M}, which is {gap} {clock}")


def _reason(case: Case) -> str:
    if not case.is_turned_down:
        return ""
    return next((it.reason for it in case.in_list.traces if it.reason), case.punch.reason or "")


def _why_unseen(sighting: Sighting) -> str:
    if sighting.traces or sighting.is_in_doubt:
        return "it cannot be told from another punch"
    return "the punch had not shown by the last look" if sighting.absent_at else "nothing to read"
