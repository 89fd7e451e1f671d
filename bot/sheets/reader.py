"""Tells a file's format from its content, since its name often lies, and reads each tab."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bot.sheets.delimited import read_csv
from bot.sheets.limits import MAX_ROWS, Allowance, SheetError
from bot.sheets.tables import Book, Layout, find_table
from bot.sheets.tabs import Line, Tab
from bot.sheets.text import decode, trimmed

_ZIP = b"PK\x03\x04"
_XLS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00")
_NO_HEADER = "no header row"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, *_XLS))


def read_book(data: bytes, layout: Layout, only: Sequence[str] = ()) -> Book:
    """The table of each visible tab that has one, or of `only` these tabs."""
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
        counted = replace(tab, lines=_counted(tab, rows))
        table = find_table(counted, layout, tab.name if has_several else "")
        if table is None:
            fault = _NO_HEADER
        elif lacking := layout.lacks(table.columns):
            fault = f"no column for {lacking}"
        elif not table.rows:
            fault = "no records: there are no rows under the header"
        else:
            book.tables.append(table)
            continue
        book.skipped_tabs[tab.name] = fault
        faults.append(fault)
    if not book.tables:
        causes = "; ".join(f"{name}: {why}" for name, why in book.skipped_tabs.items())
        cause = faults[0] if faults and not has_several else _NO_HEADER
        if has_several or (causes and not faults):
            cause = f"no table ({causes})"
        raise SheetError(f"Found {cause}. Expected headings: {layout.expected}.")
    return book


def _counted(tab: Tab, rows: Allowance) -> Iterator[Line]:
    for index, line in enumerate(tab.lines):
        rows.use(index > 0)  # the header is free
        yield line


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
    if re.match(r"(?i)\s*(<[?!a-z][^@>]*>|<[?!]|MIME-Version:)", text[:2000]):
        return _marked_up_tabs(text.lstrip())
    return [read_csv(text, layout.best_score)]


def _zipped_tabs(data: bytes) -> list[Tab]:
    from bot.sheets.containers import HAS_PASSWORD, unzip

    parts = unzip(data)
    if "content.xml" not in parts:
        from bot.sheets.xlsx import read_xlsx

        return read_xlsx(parts)
    from bot.sheets.ods import read_ods

    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise SheetError(HAS_PASSWORD)
    return read_ods(parts["content.xml"])


def _marked_up_tabs(text: str) -> list[Tab]:
    from bot.sheets import excel_xml, ods, web_page

    if not text.startswith("<"):
        return web_page.read_web_archive(text.encode())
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
