import random
from datetime import date, time, timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.phrases import read_labelled
from ponto.rules.periods import Period, PeriodError, PeriodProblem, read_period
from ponto.rules.phrases import (
    DayPart,
    Direction,
    Intent,
    Phrase,
    TimeMissed,
    dated,
    read_phrase,
)
from ponto.rules.phrases.vocabulary import PUNCH_WORDS

TODAY = date(2026, 3, 11)  # a Wednesday
SAMPLES = read_labelled(Path(__file__).with_name("phrases.tsv"))
PUNCHES = [sample.text for sample in SAMPLES if sample.intents == (Intent.PUNCH,)]

# The word lists of the first release.
RELEASED = {
    Intent.PUNCH: "bater, bater ponto, bater o ponto, bater meu ponto, bater agora, bater pontos, "
    "bater entrada, bater saída, registrar, registrar ponto, registrar o ponto, registrar entrada, "
    "registrar saída, marcar ponto, marcar o ponto, punch, punch in, punch out, punch now, "
    "clock in, clock out",
    Intent.TODAY: ", hoje, hj, today",
    Intent.HOURS: "horas, minhas horas, batidas, marcações, extrato, histórico, relatório, hours, "
    "punches, timesheet, hora, batida, marcação",
    Intent.EXPORT: "exportar, exportar horas, planilha, csv, export, export hours",
    Intent.TOTALS: "totais, extras, horas extras, faltas, totals, overtime, absences, "
    "total, extra, falta, absence",
    Intent.BALANCE: "saldo, banco, bh, banco de horas, saldo de horas, saldo do banco de horas, "
    "balance, bank, hour bank, time bank",
    Intent.CORRECT: "corrigir, correção, ajustar, ajuste, correct, fix",
    Intent.EXCUSE: "justificar, justify",
    Intent.LEAVE: "afastamento, afastar, férias, licença, atestado, ausência, leave, vacation, "
    "time off",
    Intent.PENDING: "pendências, pendentes, pedidos, solicitações, status, pending, requests",
    Intent.PREFERENCES: "preferências, lembretes, notificações, configurações, config, pausar, "
    "preferences, reminders, notifications, settings, pause",
    Intent.LINK: "vincular, vínculo, link",
    Intent.HELP: "ajuda, help, ?, comandos, commands, menu",
    Intent.TEAM: "equipe, minha equipe, team, my team",
    Intent.CLOSING: "fechamento, closing",
    Intent.MANAGERS: "gestores, gestor, managers",
    Intent.CARD: "cartão, card",
    Intent.HR: "rh, hr",
    Intent.UNLINKED: "vínculos, links, unlinked",
}
RELEASED_PERIODS = [
    "ontem",
    "anteontem",
    "semana",
    "esta semana",
    "essa semana",
    "última semana",
    "mês",
    "este mês",
    "esse mês",
    "último mês",
    "yesterday",
    "week",
    "this week",
    "last week",
    "month",
    "this month",
    "last month",
    "mês passado",
    "semana retrasada",
]
OTHER_PERIODS = (
    *(
        "hoje",
        "11",
        "out",
        "março",
        "nov/25",
        "2025",
        "01/02 a 15/02",
        "1-5",
        "12.10",
        "2026-02-03",
    ),
    *("últimos 30 dias", "15 dias", "3 dias atrás", "desde segunda", "a partir de 01/03", "ter"),
    *("primeira quinzena de fevereiro", "de 1º a 5 de março", "march 1-5, 2026", "sexta-feira"),
    *("dia 5 do mês passado", "01/02 – 15/02", "janeiro a fevereiro", "antes de ontem", "ano"),
    *("entre 01/02 e 15/02", "between march 1 and 5"),
)


def understood(text):
    return dated(read_phrase(text), TODAY)


def days(first, last=None):
    return Period(date.fromisoformat(first), date.fromisoformat(last or first))


def test_every_sample_is_understood():
    assert {sample.intents[0] for sample in SAMPLES} == set(Intent)
    assert {it.text: mistakes for it in SAMPLES if (mistakes := it.mistakes())} == {}


@pytest.mark.parametrize("intent", RELEASED)
def test_a_released_command_keeps_its_meaning(intent):
    for words in RELEASED[intent].split(", "):
        for text in (words, words.upper(), f" *{words}* !"):
            phrase = read_phrase(text)
            assert (phrase.intent, phrase.left_out, phrase.unit) == (intent, (), ""), text


@pytest.mark.parametrize(
    "intent", [Intent.HOURS, Intent.EXPORT, Intent.TOTALS, Intent.BALANCE, Intent.CLOSING]
)
def test_a_released_command_takes_the_periods_that_it_took(intent):
    for words in RELEASED[intent].split(", "):
        for typed in (*RELEASED_PERIODS, *OTHER_PERIODS):
            phrase = understood(f"{words} {typed}")
            expected = (intent, read_period(typed, TODAY), (), "")
            assert (phrase.intent, phrase.period, phrase.left_out, phrase.name) == expected, phrase


