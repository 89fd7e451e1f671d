"""Writes tabs of rows in each format that HR may hand us."""

import io
import zipfile
from dataclasses import dataclass
from datetime import datetime
from html import escape

import openpyxl
import xlwt


@dataclass
class Masked:
    number: int
    format: str
    shown: str


@dataclass
class Merged:
    text: str
    rows: int


class Hidden(list):
    """A row that a filter hides."""


class Broken:
    """A cell that shows #N/A."""


class Uncalculated:
    """A formula that was saved without its result."""


def xlsx(tabs, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in tabs.items():
        tab = book.create_sheet(title)
        tab.sheet_state = "hidden" if title in hidden else "visible"
        for row, column, value in _cells(rows):
            tab.row_dimensions[row + 1].hidden = isinstance(rows[row], Hidden)
            cell = tab.cell(row + 1, column + 1)
            if isinstance(value, Masked):
                cell.value, cell.number_format = value.number, value.format
            elif isinstance(value, Merged):
                cell.value = value.text
                tab.merge_cells(None, row + 1, column + 1, row + value.rows, column + 1)
            else:
                cell.value = {Broken: "#N/A", Uncalculated: "=1+1"}.get(type(value), value)
    book.save(data := io.BytesIO())
    return data.getvalue()


def xls(tabs, hidden=()):
    book = xlwt.Workbook()
    for title, rows in tabs.items():
        tab = book.add_sheet(title)
        tab.visibility = int(title in hidden)
        for row, column, value in _cells(rows):
            tab.row(row).hidden = isinstance(rows[row], Hidden)
            match value:
                case Merged(text, down):
                    tab.write_merge(row, row + down - 1, column, column, text)
                case Uncalculated():
                    tab.write(row, column, xlwt.Formula("1+1"))
                case Masked(number, format):
                    tab.write(row, column, number, xlwt.easyxf(num_format_str=format))
                case datetime():
                    tab.write(row, column, value, xlwt.easyxf(num_format_str="dd/mm/yyyy"))
                case Broken():
                    tab.row(row).set_cell_error(column, "#N/A!")
                case _:
                    tab.write(row, column, value)
    book.save(data := io.BytesIO())
    return data.getvalue()


def ods(tabs, hidden=()):
    def cell(value):
        match value:
            case None:
                return "<table:table-cell/>"
            case Uncalculated():
                return '<table:table-cell table:formula="of:=1+1"/>'
            case Merged(_, down):
                typed = f'table:number-rows-spanned="{down}"'
            case Broken():
                typed = 'office:string-value="" calcext:value-type="error"'
            case datetime():
                typed = f'office:value-type="date" office:date-value="{value:%Y-%m-%d}"'
            case Masked(number) | (int() | float() as number):
                typed = f'office:value-type="float" office:value="{number}"'
            case _:
                typed = 'office:value-type="string"'
        comment = "<office:annotation><text:p>Conferir</text:p></office:annotation>"
        text = f"<text:p>{_shown(value)}</text:p>"
        return f"<table:table-cell {typed}>{comment}{text}</table:table-cell>"

    tables = "".join(
        f'<table:table table:name="{title}" table:style-name="ta{int(title in hidden)}">'
        f"{_rows(rows, 'table:table-row', cell)}</table:table>"
        for title, rows in tabs.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text", "calcext")
    )
    content = f"""<office:document-content {spaces}><office:automatic-styles>
        <style:style style:name="ta1"><style:table-properties table:display="false"/></style:style>
        </office:automatic-styles><office:body><office:spreadsheet>{tables}</office:spreadsheet>
        </office:body></office:document-content>"""
    return _zipped(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    )


def excel_xml(tabs, hidden=()):
    styles = []

    def cell(value):
        style, kind, text = "", "String", _shown(value)
        match value:
            case None:
                return "<Cell/>"
            case Uncalculated():
                return '<Cell ss:Formula="=1+1"/>'
            case Merged(_, down):
                style = f'ss:MergeDown="{down - 1}"'
            case Broken():
                kind = "Error"
            case datetime():
                kind, text = "DateTime", f"{value.isoformat()}.000"
            case Masked(number, format):
                style, kind, text = f'ss:StyleID="s{number}"', "Number", number
                mask = f'<NumberFormat ss:Format="{format}"/>'
                styles.append(f'<Style ss:ID="s{number}">{mask}</Style>')
            case int() | float():
                kind = "Number"
        comment = "<Comment><ss:Data>Conferir</ss:Data></Comment>"
        return f'<Cell {style}><Data ss:Type="{kind}">{text}</Data>{comment}</Cell>'

    hide = "<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>"
    sheets = "".join(
        f'<Worksheet ss:Name="{title}"><Table>{_rows(rows, "Row", cell)}</Table>'
        f"{hide * (title in hidden)}</Worksheet>"
        for title, rows in tabs.items()
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f"""<?xml version="1.0" encoding="ISO-8859-1"?><Workbook xmlns="{space}"
        xmlns:ss="{space}"><Styles>{"".join(styles)}</Styles>{sheets}</Workbook>""".encode(
        "latin-1"
    )


def html(tabs):
    def cell(value):
        span = f" rowspan={value.rows}" if isinstance(value, Merged) else ""
        return f"<td{span}>{_shown(value)}</td>"

    tables = (_rows(rows, "tr", cell) for rows in tabs.values())
    return "".join(f"<table>{table}</table>" for table in tables).encode("cp1252")


FORMATS = {"xlsx": xlsx, "xls": xls, "ods": ods, "xml": excel_xml, "html": html}


def rewritten(data, name, change):
    """The zip with one of its parts changed."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {it: archive.read(it) for it in archive.namelist()}
    return _zipped(parts | {name: change(parts.get(name))})


def _zipped(parts):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def _cells(rows):
    for row, values in enumerate(rows):
        yield from ((row, column, it) for column, it in enumerate(values) if it is not None)


def _rows(rows, tag, cell):
    hide = {"tr": " hidden", "Row": ' ss:Hidden="1"'}.get(tag, ' table:visibility="filter"')
    return "".join(
        f"<{tag}{hide * isinstance(row, Hidden)}>{''.join(map(cell, row))}</{tag}>" for row in rows
    )


def _shown(value):
    match value:
        case None:
            return ""
        case Broken():
            return "#N/A"
        case Merged():
            return value.text
        case Masked():
            return value.shown
        case datetime():
            return f"{value:%Y-%m-%d}"
    return escape(str(value).removesuffix(".0"))
