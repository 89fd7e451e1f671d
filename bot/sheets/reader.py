"""Tells a file's format from its content, since its name often lies, and reads each tab."""

import re
from collections.abc import Sequence

from bot.sheets.books import Book
from bot.sheets.delimited import read_csv
from bot.sheets.headers import ROWS_ABOVE_HEADER, Layout, has_joined_headings
from bot.sheets.limits import MAX_ROWS, Allowance, SheetError
from bot.sheets.tables import Table, find_tables
from bot.sheets.tabs import Line, Tab
from bot.sheets.text import decode, trimmed

_ZIP = b"PK\x03\x04"
_XLS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00")
_NO_HEADER = "no header row"
_MARKUP = r"(?i)\s*(<[?!]|<(html|table|(\w+:)?Workbook|office:document)\b|MIME-Version:)"
_WEB_TABLE = r"(?is)<table\b.*?<t[dh]\b"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, *_XLS))


def read_book(data: bytes, layout: Layout, only: Sequence[str] = ()) -> Book:
    """The tables of each visible tab, or of `only` these tabs."""
    tabs = _tabs(data, layout)
    chosen = _chosen(tabs, only)
    book, faults = Book([], {}), []
    rows = Allowance(MAX_ROWS, "rows")
    has_several = sum(bool(tab.lines) for tab in tabs) > 1
    for tab in (tab for tab in tabs if tab.lines):
        if tab.name not in chosen:
            why = "not asked for" if only else "hidden, and not asked for with --sheet"
            book.skipped_tabs[tab.name] = why
            continue
        lines = _counted(tab, rows)
        tables = find_tables(tab, lines, layout, tab.name if has_several else "")
        if usable := _usable(tables, layout):
            book.tables.extend(usable)
        else:
            faults.append(_why_none(tables, lines, layout))
            book.skipped_tabs[tab.name] = faults[-1]
    if not book.tables:
        causes = "; ".join(f"{name}: {why}" for name, why in book.skipped_tabs.items())
        cause = faults[0] if faults and not has_several else _NO_HEADER
        if has_several or (causes and not faults):
            cause = f"no table ({causes})"
        raise SheetError(f"Found {cause}. Expected headings: {layout.expected}.")
    return book


def _counted(tab: Tab, rows: Allowance) -> list[Line]:
    lines: list[Line] = []
    for line in tab.lines:
        rows.use(bool(lines))  # the header is free
        lines.append(line)
    return lines


def _usable(tables: list[Table], layout: Layout) -> list[Table]:
    """The tables that can be read. The first names the lines of the others as skipped."""
    faults = [_fault(table, layout) for table in tables]
    usable = [table for table, fault in zip(tables, faults, strict=True) if not fault]
    for table, fault in zip(tables, faults, strict=True):
        for line in table.lines() if fault and usable else ():
            usable[0].skip(line, f"a table with {fault}")
    return usable


def _fault(table: Table, layout: Layout) -> str | None:
    if lacking := layout.lacks(table.columns):
        return f"no column for {lacking}"
    return None if table.rows else "no records: there are no rows under the header"


def _why_none(tables: list[Table], lines: list[Line], layout: Layout) -> str:
    if tables:
        return _fault(max(tables, key=lambda it: len(it.columns)), layout) or _NO_HEADER
    if has_joined_headings(lines, layout):
        return "all the headings in one column: split it with Text to Columns"
    is_long = len(lines) > ROWS_ABOVE_HEADER
    return f"{_NO_HEADER} in the first {ROWS_ABOVE_HEADER} lines" if is_long else _NO_HEADER


def _chosen(tabs: list[Tab], only: Sequence[str]) -> set[str]:
    names = {trimmed(tab.name).casefold(): tab.name for tab in tabs if tab.name}
    for name in only:
        if trimmed(name).casefold() not in names:
            there = f"There are: {', '.join(names.values())}." if names else "The file has no tabs."
            raise SheetError(f"There is no tab {name}. {there}")
    asked = {names[trimmed(name).casefold()] for name in only}
    return asked or {tab.name for tab in tabs if not tab.hidden}


def _tabs(data: bytes, layout: Layout) -> list[Tab]:
    # The readers are imported late: some are slow to import, and most commands need none.
    if data.startswith(_ZIP):
        return _zipped_tabs(data)
    if data.startswith(_XLS):
        from bot.sheets.xls import read_xls

        return read_xls(data)
    if data.startswith(b"%PDF"):
        raise SheetError("This is a PDF: export the report as a spreadsheet or CSV.")
    text = decode(data)
    if not text:
        raise SheetError("The file is empty.")
    if re.match(_MARKUP, text[:2000]) or _holds_web_table(text):
        return _marked_up_tabs(text.lstrip())
    return [read_csv(text, layout.best_score)]


def _holds_web_table(text: str) -> bool:
    """Some exports have a title or other tags before the table, and a CSV may quote a tag."""
    top = text[:20_000].lstrip()
    return "<" in top.partition("\n")[0] and re.search(_WEB_TABLE, top) is not None


def _zipped_tabs(data: bytes) -> list[Tab]:
    from bot.sheets.containers import HAS_PASSWORD, unzip

    parts = unzip(data)
    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise SheetError(HAS_PASSWORD)
    if "content.xml" not in parts:
        from bot.sheets.xlsx import read_xlsx

        return read_xlsx(parts)
    from bot.sheets.ods import read_ods

    return read_ods(parts["content.xml"])


def _marked_up_tabs(text: str) -> list[Tab]:
    from bot.sheets import excel_xml, ods, web_page

    if text[:12].upper() == "MIME-VERSION":
        return web_page.read_web_archive(text)
    if re.search(r"<(\w+:)?Workbook\b", text[:5000]):
        return excel_xml.read_excel_xml(text)
    if "<office:document" in text[:5000]:
        return ods.read_ods(text)
    if (tab := web_page.read_html(text)).lines:
        return [tab]
    raise SheetError(
        "This web page or XML file holds no table. If Excel saved its rows in a folder beside it, "
        "open it and save it as .xlsx."
    )