def test_a_period_alone_is_its_hours():
    for typed in RELEASED_PERIODS:
        phrase = understood(typed)
        assert (phrase.intent, phrase.period) == (Intent.HOURS, read_period(typed, TODAY))


@pytest.mark.parametrize(
    ("direction", "texts"),
    [
        (Direction.ENTRY, "cheguei, bater entrada, iniciar jornada, clock in, start my shift"),
        (Direction.BREAK_START, "almoço, saindo pro almoço, início do intervalo, out to lunch"),
        (
            Direction.BREAK_END,
            "voltei, fim do almoço, cheguei do almoço, back from lunch",
        ),
        (Direction.EXIT, "saindo, bater ponto de saída, fim do expediente, out, heading home"),
        (None, "bater, marca meu ponto, punch now, entrada almoço, saída do almoço"),
    ],
)
def test_a_punch_has_the_direction_that_was_said(direction, texts):
    for text in texts.split(", "):
        assert read_phrase(text) == Phrase(Intent.PUNCH, direction=direction), text


@pytest.mark.parametrize(
    ("text", "details"),
    [
        ("esqueci de bater ontem às 18h", {"period": days("2026-03-10"), "times": (time(18),)}),
        ("corrigir sexta 8 12 1300", {"times": (time(8), time(12), time(13))}),
        ("corrigir 9 08:00 12:00", {"period": days("2026-03-09"), "times": (time(8), time(12))}),
        ("entrada 8", {"period": None, "times": (time(8),), "direction": Direction.ENTRY}),
        ("saí ontem 6 da tarde", {"times": (time(18),), "direction": Direction.EXIT}),
        ("voltei às 13 e meia", {"times": (time(13, 30),), "direction": Direction.BREAK_END}),
        ("forgot to clock out at 5:30 pm", {"times": (time(17, 30),), "period": None}),
        ("almocei meio-dia", {"times": (time(12),)}),
        ("justificar 12/03", {"period": days("2026-03-12")}),
        ("justificar sexta", {"period": days("2026-03-06")}),
        ("dentista sexta 14h-16h", {"period": days("2026-03-13"), "times": (time(14), time(16))}),
        ("médico amanhã de manhã", {"period": days("2026-03-12"), "part": DayPart.MORNING}),
        ("vou atrasar 20 min", {"missed": TimeMissed.LATE, "duration": timedelta(minutes=20)}),
        ("atrasei 1h30", {"times": (), "duration": timedelta(minutes=90)}),
        ("saí mais cedo ontem", {"missed": TimeMissed.LEFT_EARLY}),
        ("justificar falta ontem", {"missed": TimeMissed.ABSENT}),
        ("férias 10/01 a 20/01", {"period": days("2027-01-10", "2027-01-20")}),
        ("férias de 20/12 a 05/01", {"period": days("2026-12-20", "2027-01-05")}),
        ("férias de 5 a 19 de julho", {"period": days("2026-07-05", "2026-07-19")}),
        ("15 dias de férias a partir de 1/7", {"period": days("2026-07-01", "2026-07-15")}),
        ("folga dia 2", {"period": days("2026-04-02"), "leave_kind": "folga"}),
        ("folga depois de amanhã", {"period": days("2026-03-13")}),
        ("home office sexta", {"period": days("2026-03-13"), "leave_kind": "home office"}),
        ("atestado sexta", {"period": days("2026-03-06")}),
        ("atestado até sexta", {"period": days("2026-03-11", "2026-03-13")}),
        ("atestado 2 dias", {"period": days("2026-03-11", "2026-03-12")}),
        ("atestado de três dias desde ontem", {"period": days("2026-03-10", "2026-03-12")}),
        ("I'm sick", {"leave_kind": "atestado", "period": None}),
        ("pausar até 20/03", {"until": date(2026, 3, 20), "period": None}),
        ("silenciar por 1 semana", {"until": date(2026, 3, 17)}),
        ("desligar lembretes", {"turn_on": False}),
        ("ativar lembretes", {"turn_on": True}),
        ("hoje ontem", {"period": days("2026-03-10", "2026-03-11")}),
        ("horas <@U0ANA|ana> ontem", {"mentioned": "U0ANA", "period": days("2026-03-10")}),
        ("horas da Ana Ribeiro", {"name": "Ana Ribeiro"}),
        ("saldo zeferino", {"name": "zeferino"}),
        ("horas caio", {"name": "caio", "period": None}),
        ("fechamento fevereiro operações", {"unit": "operações", "when": "fevereiro"}),
        ("relatório equipe fevereiro vendas", {"unit": "vendas", "when": "fevereiro"}),
        ("calendário julho", {"period": days("2026-07-01", "2026-07-31")}),
        (
            "substituto <@U0ANA> até 20/03",
            {"mentioned": "U0ANA", "period": days("2026-03-11", "2026-03-20")},
        ),
        ("remover substituto", {"turn_on": False}),
        ("mudar pra inglês", {"language": "en", "turn_on": None}),
        ("horas <@U0ANA> e <@U0BIA>", {"mentioned": "U0ANA", "also_mentioned": ("U0BIA",)}),
        ("ajuda corrigir", {"topic": Intent.CORRECT}),
    ],
)
def test_details(text, details):
    phrase = understood(text)
    assert {name: getattr(phrase, name) for name in details} == details
    assert phrase.left_out == ()


