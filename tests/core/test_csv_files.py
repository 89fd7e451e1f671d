import csv
import io
from datetime import date, timedelta

import pytest

from ponto.core.csv_files import excel_csv


def read_back(cell):
    text = excel_csv([[cell, "next"]]).decode("utf-8-sig")
    ((read, following),) = csv.reader(io.StringIO(text, newline=""), delimiter=";")
    assert following == "next"
    return read


def test_the_file_has_a_bom_semicolons_and_crlf():
    rows = [["Saída", None, 3], [date(2026, 3, 9), timedelta(hours=176, minutes=30), "a;b"]]
    assert excel_csv(rows) == '\ufeffSaída;;3\r\n09/03/2026;176:30;"a;b"\r\n'.encode()


@pytest.mark.parametrize(
    "text", ["=1+1", "+1", "-1+1", "@SUM(A1)", "  =1", "\t1", "\n=1", "\uff1d1", "-02:15+A1"]
)
def test_a_formula_is_only_shown(text):
    assert read_back(text) == f"'{text}"


@pytest.mark.parametrize("text", ['a";=1;"', "a\n=1", "AT. MED"])
def test_text_stays_in_its_cell(text):
    assert read_back(text) == text


@pytest.mark.parametrize("cell", [-timedelta(hours=2, minutes=15), "-02:15"])
def test_a_negative_duration_gets_a_true_minus_sign(cell):
    assert read_back(cell) == "\u221202:15"
