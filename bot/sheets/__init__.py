"""The one reader of the tables that people hand us, whatever program saved them."""

from bot.sheets.books import Book
from bot.sheets.cells import cell_fault, holds_identifier, lost_digits
from bot.sheets.headers import Layout
from bot.sheets.limits import SheetError, read_file
from bot.sheets.reader import is_workbook, read_book
from bot.sheets.tables import Row, Table
from bot.sheets.text import decode, folded, is_scrambled, trimmed, unscrambled

__all__ = [
    "Book",
    "Layout",
    "Row",
    "SheetError",
    "Table",
    "cell_fault",
    "decode",
    "folded",
    "holds_identifier",
    "is_scrambled",
    "is_workbook",
    "lost_digits",
    "read_book",
    "read_file",
    "trimmed",
    "unscrambled",
]