@pytest.mark.parametrize(
    "unit",
    ["Vendas", "RH", "TI 2", "Contas a Pagar", "Folha de Pagamento", "Loja 12", "Banco", "Turno B"],
)
def test_a_team_may_have_any_name(unit):
    phrase = read_phrase(f"equipe {unit}")
    assert (phrase.intent, phrase.unit) == (Intent.TEAM, unit)


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        ("esqueci de bater, o celular descarregou", ("celular", "descarregou")),
        ("saldo às 18h", ("às", "18h")),
        ("pendências ontem", ("ontem",)),
        ("feriados e horas extras", ("feriados",)),
        ("vou atrasar, avisa o Marcos", ("Marcos",)),
        ("horas outubro e também sexta passada", ("outubro",)),
    ],
)
def test_what_was_put_to_no_use_is_listed(text, left_out):
    assert read_phrase(text).left_out == left_out


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("férias 31/02", PeriodProblem.NO_SUCH_DATE),
        ("férias 20/07 a 10/07", PeriodProblem.BACKWARDS),
        ("horas 99x", PeriodProblem.UNREADABLE),
        ("totais amanhã", PeriodProblem.IN_THE_FUTURE),
    ],
)
def test_a_date_that_cannot_be_is_an_error(text, problem):
    with pytest.raises(PeriodError) as raised:
        understood(text)
    assert raised.value.problem == problem


SPOILERS = (
    # questions
    *("?", "¿", "？", "❓", ":question:", "🤔", "será que", "como", "quando", "posso", "devo"),
    *("can I", "should I", "did I", "do I", "am I", "how", "cadê", "qual"),
    # denials
    *("não", "nao", "ñ", "n", "nunca", "nem", "sem", "jamais", "not", "don't", "never", "no"),
    *("didn't", "❌", ":x:", "🚫", "cancela", "~"),
    # dates
    *("ontem", "hoje", "hj", "amanhã", "sexta", "seg", "dia 5", "05/11", "2026-03-10", "outubro"),
    *("semana passada", "yesterday", "today", "tomorrow", "friday", "dia primeiro", "outro dia"),
    # times
    *("8", "08:00", "8h", "às oito", "à uma", "meio-dia", "6pm", "noon", "de manhã", "à tarde"),
    *("mais tarde", "depois", "daqui a pouco", "later", "in 5", "at one", "🕗", ":clock8:", "８"),
    # other people
    *("<@U0ANA>", "@ana", "da Ana", "dele", "for Bob", "pra ela", "<!here>"),
)


def test_no_text_with_a_question_a_denial_a_date_a_time_or_a_person_punches():
    """Each spoiler, at each place of each sample, and in texts drawn from the punch's own words."""
    draw, vocabulary = random.Random(11), sorted(PUNCH_WORDS.words)
    drawn = (" ".join(draw.sample(vocabulary, draw.randint(1, 4))) for _ in range(400))
    punches = [*PUNCHES, *(text for text in drawn if read_phrase(text).intent is Intent.PUNCH)]
    assert len(punches) > len(PUNCHES) + 30
    punched = []
    for words in (text.split() for text in punches):
        for spoiler in SPOILERS:
            at = draw.randint(0, len(words))
            text = " ".join([*words[:at], spoiler, *words[at:]])
            is_portuguese_no = spoiler == "no" and 0 < at < len(words)  # "entrando no almoço"
            if read_phrase(text).intent is Intent.PUNCH and not is_portuguese_no:
                punched.append(text)
    assert not punched, punched


@settings(derandomize=True, deadline=None, database=None, max_examples=200)
@given(st.sampled_from(PUNCHES), st.text(max_size=8), st.sampled_from("?0123456789"), st.booleans())
def test_whatever_else_it_has_no_text_with_a_digit_or_a_question_mark_punches(
    punch, noise, mark, is_before
):
    text = f"{mark}{noise}{punch}" if is_before else f"{punch}{noise}{mark}"
    assert read_phrase(text).intent is not Intent.PUNCH


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(
    st.lists(
        st.sampled_from([word for it in SAMPLES for word in it.text.split()]) | st.text(max_size=5),
        max_size=8,
    )
)
def test_any_text_is_read_or_has_a_date_to_complain_of(words):
    phrase = read_phrase(" ".join(words))
    try:
        assert dated(phrase, TODAY).intent is phrase.intent
    except PeriodError:
        assert phrase.when or phrase.duration


def test_a_long_text_is_not_read():
    assert read_phrase("bater" + " " * 195).intent is Intent.PUNCH
    assert read_phrase("bater" + " " * 196) == Phrase()
