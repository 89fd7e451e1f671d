import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ponto.rules.documents import (
    DocumentError,
    DocumentProblem,
    read_cpf,
    read_pis,
    redact,
)

CPF = "04731826535"
PIS = "20741853960"


@pytest.mark.parametrize(
    "text",
    [
        CPF,
        " 047.318.265-35 ",
        "047 318 265/35",
        "\u202a047.318.265\u201335\u200b",
        "０４７31826535",
        "٠4731826535",
        f"<tel:{CPF}|{CPF}>",
    ],
)
def test_a_cpf_is_read_however_it_is_punctuated(text):
    assert read_cpf(text) == CPF


@pytest.mark.parametrize("text", [PIS, "207.41853.96-0", "0" + PIS])
def test_a_pis_may_have_a_leading_zero(text):
    assert read_pis(text) == PIS


@pytest.mark.parametrize("text", [CPF[1:], CPF[1:] + ".0", CPF + ",00", "'" + CPF, f'="{CPF}"'])
def test_what_a_spreadsheet_did_is_undone(text):
    assert read_cpf(text, from_spreadsheet=True) == CPF


@pytest.mark.parametrize(
    ("read", "text", "from_spreadsheet", "problem"),
    [
        (read_cpf, " ", False, DocumentProblem.BLANK),
        (read_cpf, "", True, DocumentProblem.BLANK),
        (read_cpf, CPF[1:], False, DocumentProblem.WRONG_LENGTH),
        (read_cpf, "0" + CPF, False, DocumentProblem.WRONG_LENGTH),
        (read_cpf, CPF + ".0", False, DocumentProblem.WRONG_LENGTH),
        (read_pis, "1" + PIS, False, DocumentProblem.WRONG_LENGTH),
        (read_cpf, "O" + CPF[1:], True, DocumentProblem.NOT_A_NUMBER),
        (read_cpf, "111.111.111-11", False, DocumentProblem.REPEATED_DIGITS),
        (read_pis, "0", True, DocumentProblem.REPEATED_DIGITS),
        (read_cpf, "1" + CPF[1:], False, DocumentProblem.WRONG_CHECK_DIGITS),
        (read_pis, "1" + PIS[1:], False, DocumentProblem.WRONG_CHECK_DIGITS),
        (read_cpf, "1,23E+10", True, DocumentProblem.SCIENTIFIC_NOTATION),
        (read_pis, "2.0741853961e10", True, DocumentProblem.SCIENTIFIC_NOTATION),
    ],
)
def test_a_refusal_names_the_problem_and_not_the_number(read, text, from_spreadsheet, problem):
    with pytest.raises(DocumentError) as raised:
        read(text, from_spreadsheet=from_spreadsheet)
    assert raised.value.problem is problem
    assert str(raised.value) == problem


@pytest.mark.parametrize(
    "number",
    [
        CPF,
        CPF[1:],
        "0" + PIS,
        "047.318.265-35",
        "047318265-35",
        "047 318 265 35",
        "047%2E318%2E265%2D35",
        "207.41853.96-0",
        "207.4185.396-0",
        "2.074.185.396-0",
    ],
)
def test_redact_masks_documents(number):
    assert redact(f"?cpf={number}, ou x{number}.") == "?cpf=•••, ou x•••."


@pytest.mark.parametrize(
    "text", ["2026-12-01 08:00:15.1234567", "01/11/2026 - 15/11/2026", "176:30", "erro 400 em 30 s"]
)
def test_redact_leaves_dates_and_times(text):
    assert redact(text) == text


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(["", " ", ".", "-", "/", "\u00a0"]), min_size=11, max_size=11))
def test_no_punctuation_changes_a_cpf(gaps):
    assert read_cpf("".join(map("".join, zip(CPF, gaps, strict=True)))) == CPF
