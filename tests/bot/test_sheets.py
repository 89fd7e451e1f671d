import io
import re
import zipfile
from datetime import datetime

import pytest

from bot.sheets import Layout, SheetError, cell_fault, decode, lost_digits, read_book, read_file
from bot.sheets.cells import cell_text, shown
from bot.sheets.text import CODE_PAGES
from tests.bot.workbooks import (
    FORMATS,
    Broken,
    Hidden,
    Masked,
    Merged,
    Uncalculated,
    ods,
    rewritten,
    xlsx,
)

CLEAN = "E-mail,CPF,Função\nana@example.com,012,Direção\nbia@example.com,345,Técnica\n"
ROWS = [
    {"email": "ana@example.com", "cpf": "012", "role": "Direção"},
    {"email": "bia@example.com", "cpf": "345", "role": "Técnica"},
]


TAB = "xl/worksheets/sheet1.xml"
MANIFEST = "META-INF/manifest.xml"  # of OpenDocument
LAYOUT = Layout({"email": "email", "cpf": "cpf", "funcao": "role"}.get, "E-mail, CPF")


def book(data, only=()):
    return read_book(data.encode() if isinstance(data, str) else data, LAYOUT, only)


def read(data):
    (table,) = book(data).tables
    return table


def with_xml(xml):
    """A workbook of one CPF, with more XML after its row."""
    end = b"</sheetData>"
    return rewritten(xlsx({"Sul": [["CPF"], [1]]}), TAB, lambda it: it.replace(end, xml + end))


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", *CODE_PAGES],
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
        CLEAN.encode().decode("cp1252"),
        CLEAN + "Total:,2\n",
        CLEAN.replace("E-mail,CPF,Função", "E-mail,Dados,\n,CPF,Função"),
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
    assert "\ufffd" in decode("瓷傲李哆".encode("gbk"))


def test_a_lone_column_keeps_its_commas():
    assert read("Função\nVendas, Sul\n").rows[0].cells == {"role": "Vendas, Sul"}


@pytest.mark.parametrize("format", FORMATS)
def test_each_format_gives_its_cells_as_they_are_shown(format):
    rows = [
        ["Título"],
        [],
        [None, "CPF", "Função", "E-mail"],
        [None, 1234567890.0, datetime(2026, 3, 1), Broken()],
        [None, Masked(4538132, "00000-000", "04538-132"), None, "João & <Cia>"],
    ]

    found = book(FORMATS[format]({"Dados": rows}))

    assert [(row.line, row.cells) for row in found.tables[0].rows] == [
        (4, {"cpf": "1234567890", "role": "2026-03-01", "email": "#N/A"}),
        (5, {"cpf": "04538-132", "role": "", "email": "João & <Cia>"}),
    ]
    assert found.account() == ["Skipped line 1: above the header."]


@pytest.mark.parametrize("format", ["xlsx", "xls", "ods", "xml"])
def test_every_tab_is_read_or_named(format):
    tabs = {
        "Capa": [["Relatório"]],
        "Sul": [["CPF"], [1], ["CPF"], [2]],
        "Vazia": [],
        "Norte": [["CPF", "Função"], [3]],
        "Antiga": [["CPF"], [4]],
    }
    data = FORMATS[format](tabs, hidden=["Antiga"])

    assert book(data).account() == [
        "Skipped the tab Capa: no header row.",
        "Skipped the tab Antiga: hidden, and not asked for with --sheet.",
        "Read the tab Sul: 2 rows.",
        "Skipped line 3 of Sul: the header again.",
        "Read the tab Norte: 1 row.",
    ]
    assert [table.label for table in book(data, ["antiga"]).tables] == ["Antiga"]
    with pytest.raises(SheetError, match=r"no tab Leste\. There are: Capa, Sul"):
        book(data, ["Leste"])


@pytest.mark.parametrize(
    ("number", "number_format", "text"),
    [
        (731, "000000", "000731"),
        (1234567890, r"000\.000\.000\-00", "012.345.678-90"),
        (1234567890, '000"."000"."000"-"00;@', "012.345.678-90"),
        (1234567890, "000.000.000-00", "012.345.678-90"),
        (1155500000, r"[<=9999999]###\-####;\(##\)\ ####\-####", "(11) 5550-0000"),
        (123456, "000", "123456"),
        *((7310, it, "7310") for it in ("General", "#,##0", "0.00", '"R$" 0', "0%", "0_ ", "@")),
        (7.5, "000", "7.5"),
        (0.1 + 0.2, "", "0.3"),
        (1234567890123456789, "0", "1.234568E+18"),
    ],
)
def test_a_code_keeps_its_format_and_a_quantity_does_not(number, number_format, text):
    assert shown(number, number_format) == text


