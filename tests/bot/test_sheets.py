import io
import zipfile
from datetime import datetime

import openpyxl
import pytest

from bot import sheets
from bot.sheets import SheetError, lost_digits, read_file, read_sheet

CLEAN = "E-mail,CPF,Função\nana@example.com,012,Direção\nbia@example.com,345,Técnica\n"
ROWS = [
    {"email": "ana@example.com", "cpf": "012", "role": "Direção"},
    {"email": "bia@example.com", "cpf": "345", "role": "Técnica"},
]


def read(data):
    names = {"email": "email", "cpf": "cpf", "funcao": "role"}
    return read_sheet(data.encode() if isinstance(data, str) else data, names.get, "E-mail, CPF")


def workbook(**tabs):
    book = openpyxl.Workbook()
    for title, rows in tabs.items():
        tab = book.create_sheet(title)
        for row in rows:
            tab.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", *sheets.CODE_PAGES],
)
def test_any_common_encoding(encoding):
    assert [row.cells for row in read(CLEAN.encode(encoding)).rows] == ROWS


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " , ", "\xa0;\u200b")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",,\n,,\n")),
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Relatório; março, 2026\nCPF\n\n" + CLEAN,
        CLEAN.replace("E-mail,CPF,Função", " EMAIL ,c.p.f.,funcao"),
        CLEAN.replace("012", '="012"').replace("345", "'345"),
        CLEAN.replace("bia", "E-mail,CPF,Função\nbia"),
        CLEAN.rstrip(),
        CLEAN.encode().replace("é".encode(), "é".encode("cp1252")),
        CLEAN.encode().replace("ç".encode(), "ç".encode("cp1252")),
    ],
)
def test_an_untidy_file_reads_like_a_clean_one(data):
    assert [row.cells for row in read(data).rows] == ROWS


def test_rows_keep_their_line_numbers_and_tell_of_stray_cells():
    sheet = read('sep=;\nTítulo\n\nCPF;Nota\n1;"a\nb"\n\n2\n3;c;d\n')

    assert [(row.line, row.overflows) for row in sheet.rows] == [(5, False), (8, False), (9, True)]
    assert (sheet.columns, sheet.other_headings) == (["cpf"], ["Nota"])


def test_text_in_a_foreign_code_page_is_marked_as_damaged():
    assert "\ufffd" in sheets.decode("瓷傲李哆".encode("gbk"))


def test_a_lone_column_keeps_its_commas():
    assert read("Função\nVendas, Sul\n").rows[0].cells == {"role": "Vendas, Sul"}


def test_a_workbook_gives_its_cells_as_text():
    rows = [["Título"], [], [None, "CPF", "Função"], [None, 1234567890.0, datetime(2026, 3, 1)]]

    (row,) = read(workbook(Capa=[["CPF"], ["ver ao lado"]], Dados=rows)).rows

    assert (row.line, row.cells) == (4, {"cpf": "1234567890", "role": "2026-03-01"})


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "no header row. Expected headings: E-mail, CPF"),
        ("CPF;cpf\n1;2", "Line 1 has two columns for cpf"),
        ('CPF\n1\n"2\n3\n', "Line 3 opens a quote"),
        ("CPF\n" + "1" * 200_000, "Line 2 has a cell too long"),
        (b"\xd0\xcf\x11\xe0 old", "old .xls"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00 picture", "not a text file"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
    ],
    ids=range(8),
)
def test_what_cannot_be_read_is_named(data, message):
    with pytest.raises(SheetError, match=message):
        read(data)


def test_two_tabs_that_fit_are_not_chosen_between():
    with pytest.raises(SheetError, match="Sul, Norte"):
        read(workbook(Sul=[["CPF"], [1]], Norte=[["CPF"], [2]]))


def test_a_workbook_that_unpacks_to_too_much_is_refused():
    data = io.BytesIO(workbook(Dados=[["CPF"], [1]]))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(101):
            archive.writestr(f"xl/filler{number}.xml", bytes(1_000_000))

    with pytest.raises(SheetError, match="over 100 MB"):
        read(data.getvalue())


def test_too_many_rows_are_refused():
    with pytest.raises(SheetError, match="200,000 rows"):
        read("CPF\n" + "1\n" * 200_001)
    with pytest.raises(SheetError, match="more lines"):
        read("\n" * 1_048_577)


def test_a_missing_or_oversized_file_is_refused(tmp_path):
    path = tmp_path / "people.csv"
    with pytest.raises(SheetError, match="Cannot read"):
        read_file(path)
    with path.open("wb") as file:
        file.truncate(20_000_001)
    with pytest.raises(SheetError, match="20 MB"):
        read_file(path)


def test_a_rounded_number_is_told_from_a_code():
    cells = ["1,23E+10", "1.23e+10", "1E+11", "1.2E10", "12300000000", "2E5"]

    assert [lost_digits(cell) for cell in cells] == [True] * 4 + [False] * 2
