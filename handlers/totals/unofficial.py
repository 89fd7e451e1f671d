"""What is shown when Secullum's own figures cannot be had."""

import secullum
from handlers.days.days import days_left_out
from handlers.kit.answers import Message, say
from handlers.kit.blocks import note, section
from handlers.kit.text import Text, Translator, join
from handlers.totals.official import figure, left_out, opening, titled
from ponto.core.context import Clock
from ponto.people.viewing import Whose
from ponto.rules.day import Sums
from ponto.rules.documents import redact
from ponto.rules.periods import Period
from ponto.totals.budget import BudgetSpentError, ShareSpentError
from ponto.totals.follow_ups import MOST_OWED, NoOfficialFigures
from ponto.totals.queries import Coverage, Obstacle, Unofficial
from store.totals.balances import Balance


def totals(t: Translator, found: Unofficial, coverage: Coverage, clock: Clock) -> Message:
    period, estimate = t.period(coverage.period), found.estimate
    whose = coverage.whose
    why = (_cause(t, found.obstacle, clock, whose), _what_next(t, found))
    if estimate is None and whose:
        return say(
            titled(t("I could not get the totals for {period}.", period=period), whose), *why
        )
    if estimate is None:
        return say(
            t("I could not get your totals for {period}, nor read your punches.", period=period),
            *why,
            t("Nothing was recorded or changed. You can still punch here."),
        )
    title = titled(t("*Totals for {period} (estimate)*", period=period), whose)
    lines = [
        figure(t("Hours worked"), estimate.worked, is_estimate=True),
        figure(t("Hours expected"), estimate.expected),
        figure(t("Over the schedule"), estimate.over, is_estimate=True),
        figure(t("Short of the schedule"), estimate.under, is_estimate=True),
    ]
    caveats = note(join(" ", [*_caveats(t, estimate), left_out(t, coverage)]))
    return Message(title, [section(*opening(t, coverage), title, *lines), section(*why), caveats])


def balance(t: Translator, found: Unofficial, coverage: Coverage, clock: Clock) -> Message:
    known, whose = found.last_balance, coverage.whose
    return say(
        titled(t("I cannot get a fresh balance right now."), whose)
        if whose
        else t("I cannot get a fresh balance of your hour bank right now."),
        _cause(t, found.obstacle, clock, whose),
        _what_next(t, found),
        None if known is None else _last_known(t, known),
        t("I make no estimate of the hour bank: only Secullum knows its rules."),
    )


def given_up(t: Translator, notice: NoOfficialFigures) -> Message:
    period = t.period(Period(notice.first, notice.last))
    if notice.refusal is not None:
        why = _refusal(t, notice.refusal, notice.whose)
    elif notice.is_unreadable:
        why = t("I could not make sense of Secullum's figures. Please talk to HR.")
    else:
        why = t("Secullum was unavailable for too long. Please ask again with `/ponto totals`.")
    title = t("I could not get the official figures for {period}.", period=period)
    return say(titled(title, notice.whose), why)


def _last_known(t: Translator, known: Balance) -> Text:
    return figure(t("Last known balance, of {date}", date=t.date(known.as_of)), known.balance)


def _caveats(t: Translator, estimate: Sums) -> list[Text | None]:
    return [
        t("≈ Estimated from the punches, with no tolerances, overtime bands or hour bank."),
        days_left_out(t, estimate),
    ]


def _cause(t: Translator, obstacle: Obstacle, clock: Clock, whose: Whose | None) -> Text:
    if isinstance(obstacle, ShareSpentError):
        return t("You have used your share of Secullum's calculations for this hour.")
    if isinstance(obstacle, BudgetSpentError):
        return t(
            "The company has reached Secullum's hourly limit of calculations until {time}.",
            time=t.time(clock.local(obstacle.until)),
        )
    if isinstance(obstacle, secullum.RefusedError):
        return _refusal(t, redact(obstacle.reason), whose)
    if isinstance(obstacle, secullum.SetupError):
        return t("Secullum is refusing this app's access. Please tell HR.")
    return t("Secullum is not answering requests for calculations right now.")


def _refusal(t: Translator, reason: str, whose: Whose | None) -> Text:
    """Secullum's own words may name a leave, so only their owner reads them."""
    return join(
        "\n",
        [
            t("Secullum refused to calculate it. Please talk to HR."),
            t("Its reason: {reason}", reason=reason) if reason and not whose else None,
        ],
    )


def _what_next(t: Translator, found: Unofficial) -> Text | None:
    if found.will_follow:
        return t("I will send you the official figures by DM as soon as I have them.")
    if isinstance(found.obstacle, secullum.RefusedError):
        return None
    return t("I already owe you {n} answers by DM, so please ask for this one later.", n=MOST_OWED)