@pytest.mark.parametrize(
    ("cell", "is_stale", "text"),
    [
        (b'<c r="B3"><f>1+1</f><v>2</v></c>', True, "2"),
        (b'<c r="B3" t="str"><f>""</f><v></v></c>', False, ""),
        (b'<c r="B3"><f>1-1</f><v>0</v></c>', False, "0"),
        (b'<c r="B3"><f>1+1</f><v>0</v></c>', True, "#FORMULA!"),
        (b'<c r="B3"><f>1+1</f></c>', False, "#FORMULA!"),
    ],
)
def test_a_formula_gives_its_result_if_it_has_one(cell, is_stale, text):
    row = b'<row r="3"><c r="A3"><v>9</v></c>%b</row></sheetData>' % cell
    data = xlsx({"Sul": [["CPF", "Função"]]})
    data = rewritten(data, TAB, lambda xml: xml.replace(b"</sheetData>", row))
    if not is_stale:
        data = rewritten(data, "xl/workbook.xml", lambda xml: re.sub(b"<calcPr.*?>", b"", xml))

    assert read(data).rows[0].cells["role"] == text


def test_an_error_is_told_from_text_with_a_hash():
    errors = [
        "#N/D",
        "#REF!",
        "#NOME?",
        "#NÚM!",
        "#####",
        "Err:502",
        "#OCUPADO!",
        "=Plan2!A1",
        "=PROCV(A2;B:C;2)",
    ]

    assert all(cell_fault(cell_text(it)) for it in errors)
    assert not any(cell_fault(cell_text(it)) for it in ("#1", "#vendas", "'=SOMA(1)", "Erro"))


def test_a_web_page_may_span_cells_and_leave_tags_open():
    page = """<meta charset=utf-8><style>td {}</style><TABLE>
        <tr><th rowspan=2>E-mail<th colspan=2>Dados
        <tr><th>CPF<th>Fun&ccedil;&atilde;o
        <tr><td><a href="#">ana@example.com</a><td>012&nbsp;<td><b>Dire</b>ção</table>
        <table><tr><td>bia@example.com<td><comment>Conferir</comment>345<td>Técnica"""
    archive = f"MIME-Version: 1.0\nContent-Type: text/html\n\n{page}"

    assert [[row.cells for row in read(it).rows] for it in (page, archive)] == [ROWS, ROWS]


