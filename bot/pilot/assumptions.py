"""What we assume about Secullum. docs/secullum.md has this list, and a test keeps them alike."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from bot.pilot import answer_checks, punch_checks
from bot.pilot.case import Case
from bot.pilot.results import Outcome, Result, not_seen
from bot.pilot.trail import Trail

Check = Callable[[Trail, Case | None], Result]


@dataclass(frozen=True)
class Assumption:
    name: str
    claim: str
    otherwise: str  # what the bot does if it is false
    check: Check


def _of_answers(check: Callable[[Trail], Result]) -> Check:
    return lambda trail, _: check(trail)


def _of_punch(check: Callable[[Case], Result]) -> Check:
    return lambda _, case: check(case) if case else not_seen("no punch was made")


def _untried(why: str) -> Check:
    return lambda _, __: not_seen(why)


_FROM_THE_CARD = "Verdicts come from the card, more slowly"

ASSUMPTIONS = (
    Assumption(
        "success",
        "`Incluir` answers a punch that it takes with a 2xx that is not a web page",
        "The bot looks for the punch before it sends it again, and sends it four times at most",
        _of_punch(punch_checks.success),
    ),
    Assumption(
        "refusal",
        "A 400, 401 or 429 from `Incluir` recorded nothing",
        "After a 429 the bot looks once before it sends again, and a 401 to a good token makes the "
        "punch unsure. It believes a 400, so a punch can count although its owner is told that it "
        "does not",
        _of_punch(punch_checks.refusals_record_nothing),
    ),
    Assumption(
        "repeat",
        "A repeated `Incluir` makes a second punch",
        "The bot only takes more care than is needed",
        _untried("a pilot repeats nothing"),
    ),
    Assumption(
        "list-shape",
        "`InclusaoPonto/Pendencias` is a list whose rows have `DataHora` and `Status`",
        _FROM_THE_CARD,
        _of_answers(answer_checks.list_shape),
    ),
    Assumption(
        "list-lag",
        "The list shows a punch within 30 s",
        "The list is not trusted, so only the card can show that a punch is missing",
        _of_punch(punch_checks.list_is_prompt),
    ),
    Assumption(
        "list-clock",
        "The list shows a punch at the same time as the card",
        "The bot learns the list's zone and translates its times; failing that, it uses the card",
        _of_punch(punch_checks.list_clock),
    ),
    Assumption(
        "verdict",
        "The list says whether a punch was accepted or rejected",
        _FROM_THE_CARD,
        _of_punch(punch_checks.verdict),
    ),
    Assumption(
        "accepted",
        "A punch that the list calls accepted reaches the card",
        "The bot does not check a prompt live punch on the card, so it would say that a lost "
        "punch was accepted. Do not go on until Secullum explains it",
        _of_punch(punch_checks.accepted_is_on_card),
    ),
    Assumption(
        "card-shape",
        "`Batidas` is a list of days, each with ten slots, their `Memoria` and their `FonteDados`",
        "Without `FonteDados`, punches are matched by time alone; without `Memoria`, a day has no "
        "schedule. With no card at all, hours fail and only the list can settle a punch",
        _of_answers(answer_checks.card_shape),
    ),
    Assumption(
        "card-lag",
        "The card shows a punch within 30 min",
        "The bot learns the lag and waits twice that. Until it has, a lost reply could double a "
        "punch",
        _of_punch(punch_checks.card_is_prompt),
    ),
    Assumption(
        "origin",
        "On the card, a punch made through `Incluir` has `Origem` 8",
        "The bot matches by time, and learns which `Origem` its punches get",
        _of_punch(punch_checks.origin),
    ),
    Assumption(
        "nsr",
        "A punch made through `Incluir` gets an NSR",
        "The bot cannot issue one. Ask Secullum whether these punches have a legal receipt",
        _of_punch(punch_checks.nsr),
    ),
    Assumption(
        "server-time",
        "`DataHoraServidor`, read as a wall time, is the time in the person's zone",
        "The bot allows for the gap, and without that answer goes by the person's zone. Check "
        "`PONTO_TIMEZONE` and `PONTO_ZONES`",
        _of_answers(answer_checks.server_time),
    ),
    Assumption(
        "stamp-clock",
        "`DataHoraServidor` is the clock that stamps that person's live punches",
        "Each person's live punches correct the hour of their late ones",
        _of_punch(punch_checks.stamp_clock),
    ),
    Assumption(
        "own-clock",
        "The card shows a live punch at the time on the person's own clock",
        "Where the hour differs, the person is shown both times and HR is told once",
        _of_punch(punch_checks.own_clock),
    ),
    Assumption(
        "offline",
        "A late punch, sent with `MarcacaoOffline`, keeps the time given",
        "One goes first as a trial. If it is refused or mistimed, HR is told which switch it is, "
        "and each owner gets a correction that is already filled in",
        _of_punch(punch_checks.offline),
    ),
    Assumption(
        "person",
        "A CPF, or a PIS where that fails, selects one person's record",
        "The bot sends no blank or shared number, and checks the owner of each row that names one",
        _of_punch(punch_checks.own_rows),
    ),
    Assumption(
        "permission",
        "Secullum turns down the punches of somebody whose `PermiteInclusaoPontoManual` is off",
        "Their punches count like any other. Leave `PONTO_PERMITTED_ONLY` unset, unless that "
        "switch is the company's rule",
        _of_punch(punch_checks.permission),
    ),
    Assumption(
        "demands",
        "`Configuracoes` says whether a punch needs a justification or a photo",
        "The bot learns it from the words of a refusal, for that person",
        _of_punch(punch_checks.demands),
    ),
    Assumption(
        "reasons",
        "A refusal names its cause in words that the bot knows",
        "The owner is shown Secullum's words and offered a correction",
        _of_punch(punch_checks.refusal_words),
    ),
    Assumption(
        "bank",
        "Secullum takes both manuals' bank headers on one call",
        "Nothing works, and `pontobot doctor` says that access is denied",
        _of_answers(answer_checks.bank_headers),
    ),
    Assumption(
        "days-off",
        "`Memoria` is the day's schedule, and a row with none filled in is a day off",
        "Expected hours and reminders are wrong on such days; the card is not touched",
        _untried("only somebody who knows the schedule can tell; compare `/ponto horas` with it"),
    ),
    Assumption(
        "totals",
        "In `Calcular`, `BSaldo` is the closing balance, and a period may be a calendar month",
        "A blank or missing `BSaldo` is shown as no hour bank, never as zero",
        _untried("compare `/ponto saldo` with Secullum's own screen"),
    ),
    Assumption(
        "quota",
        "The two `Calcular` routes count their quota apart, and start again on the hour",
        "Secullum's headers overrule the bot's count. Past the quota, people get an estimate",
        _untried("a pilot spends no quota"),
    ),
    Assumption(
        "read-back",
        "A leave or a card edit can be read back within 30 s",
        "After a lost reply, it could be written twice",
        _untried("a pilot writes nothing"),
    ),
    Assumption(
        "guessed-shapes",
        "`Estruturas` and its lists, and the special `Pendencias` table, are plain lists",
        "Requests go to HR, and changes are found by comparing",
        _untried("`pontobot doctor` checks those that are in use"),
    ),
)


def judge(trail: Trail) -> dict[Assumption, Result]:
    case = Case(trail, trail.punch) if trail.punch else None
    return {assumption: assumption.check(trail, case) for assumption in ASSUMPTIONS}


def lines(trail: Trail, results: Mapping[Assumption, Result]) -> Iterator[str]:
    if punch := trail.punch:
        state = punch.state.lower().replace("_", " ")
        reason = f" ({punch.reason})" if punch.reason else ""
        clicked = trail.own_time(punch.created_at)
        yield f"The bot's own state for the punch at {clicked:%H:%M:%S}, so far: {state}{reason}."
    for assumption, result in results.items():
        then = f" What follows: {assumption.otherwise}." if result.outcome is Outcome.FALSE else ""
        said = f"{assumption.name}: {assumption.claim} ({result.seen}).{then}"
        yield f"{result.outcome.value:<11}{said.replace('`', '')}"
