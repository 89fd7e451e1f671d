import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ponto.rules.words import TypedCommand, Unknown, fold, read_command

VOCABULARY = {
    "today": ["", "hoje"],
    "punch": ["bater", "bater ponto", "bater o ponto", "punch"],
    "hours": ["horas", "punches"],
    "totals": ["totais", "horas extras"],
    "pending": ["pendências"],
    "correct": ["correção"],
    "help": ["ajuda", "?"],
}


@pytest.mark.parametrize(
    ("text", "folded"),
    [
        ("  MÊS\u00a0 Passado\n", "mes passado"),
        ("marc\u0327o", "marco"),
        ("\ufeffba\u200bter\u2060", "bater"),
        ("*bater* _o_ `ponto`", "bater o ponto"),
        ("&gt; “bater”", "bater"),
        ("a &amp;lt; b", "a &lt; b"),
        ("<tel:01112026|01-11-2026>", "01-11-2026"),
        ("01/12 1-15 2026\u201112\u201101 1–5 1—5 1º", "01/12 1-15 2026-12-01 1–5 1—5 1o"),
    ],
)
def test_fold(text, folded):
    assert fold(text) == folded


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", TypedCommand("today")),
        (" *BATER* ! ", TypedCommand("punch")),
        ("Bater o ponto.", TypedCommand("punch")),
        ("bater amanhã", TypedCommand("punch", "amanha")),
        ("hora Mês Passado", TypedCommand("hours", "mes passado")),
        ("horas: 01.11.", TypedCommand("hours", "01.11")),
        ("horas ontem?", TypedCommand("hours", "ontem?")),
        ("hora extra nov", TypedCommand("totals", "nov")),
        ("total", TypedCommand("totals")),
        ("pendencia", TypedCommand("pending")),
        ("correções", TypedCommand("correct")),
        ("punch", TypedCommand("punch")),
        ("punches", TypedCommand("hours")),
        ("??", TypedCommand("help")),
        ("bater?", Unknown("bater")),
        ("bater ?!", Unknown("bater")),
        ("bater ponto?", Unknown("bater ponto")),
        ("~bater~", Unknown("bater")),
        ("~bater ponto~", Unknown("bater ponto")),
        ("baterr", Unknown("bater")),
        ("baterponto", Unknown("bater ponto")),
        ("hroas ontem", Unknown("horas")),
        ("pendecias", Unknown("pendências")),
        ("não bater", Unknown("bater")),
        ("<#C1|bater>", Unknown(None)),
        ("xyzzy", Unknown(None)),
    ],
)
def test_read_command(text, expected):
    assert read_command(text, VOCABULARY) == expected


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(0, 4), st.sampled_from("cdfgxyz~?0"))
def test_a_typo_never_runs_the_command(place, letter):
    typo = "bater"[:place] + letter + "bater"[place + 1 :]
    assert read_command(typo, VOCABULARY) == Unknown("bater")