def test_formatted_blanks_cost_nothing():
    blanks = b'<row r="3"><c r="XFD3" s="0"/></row>' * 1000
    repeated = (
        b'<table:table-row table:number-rows-repeated="1048000">'
        b'<table:table-cell table:number-columns-repeated="16384"/></table:table-row></table:table>'
    )
    calc = ods({"Sul": [["CPF"], [1]]})
    calc = rewritten(calc, "content.xml", lambda xml: xml.replace(b"</table:table>", repeated))

    assert [len(read(it).rows) for it in (with_xml(blanks), calc)] == [1, 1]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("Nota", "no header row. Expected headings: E-mail, CPF"),
        ("CPF;cpf\n1;2", "Line 1 has two columns for cpf"),
        ('CPF\n1\n"2\n3\n', "Line 3 opens a quote"),
        ("CPF\n" + "1" * 200_000, "Line 2 has a cell too long"),
        (b"\xd0\xcf\x11\xe0 old", "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
        ("<table><tr><td>CPF<tr><td>1<!-- <tr><td>2", "damaged"),
        ("", "is empty"),
        ('CPF;Função\n1;"a\n12345678901;b\n3;c"', "Line 2 has a stray quote"),
        ('"CPF,Função"\n"1,a"', "all the headings in one column"),
        ("nota\n" * 50 + "CPF\n1", "in the first 50 lines"),
        ("<table><tr><td>CPF</td></tr><tr><td>123", "cut short"),
        ("<table><tr><td>" * 101, "limit of 100 levels"),
        ("<Workbook>\n<Data>A & B</Data></Workbook>", "damaged or cut short at line 2"),
        (rewritten(with_xml(b""), TAB, lambda _: b""), "the tab Sul is missing"),
        (with_xml(b'<row r="2"><c><v>7</v></c></row>'), "has line 2 twice"),
        (f'<Workbook a="{"b" * 2_000_000}"/>', "tag over the limit of 2 MB"),
        (rewritten(xlsx({"Sul": []}), MANIFEST, lambda _: "<encryption-data/>"), "has a password"),
        (b"%PDF-1.7", "a PDF"),
        ("<html><frameset></frameset></html>", "holds no table"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><Workbook/>', "entities"),
        ("CPF" + ";x" * 1000, "limit of 1,000 columns"),
        (with_xml(b"<a>" * 101 + b"</a>" * 101), "limit of 100 levels"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00 picture", "not a text file"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
    ],
    ids=lambda it: it[:20] if isinstance(it, str) else "bytes",
)
def test_what_cannot_be_read_is_named(data, message):
    with pytest.raises(SheetError, match=message):
        read(data)


def test_a_workbook_that_unpacks_to_too_much_is_refused():
    data = io.BytesIO(xlsx({"Dados": [["CPF"], [1]]}))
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


def test_another_table_below_is_read_by_its_own_header():
    found = book(
        "Função;CPF\nDireção;12345678901\nSubtotal;1\n\n"
        "CPF;E-mail;Função\n23456789012;bia@example.com;Técnica\n"
    )

    assert [row.cells for table in found.tables for row in table.rows] == [
        {"role": "Direção", "cpf": "12345678901"},
        {"cpf": "23456789012", "email": "bia@example.com", "role": "Técnica"},
    ]
    assert found.account() == [
        "Took line 5 as the header of another table.",
        "Skipped line 3: a total.",
    ]


def test_a_row_with_a_word_that_is_also_a_heading_stays_a_row():
    assert [row.cells["role"] for row in read("CPF;Função\n1;E-mail\n2;Total").rows] == [
        "E-mail",
        "Total",
    ]


def test_text_under_no_heading_is_named():
    assert book("CPF;;Função\n1;x;a\n2;;b\n3;;c;y").account() == [
        "Text under no heading was not read: lines 2, 4."
    ]


@pytest.mark.parametrize("format", FORMATS)
def test_a_merged_cell_fills_its_rows_and_a_hidden_row_is_named(format):
    rows = [["CPF", "Função"], [1, Merged("Direção", 2)], [2], Hidden([3])]

    found = book(FORMATS[format]({"Sul": rows}))

    assert [row.cells["role"] for row in found.tables[0].rows] == ["Direção", "Direção", ""]
    assert found.account() == ["Read hidden line 4 too."]


def test_rows_and_cells_out_of_order_are_all_read():
    strings = b"<sst><si><r><t>Dire</t></r><r><t>_x00E7_</t></r><rPh><t>x</t></rPh></si></sst>"
    data = with_xml(
        b'<row r="9"><c r="B9" t="s"><v>0</v></c><c r="A9"><v>3</v></c></row>'
        b'<row r="4"><c><v>2</v></c></row>'
    )
    data = rewritten(data, "xl/sharedStrings.xml", lambda _: strings)

    assert [(row.line, row.written) for row in read(data).rows] == [
        (2, ["1"]),
        (4, ["2"]),
        (9, ["3", "Direç"]),
    ]


def test_an_empty_result_in_an_xls_is_believed_once_a_spreadsheet_has_calculated():
    data = FORMATS["xls"]({"Sul": [["CPF", "Função"], [1, Uncalculated()]]})
    # A record of no consequence becomes the one by which Excel and Calc sign their results.
    calculated = data.replace(b"\xda\x00\x02\x00", b"\xc1\x01\x02\x00", 1)

    assert [read(it).rows[0].cells["role"] for it in (data, calculated)] == ["#FORMULA!", ""]


def test_a_web_page_may_nest_tables_and_name_its_code_page():
    page = """Relatório<meta charset="iso-8859-2"><table><tr><td><table>
        <tr><td>Funcao<td>CPF
        <tr><td><table><tr><td>Łącznik</table><td x:num="12345678901">1,23E+10</table>"""

    found = book(page.encode("iso-8859-2"))

    assert [row.cells for row in found.tables[0].rows] == [
        {"role": "Łącznik", "cpf": "12345678901"}
    ]
    assert found.account() == [
        "Skipped the text outside the page's tables.",
        "The page ends inside a table: check that it was not cut short.",
    ]
