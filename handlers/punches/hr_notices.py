"""What HR is told about punches: outages, and what is wrong with the set-up."""

from datetime import timedelta

from handlers.kit.answers import Message, say
from handlers.kit.courier import Courier
from handlers.kit.text import Text, Translator, join
from handlers.punches.views import demanded
from ponto.punches import notices
from ponto.punches.notices import SetupCause
from ponto.rules.durations import format_duration


def register(courier: Courier) -> None:
    courier.renders(notices.EvidenceImpossible, _evidence_impossible)
    courier.renders(notices.Outage, _outage)
    courier.renders(notices.SetupWarning, _setup)
    courier.renders(notices.LatePunchesLost, _late_punches_lost)
    courier.renders(notices.OwnerUnreachable, _owner_unreachable)


def _evidence_impossible(t: Translator, notice: notices.EvidenceImpossible) -> Message:
    return say(
        t(
            ":warning: People cannot punch in Slack: Secullum asks for {what} with a punch.",
            what=demanded(t, notice.demands),
        ),
        t(
            "Either turn that off in Secullum, or ask whoever runs the bot to set "
            "`PONTO_PUBLIC_URL`, so that I can collect it in the browser."
        ),
    )


def _outage(t: Translator, notice: notices.Outage) -> Message:
    since = t.moment(notice.since)
    if notice.until:
        return say(
            t(
                ":large_green_circle: Secullum is back. "
                "It was unavailable from {since} to {until}.",
                since=since,
                until=t.moment(notice.until),
            ),
            t("Each person hears the result of their punches."),
        )
    return say(
        t(":red_circle: Secullum has not taken any punch since {since}.", since=since),
        t("It is refusing this app's access. Ask whoever runs the bot to run `pontobot doctor`.")
        if notice.is_setup
        else None,
        t("Punches made in Slack are being saved, and will go with their own time.")
        if notice.offline_punches
        else t(
            "Late punches cannot keep their time here, so people will have to ask for corrections."
        ),
        t("I will update this message when it is over."),
    )


def _setup(t: Translator, notice: notices.SetupWarning) -> Message:
    name = notice.name
    match notice.cause:
        case SetupCause.PERMISSION:
            return say(
                t(
                    ":warning: Secullum refused a punch by {name} for lack of permission.",
                    name=name,
                ),
                t(
                    "Allow manual punches (`PermiteInclusaoPontoManual`) in the record of everyone "
                    "who should punch in Slack; `pontobot doctor` counts those without it. To "
                    "serve only those who have it, set `PONTO_PERMITTED_ONLY=true`."
                ),
            )
        case SetupCause.DEVICE:
            return say(
                t(":warning: Secullum refused a punch by {name} for its device.", name=name),
                t(
                    "Lift the device restriction in their record, or register the bot as a device "
                    "there and set `PONTO_DEVICE_ID` to its name."
                ),
            )
        case SetupCause.SHARED_NUMBER:
            return say(
                t(":warning: A punch by {name} went to another record in Secullum.", name=name),
                t(
                    "Two records have the same CPF or PIS; `pontobot doctor` lists them. Mend or "
                    "dismiss the wrong one, and move the punch to the right card."
                ),
            )
        case SetupCause.CLOCK:
            return _other_clock(t, notice)
        case SetupCause.STAMPED_LATER:
            return say(
                t(":warning: Secullum recorded a punch by {name} at another time.", name=name),
                t(
                    "They were asked to request a correction. Ask whoever runs the bot to check "
                    "Secullum's clock with `pontobot pilot`."
                ),
            )
        case SetupCause.LIST:
            return say(
                t(
                    ":information_source: A punch reached the time card, but Secullum's list of "
                    "recent punches (`InclusaoPonto/Pendencias`) did not show it as expected."
                ),
                t(
                    "No punch is lost: I confirm them on the card, which can take longer. "
                    "`pontobot doctor` has the details."
                ),
            )


def _other_clock(t: Translator, notice: notices.SetupWarning) -> Message:
    gap = format_duration(timedelta(minutes=abs(notice.minutes_ahead)))
    return say(
        t(
            ":warning: Secullum stamps punches by {name} {gap} ahead of their own clock.",
            name=notice.name,
            gap=gap,
        )
        if notice.minutes_ahead > 0
        else t(
            ":warning: Secullum stamps punches by {name} {gap} behind their own clock.",
            name=notice.name,
            gap=gap,
        ),
        t(
            "Check the time zone of their record and company in Secullum, and its *Ajuste*. If "
            "Secullum is right, the bot's `PONTO_TIMEZONE` or `PONTO_ZONES` is wrong."
        ),
    )


def _late_punches_lost(t: Translator, notice: notices.LatePunchesLost) -> Message:
    more = notice.count - len(notice.named)
    return say(
        t(
            ":warning: Secullum did not take the delayed punches of {day} with their own time.",
            day=t.date(notice.day),
        ),
        t(
            "It did not say why. One possible cause is that *offline punches* (`MarcacaoOffline`) "
            "are off in Secullum, for the company or in these records."
        )
        if notice.is_a_guess
        else t(
            "Turn on *offline punches* (`MarcacaoOffline`) in Secullum, for the company and in "
            "each "
            "record. If the company does not want them, set `PONTO_OFFLINE_PUNCHES=false`."
        ),
        t("Each of these people was sent a correction, already filled in:"),
        join("\n", [_affected(t, it) for it in notice.named]),
        t("…and {count} more, listed by `/ponto closing`.", count=more) if more else None,
    )


def _affected(t: Translator, punch: notices.Affected) -> Text:
    name, time = punch.name[:40], t.time(punch.stamp)
    if punch.recorded_at is None:
        return t("• {name}, {time}", name=name, time=time)
    return t(
        "• {name}, {time}: disregard {wrong} on the card",
        name=name,
        time=time,
        wrong=t.time(punch.recorded_at),
    )


def _owner_unreachable(t: Translator, notice: notices.OwnerUnreachable) -> Message:
    return say(
        t(
            ":warning: A punch by {name} at {when} may not have counted.",
            name=notice.name,
            when=t.moment(notice.stamp),
        ),
        t(
            "I cannot tell them, as their Slack account is no longer theirs. Please check their "
            "card."
        ),
    )
