import csv
import io
import json
from datetime import date

import pytest

from bot.cli.output import Format, print_rows

AWKWARD = "[red]a[/] \x1b[2J\x9b\u202e\r\nb"


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@SUM(A1)", " =1", "\t=1", "\n=1"])
def test_no_csv_cell_runs_as_a_formula(capsys, text):
    print_rows([{text: text, "n": -1}], [text, "n"], Format.CSV)

    assert list(csv.reader(io.StringIO(capsys.readouterr().out))) == [
        [f"'{text}", "n"],
        [f"'{text}", "-1"],
    ]


@pytest.mark.parametrize("format", Format)
def test_outside_text_is_neither_markup_nor_an_escape(capsys, format):
    print_rows([{"name": AWKWARD}], ["name"], format)

    printed = capsys.readouterr().out
    assert "[red]a[/]" in printed
    assert not set("\x1b\x9b\u202e\r") & set(printed)


def test_json_keeps_every_character_and_writes_iso_dates(capsys):
    print_rows([{"name": AWKWARD, "day": date(2026, 3, 1), "x": 1}], ["name", "day"], Format.JSON)

    assert json.loads(capsys.readouterr().out) == [{"name": AWKWARD, "day": "2026-03-01"}]


def test_a_table_is_aligned(capsys):
    print_rows([{"a": "日本", "b": True}, {"a": None, "b": 0}], ["a", "b"], Format.TABLE)

    assert capsys.readouterr().out == "a     b\n日本  true\n      0\n"
